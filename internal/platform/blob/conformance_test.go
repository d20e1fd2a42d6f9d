package blob_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/blob"
	"assettracker/internal/platform/blob/blobtest"
)

const megabyte = 1 << 20

type backend struct {
	blob.Store
	location    string
	credentials blob.Credentials
	unfinished  func() int
}

// backends each describe an empty store.
var backends = map[string]func(*testing.T) backend{
	"disk": func(t *testing.T) backend {
		dir := filepath.Join(t.TempDir(), "files")
		return backend{location: "file://" + dir, unfinished: func() int {
			entries, err := os.ReadDir(filepath.Join(dir, ".uploads"))
			require.NoError(t, err)
			return len(entries)
		}}
	},
	"s3": func(t *testing.T) backend {
		server := blobtest.Start(t)
		return backend{location: server.Location("tracker"), credentials: server.Credentials, unfinished: func() int { return server.Unfinished(t) }}
	},
}

// onEachBackend holds every kind of store to one rule.
func onEachBackend(t *testing.T, rule func(*testing.T, backend)) {
	t.Helper()
	t.Parallel()
	for name, describe := range backends {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := describe(t)
			var err error
			b.Store, err = blob.New(b.location, b.credentials)
			require.NoError(t, err)
			rule(t, b)
		})
	}
}

// content is the same bytes each time, from a reader that hides their number.
func content(size int64) io.Reader { return io.LimitReader(rand.NewChaCha8([32]byte{}), size) }

// hook is an empty reader that runs when it is reached.
type hook func()

func (h hook) Read([]byte) (int, error) {
	h()
	return 0, io.EOF
}

func checksum(t *testing.T, r io.Reader) []byte {
	t.Helper()
	hash := sha256.New()
	_, err := io.Copy(hash, r)
	require.NoError(t, err)
	return hash.Sum(nil)
}

func put(t *testing.T, store blob.Store, key string, size int64) {
	t.Helper()
	stored, err := store.Put(t.Context(), key, content(size))
	require.NoError(t, err)
	require.Equal(t, size, stored)
}

func assertHolds(t *testing.T, store blob.Store, key string, size int64) {
	t.Helper()
	body, info, err := store.Open(t.Context(), key)
	require.NoError(t, err)
	assert.Equal(t, size, info.Size)
	assert.Equal(t, checksum(t, content(size)), checksum(t, body))
	require.NoError(t, body.Close())
}

func keys(t *testing.T, store blob.Store, prefix string) []string {
	t.Helper()
	var found []string
	for info, err := range store.List(t.Context(), prefix) {
		require.NoError(t, err)
		found = append(found, info.Key)
	}
	return found
}

func TestWhatIsPutComesBackAndReplacesTheOld(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		for _, size := range []int64{1, 0, 256 << 10, megabyte, 5 * megabyte, 5*megabyte + 1, 7} {
			put(t, b, "org_1/a/file.pdf", size)
			assertHolds(t, b, "org_1/a/file.pdf", size)
		}
		assert.Zero(t, b.unfinished())
	})
}

func TestAMissingBlobIsNotFoundAndMayBeDeleted(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		put(t, b, "dir/kept", 3)
		put(t, b, "dir/gone", 3)
		for _, key := range []string{"dir/gone", "never", "dir", "dir/kept/below"} {
			require.NoError(t, b.Delete(t.Context(), key), key)
			_, _, err := b.Open(t.Context(), key)
			assert.ErrorIs(t, err, blob.ErrNotFound, key)
		}
		assertHolds(t, b, "dir/kept", 3)
	})
}

func TestAFailedOrCancelledUploadChangesNothing(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		put(t, b, "old", 3)
		for _, size := range []int64{10, 6 * megabyte} {
			for _, key := range []string{"old", "dir/new"} {
				for _, cause := range []error{errors.New("too large"), io.ErrUnexpectedEOF} {
					_, err := b.Put(t.Context(), key, io.MultiReader(content(size), iotest.ErrReader(cause)))
					require.ErrorIs(t, err, cause)
				}
				ctx, cancel := context.WithCancel(t.Context())
				_, err := b.Put(ctx, key, io.MultiReader(content(size), hook(cancel)))
				require.ErrorIs(t, err, context.Canceled)
			}
		}
		assert.Equal(t, []string{"old"}, keys(t, b, ""))
		assertHolds(t, b, "old", 3)
		assert.Zero(t, b.unfinished())
	})
}

func TestAnUnfinishedUploadIsUnseenAndDiscardedOnlyWhenOld(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		put(t, b, "kept", 3)
		_, err := b.Put(t.Context(), "slow", io.MultiReader(content(6*megabyte), hook(func() {
			assert.Equal(t, []string{"kept"}, keys(t, b, ""))
			require.NoError(t, b.DiscardUnfinished(t.Context(), time.Now().Add(-time.Hour)))
			assert.Equal(t, 1, b.unfinished())
			require.NoError(t, b.DiscardUnfinished(t.Context(), time.Now().Add(time.Hour)))
			assert.Zero(t, b.unfinished())
		})))
		require.Error(t, err)
		assert.Equal(t, []string{"kept"}, keys(t, b, ""))
	})
}

func TestListingGivesKeysSizesAndTimes(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		all := []string{"org_1/a", "org_1/deep/b", "org_10/c", "top"}
		for _, key := range all {
			put(t, b, key, int64(len(key)))
		}
		for prefix, want := range map[string][]string{"": all, "org_1": all[:3], "org_1/": all[:2], "org_1/deep/b": all[1:2], "none/": nil} {
			assert.ElementsMatch(t, want, keys(t, b, prefix), prefix)
		}
		for info, err := range b.List(t.Context(), "") {
			require.NoError(t, err)
			assert.EqualValues(t, len(info.Key), info.Size)
			assert.WithinDuration(t, time.Now(), info.Modified, time.Hour)
			require.NoError(t, b.Delete(t.Context(), info.Key))
			if info.Key == "org_10/c" {
				break
			}
		}
		assert.Equal(t, []string{"top"}, keys(t, b, ""))
	})
}

func TestACancelledListingDoesNotPassForComplete(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		var last error
		for _, err := range b.List(ctx, "") {
			last = err
		}
		assert.ErrorIs(t, last, context.Canceled)
	})
}

func TestAKeyCannotLeaveTheStore(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		for _, key := range []string{"", "..", "../x", "a/../x", "a//b", "a/", `a\b`, ".uploads/1", "a\n", "a b", strings.Repeat("a", 256)} {
			_, err := b.Put(t.Context(), key, content(1))
			assert.ErrorIs(t, err, blob.ErrBadKey, key)
			_, _, err = b.Open(t.Context(), key)
			assert.ErrorIs(t, err, blob.ErrBadKey, key)
			assert.ErrorIs(t, b.Delete(t.Context(), key), blob.ErrBadKey, key)
		}
	})
}

package blob_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/blob"
	"assettracker/internal/platform/blob/blobtest"
)

func TestABadLocationIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	for location, want := range map[string]string{
		"":                                 "empty",
		"ftp://host/dir":                   "must be a directory",
		"file://relative/dir":              "must be a directory",
		"s3://key:hunter2@bucket":          "apart from the location",
		"s3://key:hunter2/x@bucket":        "not a valid URL",
		"s3://b":                           "bucket",
		"s3://bucket/a/../b":               "prefix",
		"s3://bucket?secret=hunter2":       "endpoint and region",
		"s3://bucket?endpoint=storage:900": "https://host:port",
		"s3://bucket":                      "needs an access key",
	} {
		_, err := blob.New(location, blob.Credentials{})
		require.ErrorContains(t, err, want, location)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestFilesOnDiskArePrivateAndStrangersAreNotListed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(dir, "lost+found"), 0))
	require.NoError(t, os.WriteFile(filepath.Join(dir, ".DS_Store"), nil, 0o600))
	store, err := blob.New(dir, blob.Credentials{})
	require.NoError(t, err)
	put(t, store, "a/b", 1)
	stat, err := os.Stat(filepath.Join(dir, "a", "b"))
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), stat.Mode())
	assert.Equal(t, []string{"a/b"}, keys(t, store, ""))
}

func TestPrefixesOfOneBucketStayApart(t *testing.T) {
	t.Parallel()
	server := blobtest.Start(t)
	put(t, server.Store(t), "live2/other", 1)
	live, err := blob.New(server.Location("live"), server.Credentials)
	require.NoError(t, err)
	put(t, live, "own", 1)
	assert.Equal(t, []string{"own"}, keys(t, live, ""))
	assert.ElementsMatch(t, []string{"live/own", "live2/other"}, keys(t, server.Store(t), ""))
}

func TestAWrongKeyOrBucketIsNotTakenForAMissingBlob(t *testing.T) {
	t.Parallel()
	server := blobtest.Start(t)
	for location, credentials := range map[string]blob.Credentials{
		server.Location(""): {AccessKey: "wrong", SecretKey: "wrong"},
		strings.Replace(server.Location(""), "s3://", "s3://other-", 1): server.Credentials,
	} {
		store, err := blob.New(location, credentials)
		require.NoError(t, err)
		_, _, err = store.Open(t.Context(), "a")
		require.Error(t, err)
		assert.NotErrorIs(t, err, blob.ErrNotFound)
		assert.NotErrorIs(t, err, blob.ErrDenied)
	}
}

func TestAnUploadThatS3RefusesHalfwayLeavesNothing(t *testing.T) {
	t.Parallel()
	server := blobtest.Start(t)
	store := server.Store(t)
	_, err := store.Put(t.Context(), "a", io.MultiReader(content(6*megabyte), hook(func() { server.RefuseUploads(true) })))
	require.ErrorContains(t, err, "Access Denied")
	assert.Zero(t, server.Unfinished(t))
	assert.Empty(t, keys(t, store, ""))
}

func TestWithoutListingAMissingBlobIsDeniedAndTheRestWorks(t *testing.T) {
	t.Parallel()
	server := blobtest.Start(t)
	server.DenyListing()
	store := server.Store(t)
	put(t, store, "kept", 3)
	assertHolds(t, store, "kept", 3)

	_, _, err := store.Open(t.Context(), "never")
	assert.ErrorIs(t, err, blob.ErrDenied)
	assert.ErrorIs(t, store.DiscardUnfinished(t.Context(), time.Now()), blob.ErrDenied)
}

package blob_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/blob"
)

const (
	uploaderFlag = "-measure-upload"
	largeSize    = 50 * megabyte
)

// afterTests stops what all tests share.
var afterTests = func() {}

// TestMain lets the test binary act as an uploader, in a process that shares
// its heap with neither the stand-in nor other tests.
func TestMain(m *testing.M) {
	if len(os.Args) != 5 || os.Args[1] != uploaderFlag {
		defer afterTests()
		m.Run()
		return
	}
	store, err := blob.New(os.Args[2], blob.Credentials{AccessKey: os.Args[3], SecretKey: os.Args[4]})
	if err != nil {
		log.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if _, err := store.Put(context.Background(), "large", content(largeSize)); err != nil {
		log.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	fmt.Print(after.TotalAlloc - before.TotalAlloc)
}

func TestALargeUploadDoesNotSitInMemory(t *testing.T) {
	onEachBackend(t, func(t *testing.T, b backend) {
		uploader := exec.CommandContext(t.Context(), os.Args[0], uploaderFlag, b.location, b.credentials.AccessKey, b.credentials.SecretKey)
		uploader.Stderr = t.Output()
		output, err := uploader.Output()
		require.NoError(t, err)
		allocated, err := strconv.Atoi(string(output))
		require.NoError(t, err)
		t.Logf("allocated %d bytes", allocated)
		assert.Less(t, allocated, 10*megabyte)
		assertHolds(t, b, "large", largeSize)
	})
}

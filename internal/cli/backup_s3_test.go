package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/blob/blobtest"
	"assettracker/internal/testkit"
)

func TestABucketThatCannotBeListedStopsNeitherBackupNorPrune(t *testing.T) {
	s3, own := blobtest.Start(t), testkit.OwnDatabase(t)
	inS3 := func(cfg *app.Config) {
		cfg.DocumentStore, cfg.S3AccessKey, cfg.S3SecretKey = s3.Location(""), s3.Credentials.AccessKey, s3.Credentials.SecretKey
	}
	org, cfg := testkit.NewServer(t, own, inS3).NewOrg(t), testkit.Config(own, inS3)
	upload := func() testkit.JSON {
		return org.Upload(`mutation($input: UploadDocumentInput!) { uploadDocument(input: $input) { id download { url } } }`,
			testkit.Vars{"input": testkit.Vars{}}, "input.file", "invoice.txt", strings.NewReader(invoice)).OK().At("uploadDocument")
	}
	lost := upload()
	for info, err := range s3.Store(t).List(t.Context(), "") {
		require.NoError(t, err)
		require.NoError(t, s3.Store(t).Delete(t.Context(), info.Key))
	}
	kept := upload()
	s3.DenyListing()

	// Trying again would not help, so it is not UNAVAILABLE.
	org.Fetch(lost.Str("download.url")).Fails(apperr.Internal)
	store := []string{"--document-store", cfg.DocumentStore, "--s3-access-key", cfg.S3AccessKey, "--s3-secret-key", cfg.S3SecretKey}
	succeeds(t, cfg, append([]string{"prune"}, store...)...)

	file := filepath.Join(t.TempDir(), "all.zip")
	failure := fails(t, cfg, append([]string{"backup", file}, store...)...)
	assert.Contains(t, failure, "has all else: "+lost.Str("id"))
	assert.Contains(t, failure, "s3:GetObject")

	elsewhere := testkit.OwnDatabase(t)
	assert.Contains(t, succeeds(t, testkit.Config(elsewhere), "restore", file), "its documents (1)")
	assert.Equal(t, invoice, content(org.On(testkit.NewServer(t, elsewhere)), kept.Str("id")))
}

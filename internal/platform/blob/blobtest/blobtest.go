// Package blobtest runs an S3 stand-in on loopback for the length of a test.
//
// It checks the access key but not signatures. It keeps objects in the test's
// own memory, so measure an uploader's memory in another process.
package blobtest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/blob"
)

const (
	bucket = "documents"
	region = "us-east-1"
)

// Server is a running stand-in with one bucket.
type Server struct {
	// Credentials are those that the server accepts.
	Credentials blob.Credentials

	url      string
	client   *minio.Core
	backend  *s3mem.Backend
	refusing atomic.Bool
	unlisted atomic.Bool
}

// Start serves an empty bucket until the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	backend := s3mem.New()
	require.NoError(t, backend.CreateBucket(bucket))
	s := &Server{backend: backend, Credentials: blob.Credentials{AccessKey: "test-access-key", SecretKey: "test-secret-key"}}
	server := httptest.NewServer(s.guard(gofakes3.New(backend).Server()))
	t.Cleanup(server.Close)
	s.url = server.URL

	var err error
	s.client, err = minio.NewCore(server.Listener.Addr().String(), &minio.Options{
		Creds:  credentials.NewStaticV4(s.Credentials.AccessKey, s.Credentials.SecretKey, ""),
		Region: region,
	})
	require.NoError(t, err)
	// Unlike S3, gofakes3 will not list a bucket's uploads until it has had one.
	upload, err := s.client.NewMultipartUpload(t.Context(), bucket, "first", minio.PutObjectOptions{})
	require.NoError(t, err)
	require.NoError(t, s.client.AbortMultipartUpload(t.Context(), bucket, "first", upload))
	return s
}

func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		code := "AccessDenied"
		if !strings.Contains(r.Header.Get("Authorization"), "Credential="+s.Credentials.AccessKey+"/") {
			code = "InvalidAccessKeyId"
		} else if s.allows(r) {
			next.ServeHTTP(w, r)
			return
		}
		_, _ = io.Copy(io.Discard, r.Body)
		w.WriteHeader(http.StatusForbidden)
		_, _ = io.WriteString(w, "<Error><Code>"+code+"</Code><Message>Access Denied</Message></Error>")
	})
}

func (s *Server) allows(r *http.Request) bool {
	if r.Method == http.MethodGet && s.unlisted.Load() {
		_, err := s.backend.HeadObject(bucket, strings.TrimPrefix(r.URL.Path, "/"+bucket+"/"))
		return err == nil
	}
	return r.Method != http.MethodPut || !s.refusing.Load()
}

// DenyListing answers as AWS does to a key that may not list the bucket: with 403
// for every listing, and for an object that does not exist.
func (s *Server) DenyListing() { s.unlisted.Store(true) }

// Location is what blob.New takes to reach the bucket, under an optional prefix.
func (s *Server) Location(prefix string) string {
	return "s3://" + bucket + "/" + prefix + "?" + url.Values{"endpoint": {s.url}, "region": {region}}.Encode()
}

// Store opens the whole bucket.
func (s *Server) Store(t testing.TB) blob.Store {
	t.Helper()
	store, err := blob.New(s.Location(""), s.Credentials)
	require.NoError(t, err)
	return store
}

// RefuseUploads makes the server deny, or accept again, all uploaded content.
func (s *Server) RefuseUploads(refuse bool) { s.refusing.Store(refuse) }

// Unfinished counts the multipart uploads that were neither completed nor aborted.
func (s *Server) Unfinished(t testing.TB) int {
	t.Helper()
	page, err := s.client.ListMultipartUploads(t.Context(), bucket, "", "", "", "", 1000)
	require.NoError(t, err)
	return len(page.Uploads)
}

//go:build tools_installed

package blob_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/blob"
)

const (
	seaweedBucket = "documents"
	seaweedSecret = "test-secret-key"
	// Each identity's access key is its name.
	seaweedIdentities = `{"identities": [
		{"name": "admin", "actions": ["Admin"], "credentials": [{"accessKey": "admin", "secretKey": "test-secret-key"}]},
		{"name": "tracker", "actions": ["Read", "Write", "List"], "credentials": [{"accessKey": "tracker", "secretKey": "test-secret-key"}]},
		{"name": "no-list", "actions": ["Read", "Write"], "credentials": [{"accessKey": "no-list", "secretKey": "test-secret-key"}]},
		{"name": "no-read", "actions": ["Write", "List"], "credentials": [{"accessKey": "no-read", "secretKey": "test-secret-key"}]}]}`
)

// seaweedServices each take two ports, for HTTP and for gRPC.
var seaweedServices = []string{"s3", "master", "volume", "filer"}

// seaweed is a real S3 server, which checks signatures and permissions. The first
// test that needs it starts it, and all share it, each under a prefix of its own.
var seaweed struct {
	once    sync.Once
	err     error
	dir     string
	process *exec.Cmd
	ports   []int
	address string
	admin   *minio.Core
}

func init() {
	backends["seaweedfs"] = seaweedBackend
	afterTests = stopSeaweed
}

func stopSeaweed() {
	if seaweed.process != nil {
		_ = seaweed.process.Process.Kill()
		_ = seaweed.process.Wait() // it reports the kill
		for i, service := range seaweedServices {
			// No option moves these sockets.
			_ = os.Remove(fmt.Sprintf("/tmp/seaweedfs-%s-grpc-%d.sock", service, seaweed.ports[2*i+1]))
		}
	}
	_ = os.RemoveAll(seaweed.dir)
}

// freePorts holds each port until it has all, so that they differ.
func freePorts(count int) (ports []int, err error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer func() { _ = listener.Close() }()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports, nil
}

func startSeaweed() (err error) {
	if seaweed.dir, err = os.MkdirTemp("", "seaweed-"); err != nil {
		return err
	}
	inDir := func(name string) string { return filepath.Join(seaweed.dir, name) }
	if err := os.WriteFile(inDir("s3.json"), []byte(seaweedIdentities), 0o600); err != nil {
		return err
	}
	args := []string{
		"-logtostderr", "server", "-dir=" + seaweed.dir, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false",
		"-master.peers=none", "-master.volumeSizeLimitMB=256", "-volume.max=32", "-volume.minFreeSpace=0",
		"-filer.localSocket=" + inDir("filer.sock"), "-s3", "-s3.config=" + inDir("s3.json"),
		"-s3.localSocket=" + inDir("s3.sock"), "-s3.port.iceberg=0",
	}
	ports, err := freePorts(2 * len(seaweedServices))
	if err != nil {
		return err
	}
	for i, service := range seaweedServices {
		args = append(args, fmt.Sprintf("-%s.port=%d", service, ports[2*i]), fmt.Sprintf("-%s.port.grpc=%d", service, ports[2*i+1]))
	}
	log, err := os.Create(inDir("log"))
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	process := exec.Command("weed", args...)
	// It would take settings and keys from the home directory and the environment.
	process.Dir, process.Env, process.Stderr = seaweed.dir, []string{"HOME=" + seaweed.dir, "TMPDIR=" + seaweed.dir}, log
	if err := process.Start(); err != nil {
		return err
	}
	seaweed.process, seaweed.ports, seaweed.address = process, ports, fmt.Sprintf("127.0.0.1:%d", ports[0])
	if err := awaitSeaweed(); err != nil {
		logged, _ := os.ReadFile(log.Name())
		return fmt.Errorf("start SeaweedFS: %w\n%s", err, logged)
	}
	return nil
}

// awaitSeaweed polls, since the server gives no signal that it can store an object.
func awaitSeaweed() (err error) {
	seaweed.admin, err = minio.NewCore(seaweed.address, &minio.Options{
		Creds: credentials.NewStaticV4("admin", seaweedSecret, ""), Region: "us-east-1", MaxRetries: 1,
	})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	for {
		bucketErr := seaweed.admin.MakeBucket(ctx, seaweedBucket, minio.MakeBucketOptions{})
		_, err := seaweed.admin.Client.PutObject(ctx, seaweedBucket, "ready", strings.NewReader("1"), 1, minio.PutObjectOptions{})
		if err == nil {
			return nil
		}
		select {
		case <-ctx.Done():
			return errors.Join(bucketErr, err)
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func seaweedBackend(t *testing.T) backend {
	seaweed.once.Do(func() { seaweed.err = startSeaweed() })
	require.NoError(t, seaweed.err)
	prefix := rand.Text() + "/"
	return backend{
		location:    "s3://" + seaweedBucket + "/" + prefix + "?" + url.Values{"endpoint": {"http://" + seaweed.address}}.Encode(),
		credentials: blob.Credentials{AccessKey: "tracker", SecretKey: seaweedSecret},
		unfinished: func() int {
			page, err := seaweed.admin.ListMultipartUploads(t.Context(), seaweedBucket, prefix, "", "", "", 1000)
			require.NoError(t, err)
			return len(page.Uploads)
		},
	}
}

func TestARealServerTellsAMissingBlobFromARefusal(t *testing.T) {
	t.Parallel()
	location := seaweedBackend(t).location
	as := func(accessKey, secretKey string) blob.Store {
		store, err := blob.New(location, blob.Credentials{AccessKey: accessKey, SecretKey: secretKey})
		require.NoError(t, err)
		return store
	}

	noList := as("no-list", seaweedSecret)
	put(t, noList, "kept", 6*megabyte)
	assertHolds(t, noList, "kept", 6*megabyte)
	require.NoError(t, noList.Delete(t.Context(), "never"))
	_, _, err := noList.Open(t.Context(), "never")
	assert.ErrorIs(t, err, blob.ErrNotFound)

	for _, store := range []blob.Store{as("no-read", seaweedSecret), as("tracker", "wrong"), as("unknown", seaweedSecret)} {
		_, _, err := store.Open(t.Context(), "kept")
		require.Error(t, err)
		assert.NotErrorIs(t, err, blob.ErrNotFound)
		assert.NotErrorIs(t, err, blob.ErrDenied)
	}
}

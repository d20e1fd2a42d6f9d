//go:build linux

package backup_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/backup"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/localpg"
)

// Go reads the system's certificates once in a process, so every run of the
// test must trust the same one.
var certificate, key []byte

func makeCertificate(t *testing.T) {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "localhost"}, DNSNames: []string{"localhost"},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	require.NoError(t, err)
	secret, err := x509.MarshalECPrivateKey(private)
	require.NoError(t, err)
	certificate = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})
	key = pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: secret})
}

// startWithTLS gives a PostgreSQL on loopback, and its address with no database or options.
func startWithTLS(t *testing.T) (*database.DB, string) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	port := strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
	require.NoError(t, listener.Close())
	options := localpg.Options{Dir: t.TempDir(), Settings: map[string]string{"fsync": "off", "shared_buffers": "16MB"}}
	plain, err := localpg.Start(t.Context(), options)
	require.NoError(t, err)
	require.NoError(t, plain.Stop())

	data := filepath.Join(options.Dir, "postgres", "data")
	folder, err := os.Stat(data)
	require.NoError(t, err)
	for name, content := range map[string][]byte{"server.crt": certificate, "server.key": key} {
		require.NoError(t, os.WriteFile(filepath.Join(data, name), content, 0o600))
		require.NoError(t, os.Chown(filepath.Join(data, name), int(folder.Sys().(*syscall.Stat_t).Uid), -1))
	}
	options.Settings["ssl"], options.Settings["listen_addresses"], options.Settings["port"] = "on", "127.0.0.1", port
	server, err := localpg.Start(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, server.Stop()) })

	db, err := database.Open(t.Context(), database.Options{URL: server.URL(), MaxConnections: 4})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	require.NoError(t, db.Migrate(t.Context()))
	local, err := url.Parse(server.URL())
	require.NoError(t, err)
	return db, "postgres://" + local.User.String() + "@localhost:" + port + "/"
}

func TestBackupAndRestoreVerifyTheServerAsTheDriverDoes(t *testing.T) {
	if certificate == nil {
		makeCertificate(t)
	}
	db, server := startWithTLS(t)
	roots := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(roots, "company.pem"), certificate, 0o600))
	t.Setenv("SSL_CERT_DIR", roots)
	t.Setenv("HOME", t.TempDir())
	inline := url.Values{"sslinline": {"true"}, "sslrootcert": {string(certificate)}, "sslcert": {string(certificate)}, "sslkey": {string(key)}}

	for i, options := range []string{
		"sslmode=verify-full",
		"sslrootcert=system&hostaddr=127.0.0.1&channel_binding=prefer&sslnegotiation=postgres",
		"sslmode=verify-ca&ssl_min_protocol_version=TLSv1.3",
		"sslmode=verify-full&" + inline.Encode(),
	} {
		t.Run(fmt.Sprintf("%.30s", options), func(t *testing.T) {
			file, err := os.Create(filepath.Join(t.TempDir(), "all.zip"))
			require.NoError(t, err)
			_, err = backup.Write(t.Context(), backup.Place{DatabaseURL: server + "postgres?" + options}, nil, file)
			require.NoError(t, err)
			require.NoError(t, file.Close())

			name := fmt.Sprint("restored_", i)
			_, err = db.Pool.ExecContext(t.Context(), "CREATE DATABASE "+name)
			require.NoError(t, err)
			archive, err := backup.Open(file.Name())
			require.NoError(t, err)
			defer func() { assert.NoError(t, archive.Close()) }()
			target := backup.Place{DatabaseURL: server + name + "?" + options}
			require.NoError(t, archive.Restore(t.Context(), target, nil))
			require.ErrorContains(t, archive.Restore(t.Context(), target, nil), "not empty")
		})
	}
}

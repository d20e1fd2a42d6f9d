package backup

import (
	"bytes"
	"encoding/pem"
	"errors"
	"os"
	"path/filepath"

	"github.com/lib/pq"

	"assettracker/internal/platform/database"
)

// provideCertificates writes into dir what the driver finds by itself and libpq
// needs as a file, and names those files in the keywords.
func provideCertificates(address database.Address, keywords database.Keywords, dir string) error {
	files := map[string][]byte{}
	if address.SSLInline {
		for _, keyword := range []string{"sslcert", "sslkey", "sslrootcert"} {
			if keywords[keyword] != "" {
				files[keyword] = []byte(keywords[keyword])
			}
		}
	}
	if trustsSystem(address) {
		files["sslrootcert"] = systemRoots()
		if len(files["sslrootcert"]) == 0 {
			return errors.New("the system's certificates are in no file: name one with sslrootcert in the database address")
		}
	}
	for keyword, content := range files {
		keywords[keyword] = filepath.Join(dir, keyword)
		if err := os.WriteFile(keywords[keyword], content, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// trustsSystem reports whether the driver checks the server against the system's
// certificates. libpq never does so unasked, and before version 16 it cannot.
func trustsSystem(address database.Address) bool {
	if address.SSLMode != pq.SSLModeVerifyCA && address.SSLMode != pq.SSLModeVerifyFull {
		return false
	}
	if address.SSLRootCert != "" {
		return address.SSLRootCert == "system"
	}
	home, err := os.UserHomeDir()
	if err == nil {
		_, err = os.Stat(filepath.Join(home, ".postgresql", "root.crt"))
	}
	return err != nil || address.SSLInline
}

// Where systems keep their certificates. Go reads the same places, but does not
// give back what it found there.
var (
	rootBundles = []string{
		"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/ca-bundle.pem",
		"/etc/pki/tls/cacert.pem", "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem", "/etc/ssl/cert.pem",
	}
	rootFolders = []string{"/etc/ssl/certs", "/etc/pki/tls/certs"}
)

// systemRoots gives the first bundle that there is, and all that the folders hold.
func systemRoots() []byte {
	bundles, folders := rootBundles, rootFolders
	if named := os.Getenv("SSL_CERT_FILE"); named != "" {
		bundles = []string{named}
	}
	if named := os.Getenv("SSL_CERT_DIR"); named != "" {
		folders = filepath.SplitList(named)
	}
	var roots bytes.Buffer
	for _, bundle := range bundles {
		if appendCertificates(&roots, bundle) {
			break
		}
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // Each system has only some of them.
		for _, entry := range entries {
			appendCertificates(&roots, filepath.Join(folder, entry.Name()))
		}
	}
	return roots.Bytes()
}

// appendCertificates leaves out all else, for which OpenSSL might refuse the
// whole file. It reports whether the path could be read.
func appendCertificates(roots *bytes.Buffer, path string) bool {
	text, err := os.ReadFile(path)
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			roots.Write(pem.EncodeToMemory(block))
		}
	}
	return err == nil
}

package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"assettracker/internal/platform/database"
)

// Archive is a backup that has been opened and found whole.
type Archive struct {
	Manifest Manifest
	file     *zip.ReadCloser
}

// Open reads a backup through, so that a damaged or a newer one is refused
// before anything is written. Call Close when done.
func Open(path string) (*Archive, error) {
	file, err := zip.OpenReader(path)
	if errors.Is(err, zip.ErrFormat) {
		return nil, fmt.Errorf("%s is not a backup, or was cut short", path)
	} else if err != nil {
		return nil, err
	}
	a := &Archive{file: file}
	if err := a.check(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), a.Close())
	}
	return a, nil
}

// Close closes the file.
func (a *Archive) Close() error { return a.file.Close() }

func (a *Archive) check() error {
	text, err := fs.ReadFile(a.file, manifestEntry)
	if err != nil || json.Unmarshal(text, &a.Manifest) != nil || a.Manifest.Format == 0 {
		return errors.New("this is not a backup: it has no readable " + manifestEntry)
	}
	if a.Manifest.Format > format {
		return fmt.Errorf("the backup is in format %d, newer than this program's %d: run a newer assettracker", a.Manifest.Format, format)
	}
	if err := database.CheckVersion("backup", a.Manifest.DatabaseVersion); err != nil {
		return err
	}
	documents := 0
	for _, entry := range a.file.File {
		// The reader compares checksums at the end of each entry.
		if err := read(entry, func(r io.Reader) error { _, err := io.Copy(io.Discard, r); return err }); err != nil {
			return fmt.Errorf("%s is damaged: %w", entry.Name, err)
		}
		if _, ok := storageKey(entry); ok {
			documents++
		}
	}
	if documents != a.Manifest.Documents {
		return fmt.Errorf("it has %d documents, and should have %d", documents, a.Manifest.Documents)
	}
	return nil
}

// storageKey passes over the folders that other zip programs add.
func storageKey(entry *zip.File) (string, bool) {
	key, ok := strings.CutPrefix(entry.Name, documentFolder)
	return key, ok && !entry.Mode().IsDir()
}

func read(entry *zip.File, use func(io.Reader) error) error {
	content, err := entry.Open()
	if err != nil {
		return err
	}
	return errors.Join(use(content), content.Close())
}

// Restore refuses a database that is not empty, or not fit for use. Otherwise it hands over the
// secrets, if it has any, stores the documents, and loads the database last and
// in one transaction.
func (a *Archive) Restore(ctx context.Context, to Place, keepSecrets func([]string) error) error {
	db, err := database.Open(ctx, database.Options{URL: to.DatabaseURL, MaxConnections: 1})
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	var inUse bool
	var major int
	if err := db.Pool.QueryRowContext(ctx, "SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = current_schema()), "+serverMajor).Scan(&inUse, &major); err != nil {
		return err
	} else if inUse {
		return errors.New("the database is not empty: restore into a new one, or into a new data directory")
	}
	if err := db.CheckWritable(ctx); err != nil {
		return err
	}
	if err := db.CheckEncoding(ctx); err != nil {
		return err
	}
	// Whoever restores owns everything, and need not be a superuser.
	load, err := tool(ctx, "pg_restore", major, to.DatabaseURL, "--single-transaction", "--no-owner", "--no-privileges", "--no-comments")
	if err != nil {
		return err
	}
	dump, err := a.file.Open(databaseEntry)
	if err != nil {
		return err
	}
	defer func() { _ = dump.Close() }()
	load.Stdin = dump

	if err := a.restoreSecrets(keepSecrets); err != nil {
		return err
	}
	if err := a.restoreDocuments(ctx, to); err != nil {
		return err
	}
	if err := load.run(ctx); err != nil {
		return err
	}
	// A dump has no statistics, and without them the first plans would be poor.
	_, err = db.Pool.ExecContext(ctx, "ANALYZE")
	return err
}

func (a *Archive) restoreSecrets(keep func([]string) error) error {
	if !a.Manifest.HasSecrets {
		return nil
	}
	text, err := fs.ReadFile(a.file, secretsEntry)
	if err != nil {
		return err
	}
	return keep(strings.Split(strings.TrimSuffix(string(text), "\n"), "\n"))
}

func (a *Archive) restoreDocuments(ctx context.Context, to Place) error {
	for _, entry := range a.file.File {
		key, ok := storageKey(entry)
		if !ok {
			continue
		}
		if err := read(entry, func(r io.Reader) error { _, err := to.Documents.Put(ctx, key, r); return err }); err != nil {
			return err
		}
	}
	return nil
}

package backup

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"assettracker/ent"
	"assettracker/internal/document"
	"assettracker/internal/platform/blob"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/version"
)

// writer makes one backup.
type writer struct {
	Place
	archive  *zip.Writer
	manifest Manifest
}

// Write takes a backup of one moment, and holds no write up meanwhile.
func Write(ctx context.Context, from Place, secrets []string, to io.Writer) (Manifest, error) {
	w := &writer{Place: from, archive: zip.NewWriter(to), manifest: Manifest{
		Format: format, Program: version.String(), TakenAt: time.Now().UTC().Truncate(time.Second), HasSecrets: len(secrets) > 0,
	}}
	err := w.addData(ctx)
	if err == nil && len(secrets) > 0 {
		err = w.addText(secretsEntry, strings.Join(secrets, "\n"))
	}
	if err != nil {
		return w.manifest, err
	}
	text, err := json.MarshalIndent(w.manifest, "", "  ")
	if err == nil {
		err = w.addText(manifestEntry, string(text))
	}
	return w.manifest, errors.Join(err, w.archive.Close())
}

// add does not compress: the dump and most documents already are.
func (w *writer) add(name string) (io.Writer, error) {
	header := &zip.FileHeader{Name: name, Method: zip.Store, Modified: w.manifest.TakenAt}
	header.SetMode(0o600)
	return w.archive.CreateHeader(header)
}

func (w *writer) addText(name, text string) error {
	entry, err := w.add(name)
	if err == nil {
		_, err = io.WriteString(entry, text+"\n")
	}
	return err
}

func (w *writer) addData(ctx context.Context) error {
	db, err := database.Open(ctx, database.Options{URL: w.DatabaseURL, MaxConnections: 1})
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	session, err := db.Pool.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = session.Close() }()
	// The lock comes before the snapshot, so that every document in it keeps its bytes.
	if _, err := session.ExecContext(ctx, `SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
		SELECT pg_advisory_lock(`+document.KeepBytesLock+`)`); err != nil {
		return err
	}
	moment, err := session.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return err
	}
	defer func() { _ = moment.Rollback() }()
	if err := w.addDatabase(ctx, moment); err != nil {
		return err
	}
	return w.addDocuments(ctx, moment)
}

func (w *writer) addDatabase(ctx context.Context, moment *sql.Tx) error {
	var snapshot string
	var migrated bool
	var major int
	err := moment.QueryRowContext(ctx, "SELECT pg_export_snapshot(), to_regclass('goose_db_version') IS NOT NULL, "+serverMajor).Scan(&snapshot, &migrated, &major)
	if err != nil {
		return err
	} else if !migrated {
		return errors.New("the database is empty: set DATABASE_URL or TRACKER_DATA_DIR as the server has it")
	}
	if err := moment.QueryRowContext(ctx, "SELECT max(version_id) FROM goose_db_version").Scan(&w.manifest.DatabaseVersion); err != nil {
		return err
	}
	// A newer program may keep files that this one would miss.
	if err := database.CheckVersion("database", w.manifest.DatabaseVersion); err != nil {
		return err
	}
	entry, err := w.add(databaseEntry)
	if err != nil {
		return err
	}
	dump, err := tool(ctx, "pg_dump", major, w.DatabaseURL, "--format=custom", "--snapshot="+snapshot, "--no-unlogged-table-data")
	if err != nil {
		return err
	}
	dump.Stdout = entry
	return dump.run(ctx)
}

func (w *writer) addDocuments(ctx context.Context, moment *sql.Tx) error {
	rows, err := moment.QueryContext(ctx, "SELECT id, storage_key, sha256 FROM documents ORDER BY id")
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var key int64
		var storageKey, digest string
		if err := rows.Scan(&key, &storageKey, &digest); err != nil {
			return err
		}
		id := ent.KindDocument.ID(key).String()
		whole, err := w.addDocument(ctx, storageKey, digest)
		if errors.Is(err, blob.ErrDenied) {
			w.manifest.Denied++
		} else if err != nil {
			return fmt.Errorf("copy %s: %w", id, err)
		}
		if !whole {
			w.manifest.Lost = append(w.manifest.Lost, id)
		}
	}
	return rows.Err()
}

// addDocument keeps damaged bytes too, since they may be all that is left.
func (w *writer) addDocument(ctx context.Context, storageKey, digest string) (whole bool, err error) {
	content, _, err := w.Documents.Open(ctx, storageKey)
	if errors.Is(err, blob.ErrNotFound) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer func() { _ = content.Close() }()
	entry, err := w.add(documentFolder + storageKey)
	if err != nil {
		return false, err
	}
	hash := sha256.New()
	_, err = io.Copy(entry, io.TeeReader(content, hash))
	w.manifest.Documents++
	return hex.EncodeToString(hash.Sum(nil)) == digest, err
}

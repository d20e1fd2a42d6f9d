package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"assettracker/internal/backup"
)

// Backup writes everything to a new file while servers go on working. It
// changes nothing, and so does not migrate.
func Backup(ctx context.Context, cfg Config, path string, withSecrets bool) (manifest backup.Manifest, err error) {
	if _, err := os.Lstat(path); err == nil {
		return manifest, fmt.Errorf("%s exists already", path)
	}
	err = backUp(ctx, cfg, withSecrets, func(place backup.Place, secrets []string) error {
		return writeWhole(path, os.Rename, func(file *os.File) (err error) {
			manifest, err = backup.Write(ctx, place, secrets, file)
			return err
		})
	})
	return manifest, err
}

// BackupTo is Backup to a stream. After a failure, Restore refuses what was written.
func BackupTo(ctx context.Context, cfg Config, to io.Writer, withSecrets bool) (manifest backup.Manifest, err error) {
	err = backUp(ctx, cfg, withSecrets, func(place backup.Place, secrets []string) (err error) {
		manifest, err = backup.Write(ctx, place, secrets, to)
		return err
	})
	return manifest, err
}

func backUp(ctx context.Context, cfg Config, withSecrets bool, write func(backup.Place, []string) error) (err error) {
	var secrets []string
	a, err := open(ctx, cfg, func(a *App, _ context.Context) (err error) {
		if withSecrets {
			secrets, err = a.secrets()
		}
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s holds no secret: set TRACKER_DATA_DIR or TRACKER_SECRET as the server has it, or pass --no-secrets", a.Config.DataDir)
		}
		return err
	}, (*App).findDatabase)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	place, err := a.place()
	if err != nil {
		return err
	}
	return write(place, secrets)
}

// RestoreFrom is Restore from a stream, which it first copies to a temporary
// file: a zip file is read from its end.
func RestoreFrom(ctx context.Context, cfg Config, from io.Reader) (backup.Manifest, error) {
	file, err := os.CreateTemp("", "assettracker-backup-*.zip")
	if err != nil {
		return backup.Manifest{}, err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = io.Copy(file, from)
	if err := errors.Join(err, file.Close()); err != nil {
		return backup.Manifest{}, fmt.Errorf("read the backup: %w", err)
	}
	return Restore(ctx, cfg, file.Name())
}

// Restore fills an empty database and the document store from a backup, and
// migrates. If it fails, the database is still empty and it can be run again.
func Restore(ctx context.Context, cfg Config, path string) (manifest backup.Manifest, err error) {
	archive, err := backup.Open(path)
	if err != nil {
		return manifest, err
	}
	defer func() { err = errors.Join(err, archive.Close()) }()
	a, err := open(ctx, cfg, (*App).findDatabase)
	if err != nil {
		return manifest, err
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	place, err := a.place()
	if err != nil {
		return manifest, err
	}
	if err := archive.Restore(ctx, place, a.adoptSecrets); err != nil {
		return manifest, err
	}
	return archive.Manifest, a.migrate(ctx)
}

func (a *App) place() (backup.Place, error) {
	store, err := a.Config.OpenDocumentStore()
	return backup.Place{DatabaseURL: a.Config.DirectDatabaseURL, Documents: store}, err
}

// adoptSecrets makes sure that the restored server will hold a backup's secrets.
// One that the data directory had before is kept as an earlier one.
func (a *App) adoptSecrets(restored []string) error {
	if a.Config.Secret != "" {
		held, err := a.secrets()
		if err == nil && slices.ContainsFunc(restored, func(secret string) bool { return !slices.Contains(held, secret) }) {
			err = errors.New("the backup has other secrets than TRACKER_SECRET: unset that, or add those in its file `secrets` to TRACKER_EARLIER_SECRETS")
		}
		return err
	}
	stored, err := a.storedSecrets()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	stored = slices.DeleteFunc(stored, func(secret string) bool { return slices.Contains(restored, secret) })
	return a.storeSecrets(slices.Concat(restored, stored))
}

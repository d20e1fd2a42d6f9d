package database

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"assettracker/ent/migrations"
)

// LatestVersion is the number of this program's last migration.
func LatestVersion() (latest int64) {
	names, _ := fs.Glob(migrations.Files, "*.sql") // Fails only on a bad pattern.
	for _, name := range names {
		if version, err := goose.NumericComponent(name); err == nil {
			latest = max(latest, version)
		}
	}
	return latest
}

// CheckVersion refuses a database, or a copy of one, that a newer program wrote.
func CheckVersion(what string, version int64) error {
	if latest := LatestVersion(); version > latest {
		return fmt.Errorf("the %s is at version %d, newer than this program's %d: run a newer assettracker", what, version, latest)
	}
	return nil
}

// Migrate brings the database up to this program's version, and refuses one
// that a newer program has migrated. Servers that start together take turns.
func (db *DB) Migrate(ctx context.Context) error {
	if err := db.CheckWritable(ctx); err != nil {
		return err
	}
	if err := db.CheckEncoding(ctx); err != nil {
		return err
	}
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 3600))
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectPostgres, db.Pool, migrations.Files, goose.WithSessionLocker(locker))
	if err != nil {
		return err
	}
	// Unlike Up, this takes the lock before it first looks at the version table.
	if _, err := provider.Status(ctx); err != nil {
		return fmt.Errorf("read the database's version: %w", err)
	}
	stored, known, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the database's version: %w", err)
	}
	if err := CheckVersion("database", stored); err != nil {
		return err
	}
	applied, err := provider.Up(ctx)
	if err != nil {
		return fmt.Errorf("migrate: %w", err)
	}
	if err := db.migrateJobs(ctx); err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	if err := db.fitLocale(ctx); err != nil {
		return fmt.Errorf("fit the indexes to the database's locale: %w", err)
	}
	if len(applied) > 0 {
		slog.InfoContext(ctx, "database migrated", "from", stored, "to", known)
	}
	return nil
}

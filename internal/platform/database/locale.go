package database

import (
	"context"
	"fmt"
	"log/slog"
)

// CheckEncoding refuses a new database that is not UTF8, and warns of one that
// is in use already.
func (db *DB) CheckEncoding(ctx context.Context) error {
	var encoding string
	var inUse bool
	err := db.Pool.QueryRowContext(ctx, "SELECT current_setting('server_encoding'), to_regclass('organizations') IS NOT NULL").Scan(&encoding, &inUse)
	if err != nil || encoding == "UTF8" {
		return err
	}
	cause := "it cannot store text in every script"
	if encoding == "SQL_ASCII" {
		cause = "it takes text for bytes, so it cannot ignore case or count characters beyond ASCII"
	}
	const create = "CREATE DATABASE name ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0"
	if !inUse {
		return fmt.Errorf("the database's encoding is %s, and must be UTF8: %s. Make another with %s", encoding, cause, create)
	}
	slog.WarnContext(ctx, "the database's encoding is not UTF8", "encoding", encoding, "cause", cause,
		"remedy", "run `assettracker backup`, make a database with "+create+", and run `assettracker restore` on that")
	return nil
}

// fitLocale has case ignored alike in every locale. It is no migration, since a
// backup can be restored into a database of another locale.
func (db *DB) fitLocale(ctx context.Context) error {
	var warnings []string
	err := db.run(ctx, nil, func(ctx context.Context, tx *Tx) error {
		return each(ctx, tx.Client, func(row Row) error {
			var warning string
			err := row.Scan(&warning)
			warnings = append(warnings, warning)
			return err
		}, "SELECT fit_locale()", nil)
	})
	for _, warning := range warnings {
		slog.WarnContext(ctx, "case is not ignored everywhere", "cause", warning)
	}
	return err
}

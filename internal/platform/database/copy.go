package database

import (
	"context"
	"iter"
)

// Copy appends rows by COPY, all or none. Nothing checks their tenant, so it is
// for the operator's logs alone. The target is written "table (column, ...)".
func (db *DB) Copy(ctx context.Context, target string, rows iter.Seq[[]any]) error {
	turn, err := db.take(InBackground(ctx), writing)
	if err != nil {
		return err
	}
	defer turn.end()
	tx, err := db.Pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	stream, err := tx.PrepareContext(ctx, "COPY "+target+" FROM STDIN")
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	for row := range rows {
		if _, err := stream.ExecContext(ctx, row...); err != nil {
			return err
		}
	}
	// A call with no values ends the stream.
	if _, err := stream.ExecContext(ctx); err != nil {
		return err
	}
	return tx.Commit()
}

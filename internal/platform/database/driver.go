package database

import (
	"context"
	"database/sql"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
)

// sharedDriver has ent take a turn for each statement outside a transaction.
// It leaves BeginTx to DB.run, which takes its own.
type sharedDriver struct {
	*entsql.Driver
	db *DB
}

func (d sharedDriver) Exec(ctx context.Context, query string, args, result any) error {
	turn, err := d.db.take(ctx, writing)
	if err != nil {
		return err
	}
	defer turn.end()
	return d.Driver.Exec(ctx, query, args, result)
}

func (d sharedDriver) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	turn, err := d.db.take(ctx, writing)
	if err != nil {
		return nil, err
	}
	defer turn.end()
	return d.Driver.ExecContext(ctx, query, args...)
}

func (d sharedDriver) Query(ctx context.Context, query string, args, result any) error {
	turn, err := d.db.take(ctx, reading)
	if err != nil {
		return err
	}
	// After a failure, or a panic in an argument, there are no rows to close.
	defer turn.end()
	if err := d.Driver.Query(ctx, query, args, result); err != nil {
		return err
	}
	rows := result.(*entsql.Rows)
	rows.ColumnScanner = &sharedRows{ColumnScanner: rows.ColumnScanner, turn: turn.handOver()}
	return nil
}

// sharedRows keeps its turn until it is closed.
type sharedRows struct {
	entsql.ColumnScanner
	turn turn
}

func (r *sharedRows) Close() error {
	defer r.turn.end()
	return r.ColumnScanner.Close()
}

type rowsTurnKey struct{}

// QueryContext must give the bare rows, which cannot carry a turn. So it leaves
// that where its one caller, each, has made a place for it.
func (d sharedDriver) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	turn, err := d.db.take(ctx, reading)
	if err != nil {
		return nil, err
	}
	defer turn.end()
	keepTurn(ctx, &turn)
	return d.Driver.QueryContext(ctx, query, args...)
}

func keepTurn(ctx context.Context, taken *turn) {
	if place, ok := ctx.Value(rowsTurnKey{}).(*turn); ok {
		*place = taken.handOver()
	}
}

// Tx is what ent begins by itself, around a write of several statements.
func (d sharedDriver) Tx(ctx context.Context) (dialect.Tx, error) {
	turn, err := d.db.take(ctx, writing)
	if err != nil {
		return nil, err
	}
	defer turn.end()
	tx, err := d.Driver.Tx(ctx)
	if err != nil {
		return nil, err
	}
	return &sharedTx{Tx: tx, turn: turn.handOver()}, nil
}

// sharedTx keeps its turn until it ends.
type sharedTx struct {
	dialect.Tx
	turn turn
}

func (t *sharedTx) Commit() error {
	defer t.turn.end()
	return t.Tx.Commit()
}

func (t *sharedTx) Rollback() error {
	defer t.turn.end()
	return t.Tx.Rollback()
}

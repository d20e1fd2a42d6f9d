package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
)

// lib/pq sends a statement in one round trip and its arguments in the next. A
// pooler in transaction mode may change the server in between, and the arguments
// would then meet another caller's statement. So behind one, a statement with
// arguments always runs in a transaction. (The driver's binary_parameters needs
// one round trip, but cannot send bytes to a jsonb column.)

func (c *conn) needsTransaction(args []driver.NamedValue) bool {
	return c.options.Pooled && !c.inTransaction && len(args) > 0
}

type pooledTx struct {
	driver.Tx
	conn *conn
}

func (t pooledTx) Commit() error   { t.conn.inTransaction = false; return t.Tx.Commit() }
func (t pooledTx) Rollback() error { t.conn.inTransaction = false; return t.Tx.Rollback() }

func (c *conn) send(ctx context.Context, command string) error {
	_, err := c.pqConn.ExecContext(ctx, command, nil)
	return err
}

// beginAlone asks for what configureSession could not.
func (c *conn) beginAlone(ctx context.Context) error {
	return c.send(ctx, "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = "+milliseconds(c.options.LockTimeout))
}

// end closes a statement's own transaction, and gives the outcome of both.
func (c *conn) end(ctx context.Context, failure error) error {
	if failure != nil {
		_ = c.send(ctx, "ROLLBACK") // Fails only on a connection that the pool then drops.
		return failure
	}
	return c.send(ctx, "COMMIT")
}

func (c *conn) execAlone(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if err := c.beginAlone(ctx); err != nil {
		return nil, err
	}
	result, err := c.pqConn.ExecContext(ctx, query, args)
	return result, c.end(ctx, err)
}

func (c *conn) queryAlone(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := c.beginAlone(ctx); err != nil {
		return nil, err
	}
	rows, err := c.pqConn.QueryContext(ctx, query, args)
	if err != nil {
		return nil, c.end(ctx, err)
	}
	return &loneRows{pqRows: rows.(pqRows), end: func(failure error) error { return c.end(ctx, failure) }}, nil
}

// pqRows is what ent uses of lib/pq's rows.
type pqRows interface {
	driver.RowsColumnTypeScanType
	driver.RowsColumnTypeDatabaseTypeName
}

// loneRows commits with the last row, so that a failed commit is not left to
// Close, whose error few callers read.
type loneRows struct {
	pqRows
	end func(error) error
}

func (r *loneRows) Next(dest []driver.Value) error {
	err := r.pqRows.Next(dest)
	if errors.Is(err, io.EOF) {
		if failure := r.Close(); failure != nil {
			return failure
		}
	}
	return err
}

func (r *loneRows) Close() error {
	end := r.end
	if end == nil {
		return nil
	}
	r.end = nil
	return end(r.pqRows.Close())
}

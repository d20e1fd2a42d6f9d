package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"
)

// Rules are checked by taking a lock and then reading what it guards. Only at
// READ COMMITTED does that read see what the last holder wrote, so the level is
// always asked for, whatever default the database or the role has.

// configureSession covers the statements outside a transaction. Behind a pooler
// a session's settings would stay with one server connection, so none are made.
func (c *conn) configureSession(ctx context.Context) error {
	if c.options.Pooled {
		return nil
	}
	return c.send(ctx, "SET default_transaction_isolation = 'read committed'; SET lock_timeout = "+milliseconds(c.options.LockTimeout))
}

func (c *conn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	if sql.IsolationLevel(opts.Isolation) == sql.LevelDefault {
		opts.Isolation = driver.IsolationLevel(sql.LevelReadCommitted)
	}
	tx, err := c.pqConn.BeginTx(ctx, opts)
	if pq.As(err, pqerror.FeatureNotSupported) != nil {
		// A standby refuses READ WRITE. On ErrBadConn the pool tries a new
		// connection, which after a failover may reach the primary.
		return nil, fmt.Errorf("%w: %w", ErrReadOnly, driver.ErrBadConn)
	}
	if err != nil || !c.options.Pooled {
		return tx, err
	}
	c.inTransaction = true
	return pooledTx{tx, c}, nil
}

// ErrReadOnly says that the database answers, but takes no writes.
var ErrReadOnly = errors.New("the database is a standby or is set to read-only, and the address must lead to a primary that takes writes")

// CheckWritable fails unless the database answers and takes writes. It waits
// for no organization's turn.
func (db *DB) CheckWritable(ctx context.Context) error {
	var readOnly bool
	err := db.Pool.QueryRowContext(ctx, "SELECT current_setting('transaction_read_only')::boolean").Scan(&readOnly)
	if err != nil || !readOnly {
		return err
	}
	// These sessions would stay as they are, where new ones may reach a primary.
	db.Pool.SetMaxIdleConns(0)
	db.Pool.SetMaxIdleConns(db.Pool.Stats().MaxOpenConnections)
	return ErrReadOnly
}

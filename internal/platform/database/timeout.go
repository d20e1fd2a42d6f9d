package database

import (
	"context"
	"database/sql/driver"
	"math"
	"strconv"
	"time"

	"assettracker/internal/platform/apperr"
)

type statementTimeoutKey struct{}

// WithStatementTimeout cancels any statement under ctx that has not begun to
// answer in time. PostgreSQL's own statement_timeout would do, if it survived a
// pooler and could be lifted for one request.
func WithStatementTimeout(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, statementTimeoutKey{}, limit)
}

type lockTimeoutKey struct{}

// WithLockTimeout replaces Options.LockTimeout for the calls of Do under ctx.
// With 0, they wait for as long as ctx lasts.
func WithLockTimeout(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, lockTimeoutKey{}, limit)
}

func (db *DB) lockTimeoutUnder(ctx context.Context) time.Duration {
	if limit, ok := ctx.Value(lockTimeoutKey{}).(time.Duration); ok {
		return limit
	}
	return db.lockTimeout
}

// milliseconds is a limit as PostgreSQL takes it. It rounds up, since 0 is no limit.
func milliseconds(limit time.Duration) string {
	limit = min(limit, math.MaxInt32*time.Millisecond)
	return strconv.FormatInt((limit + time.Millisecond - 1).Milliseconds(), 10)
}

// timedConn enforces WithStatementTimeout.
type timedConn struct{ *conn }

func (c timedConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	return timed(ctx, func(ctx context.Context) (driver.Rows, error) { return c.conn.QueryContext(ctx, query, args) })
}

func (c timedConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	return timed(ctx, func(ctx context.Context) (driver.Result, error) { return c.conn.ExecContext(ctx, query, args) })
}

func timed[T any](ctx context.Context, run func(context.Context) (T, error)) (T, error) {
	limit, _ := ctx.Value(statementTimeoutKey{}).(time.Duration)
	if limit == 0 {
		return run(ctx)
	}
	// Rows are still read under this context, so it ends only with its parent.
	ctx, cancel := context.WithCancel(ctx)
	timer := time.AfterFunc(limit, cancel)
	result, err := run(ctx)
	if late := !timer.Stop(); late && err != nil {
		return result, apperr.New(apperr.Unavailable, "A database statement passed the time limit of %s (TRACKER_STATEMENT_TIMEOUT).", limit)
	}
	return result, err
}

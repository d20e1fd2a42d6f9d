package database

import (
	"context"
	"database/sql/driver"
	"sync/atomic"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"assettracker/internal/platform/viewer"
)

type planKey struct{}

// PlanEachTime keeps the statements run under ctx from being prepared. A
// prepared statement soon settles on one plan for all values, which is wrong
// for a filter that matches ten rows today and a million tomorrow.
func PlanEachTime(ctx context.Context) context.Context {
	return context.WithValue(ctx, planKey{}, true)
}

// A statement with an argument this long works on many rows: its plan should
// know how many, and planning is the least of its cost.
const bulkArgumentBytes = 4096

// pqConn is all that database/sql uses of a lib/pq connection.
type pqConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type pqStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// conn gives lib/pq, which parses every query anew, a statement cache. It needs
// no lock: database/sql lends a connection to one caller at a time.
type conn struct {
	pqConn
	dialer     *dialer
	cache      *simplelru.LRU[string, pqStmt]
	statements *atomic.Int64
	options    Options
	// inTransaction is kept only if pooled.
	inTransaction bool
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (rows driver.Rows, err error) {
	defer c.watch(ctx, query).done(&err)
	stmt, err := c.prepared(ctx, query, args)
	switch {
	case err != nil:
		return nil, err
	case stmt != nil:
		return stmt.QueryContext(ctx, args)
	case c.needsTransaction(args):
		return c.queryAlone(ctx, query, args)
	}
	return c.pqConn.QueryContext(ctx, query, args)
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	defer c.watch(ctx, query).done(&err)
	stmt, err := c.prepared(ctx, query, args)
	switch {
	case err != nil:
		return nil, err
	case stmt != nil:
		return stmt.ExecContext(ctx, args)
	case c.needsTransaction(args):
		return c.execAlone(ctx, query, args)
	}
	return c.pqConn.ExecContext(ctx, query, args)
}

// Observer hears of a statement as it starts. What it returns, unless nil,
// hears how the statement ended.
type Observer func(ctx context.Context, query string) func(error)

type observation struct{ end func(error) }

func (c *conn) watch(ctx context.Context, query string) observation {
	if c.options.Observe == nil {
		return observation{}
	}
	return observation{c.options.Observe(ctx, query)}
}

func (o observation) done(err *error) {
	if o.end != nil {
		o.end(*err)
	}
}

// prepared gives the statement for a query, or nil if it should not be kept.
func (c *conn) prepared(ctx context.Context, query string, args []driver.NamedValue) (pqStmt, error) {
	c.statements.Add(1)
	if c.cache == nil || !worthPreparing(ctx, args) {
		return nil, nil
	}
	if stmt, ok := c.cache.Get(query); ok {
		return stmt, nil
	}
	stmt, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	c.cache.Add(query, stmt.(pqStmt))
	return stmt.(pqStmt), nil
}

func worthPreparing(ctx context.Context, args []driver.NamedValue) bool {
	for _, arg := range args {
		if text, ok := arg.Value.(string); ok && len(text) > bulkArgumentBytes {
			return false
		}
	}
	// No one plan suits both a client that owns ten assets and one that owns most.
	if viewer.From(ctx).IsClient() {
		return false
	}
	// With no arguments the text may hold several statements, as a migration does.
	return len(args) > 0 && ctx.Value(planKey{}) == nil
}

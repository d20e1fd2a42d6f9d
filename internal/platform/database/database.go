// Package database opens PostgreSQL for ent, runs transactions and migrations,
// and is the only way to send raw SQL.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"github.com/lib/pq"

	"assettracker/ent"
	_ "assettracker/ent/runtime" // installs the privacy policy and the hooks
)

// Options says how to connect.
type Options struct {
	URL            string
	MaxConnections int
	// PreparedStatements is how many each connection keeps.
	PreparedStatements int
	// Pooled suits a pooler in transaction mode, together with no prepared statements.
	Pooled bool
	// LockTimeout bounds each wait for a lock. With 0 there is no bound.
	LockTimeout time.Duration
	// ReplicaURL and Observe are optional.
	ReplicaURL string
	Observe    Observer
}

// DB is an ent client on a pool of connections, which it shares fairly among
// organizations.
type DB struct {
	*ent.Client
	// Pool is for libraries and health checks. It takes no turn, so keep its
	// statements short. Tenant data goes through ent.
	Pool        *sql.DB
	shares      shares
	lockTimeout time.Duration
	statements  *atomic.Int64
	replica     *replica
}

// Open connects, and fails if the database does not answer. The replica need not.
func Open(ctx context.Context, opts Options) (*DB, error) {
	address, err := ParseURL(opts.URL)
	if err != nil {
		return nil, err
	}
	db := newDB(address, opts)
	if err := db.Pool.PingContext(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("connect to PostgreSQL: %w", err), db.Close())
	}
	if opts.ReplicaURL != "" {
		standby, err := parseAddress(opts.ReplicaURL, pq.TargetSessionAttrsStandby)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("the replica: %w", err), db.Close())
		}
		db.replica = &replica{DB: newDB(standby, opts)}
	}
	return db, nil
}

func newDB(address Address, opts Options) *DB {
	db := &DB{shares: newShares(opts.MaxConnections), lockTimeout: opts.LockTimeout, statements: new(atomic.Int64)}
	db.Pool = sql.OpenDB(connector{address: address, options: opts, statements: db.statements})
	db.Pool.SetMaxOpenConns(opts.MaxConnections)
	db.Pool.SetMaxIdleConns(opts.MaxConnections)
	db.Pool.SetConnMaxIdleTime(5 * time.Minute)
	db.Client = ent.NewClient(ent.Driver(sharedDriver{Driver: entsql.OpenDB(dialect.Postgres, db.Pool), db: db}))
	return db
}

// Close ends every connection.
func (db *DB) Close() error {
	if db.replica != nil {
		return errors.Join(db.replica.Close(), db.Client.Close())
	}
	return db.Client.Close()
}

// Statements counts the statements sent so far.
func (db *DB) Statements() int64 { return db.statements.Load() }

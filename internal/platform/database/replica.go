package database

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"
)

const (
	// replicaPatience is how long a report waits for the replica to catch up.
	replicaPatience = time.Second
	replicaPoll     = 10 * time.Millisecond
	// replicaRest is how long a replica that failed a report is left alone.
	replicaRest = 10 * time.Second
)

// identity tells one database from any other, and is the same on its replicas.
const identity = "(SELECT system_identifier FROM pg_control_system()) || '/' || current_database()"

// logPosition also works on a primary that has become a standby.
const logPosition = "CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() ELSE pg_current_wal_lsn() END"

type replica struct {
	*DB
	// restsUntil is in Unix nanoseconds.
	restsUntil atomic.Int64
	reads      atomic.Int64
}

// Report is Read for long work, such as a report or an export. It runs on the
// replica, if there is one that has everything committed so far, and otherwise
// on the primary. So its answer is never stale.
func (db *DB) Report(ctx context.Context, fn func(context.Context, *Tx) error) error {
	r := db.replica
	if r == nil || time.Now().UnixNano() < r.restsUntil.Load() {
		return db.Read(ctx, fn)
	}
	var source, position string
	if err := db.Pool.QueryRowContext(ctx, "SELECT "+identity+", "+logPosition).Scan(&source, &position); err != nil {
		return err
	}
	if err := r.await(ctx, source, position); err != nil {
		if ctx.Err() == nil {
			slog.WarnContext(ctx, "the replica is passed over", "for", replicaRest.String(), "error", err)
			r.restsUntil.Store(time.Now().Add(replicaRest).UnixNano())
		}
		return db.Read(ctx, fn)
	}
	r.reads.Add(1)
	return r.Read(ctx, fn)
}

// await returns once the replica has replayed the primary's log up to a position.
func (r *replica) await(ctx context.Context, source, position string) error {
	deadline := time.Now().Add(replicaPatience)
	ctx, cancel := context.WithDeadline(ctx, deadline.Add(cancelGrace))
	defer cancel()
	for ; time.Now().Before(deadline); time.Sleep(replicaPoll) {
		var caughtUp sql.NullBool
		err := r.Pool.QueryRowContext(ctx, "SELECT pg_last_wal_replay_lsn() >= $1 WHERE pg_is_in_recovery() AND "+identity+" = $2",
			position, source).Scan(&caughtUp)
		if errors.Is(err, sql.ErrNoRows) {
			return errors.New("it is not a streaming replica of this database")
		} else if err != nil || caughtUp.Bool {
			return err
		}
	}
	return errors.New("it lags behind the primary")
}

// ReplicaReads counts the calls of Report that the replica has served.
func (db *DB) ReplicaReads() int64 {
	if db.replica == nil {
		return 0
	}
	return db.replica.reads.Load()
}

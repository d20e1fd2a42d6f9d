package database

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"assettracker/ent"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/request"
	"assettracker/internal/platform/viewer"
)

// Tx is an ent client bound to one transaction.
type Tx struct {
	*ent.Client
	// Now is the transaction's one "now".
	Now         time.Time
	db          *DB
	tx          *ent.Tx
	afterCommit []func(context.Context)
}

// SQL is the transaction for a library that must write inside it.
func (tx *Tx) SQL() *sql.Tx { return tx.tx.SQL() }

// AfterCommit queues an effect, which never runs if the transaction rolls back.
func (tx *Tx) AfterCommit(effect func(context.Context)) {
	tx.afterCommit = append(tx.afterCommit, effect)
}

// Do runs fn in a READ COMMITTED transaction, which commits unless fn fails or
// panics. Every write belongs in one, since it also tells the audit log who is acting.
func (db *DB) Do(ctx context.Context, fn func(context.Context, *Tx) error) error {
	return db.run(ctx, nil, func(ctx context.Context, tx *Tx) error {
		if err := tx.configure(ctx); err != nil {
			return err
		}
		return fn(ctx, tx)
	})
}

// InTx is Do for work that has a result.
func InTx[T any](ctx context.Context, db *DB, fn func(context.Context, *Tx) (T, error)) (result T, err error) {
	var got T
	err = db.Do(ctx, func(ctx context.Context, tx *Tx) (err error) {
		got, err = fn(ctx, tx)
		return err
	})
	if err != nil {
		return result, err
	}
	return got, nil
}

// Read runs fn on one unchanging view of the database.
func (db *DB) Read(ctx context.Context, fn func(context.Context, *Tx) error) error {
	return db.run(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}, fn)
}

func (db *DB) run(ctx context.Context, opts *sql.TxOptions, fn func(context.Context, *Tx) error) (err error) {
	purpose := writing
	if opts != nil && opts.ReadOnly {
		purpose = reading
	}
	turn, err := db.take(ctx, purpose)
	if err != nil {
		return err
	}
	defer turn.end()
	entTx, err := db.BeginTx(ctx, opts)
	if err != nil {
		return err
	}
	defer func() {
		_ = entTx.Rollback()
		// database/sql rolls back when ctx ends, and then reports only that it has.
		if errors.Is(err, sql.ErrTxDone) && ctx.Err() != nil {
			err = ctx.Err()
		}
	}()
	tx := &Tx{Client: entTx.Client(), Now: clock.Now(ctx), db: db, tx: entTx}
	if err := fn(context.WithValue(clock.Freeze(ctx, tx.Now), txKey{}, tx), tx); err != nil {
		return err
	}
	if err := entTx.Commit(); err != nil {
		return err
	}
	turn.end() // An effect may need a connection of its own.
	for _, effect := range tx.afterCommit {
		effect(context.WithoutCancel(ctx))
	}
	return nil
}

type txKey struct{}

// InTransaction reports whether ctx is the one that a transaction handed out.
func InTransaction(ctx context.Context) bool { return ctx.Value(txKey{}) != nil }

// For is the client to read with under ctx: its transaction's, if it has one.
// Taking a second connection inside a transaction could wait for ever on a full pool.
func (db *DB) For(ctx context.Context) *ent.Client {
	if tx, ok := ctx.Value(txKey{}).(*Tx); ok {
		return tx.Client
	}
	return db.Client
}

// ErrUndo, returned inside Attempt, undoes the attempt without failing.
var ErrUndo = errors.New("undo the attempt")

// Attempt runs fn under a savepoint. If fn fails, its writes and queued effects
// are undone and the transaction can go on.
func (tx *Tx) Attempt(ctx context.Context, fn func() error) error {
	if _, err := tx.ExecContext(ctx, "SAVEPOINT attempt"); err != nil {
		return err
	}
	effects := len(tx.afterCommit)
	failure := fn()
	end := "RELEASE attempt"
	if failure != nil {
		end = "ROLLBACK TO attempt; " + end
		tx.afterCommit = tx.afterCommit[:effects]
	}
	_, err := tx.ExecContext(ctx, end)
	if failure != nil && !errors.Is(failure, ErrUndo) {
		return failure
	}
	return err
}

// configure leaves what the audit_row trigger records of the caller, and bounds
// the waits for locks.
func (tx *Tx) configure(ctx context.Context) error {
	info := request.From(ctx)
	actor := struct {
		Now          time.Time `json:"now"`
		Organization int64     `json:"organization,omitempty"`
		User         int64     `json:"user,omitempty"`
		Token        string    `json:"token,omitempty"`
		IP           string    `json:"ip,omitempty"`
		Request      string    `json:"request,omitempty"`
	}{Now: tx.Now, IP: info.IP, Request: info.ID}
	if v := viewer.From(ctx); v != nil {
		actor.Organization, actor.User, actor.Token = v.OrganizationID, v.UserID, v.TokenName
	}
	text, err := json.Marshal(actor)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "SELECT set_config('tracker.actor', $1, true), set_config('lock_timeout', $2, true)",
		string(text), milliseconds(tx.db.lockTimeoutUnder(ctx)))
	return err
}

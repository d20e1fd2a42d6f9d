package database

import (
	"context"
	"database/sql"
	"math"

	"assettracker/internal/platform/quota"
	"assettracker/internal/platform/viewer"
)

// tenant is who a connection counts against. An organization's background work
// counts apart from its requests, so that neither queues behind the other.
// Callers who are not signed in count as organization 0.
type tenant struct {
	organization int64
	background   bool
}

type (
	backgroundKey   struct{}
	organizationKey struct{}
)

// InBackground marks the work under ctx as a job, an import or the like.
func InBackground(ctx context.Context) context.Context {
	return context.WithValue(ctx, backgroundKey{}, true)
}

// OnBehalfOf counts work that has no viewer yet against an organization's share
// of the connections. It gives no access to anything.
func OnBehalfOf(ctx context.Context, organization int64) context.Context {
	return context.WithValue(ctx, organizationKey{}, organization)
}

func tenantOf(ctx context.Context) tenant {
	t := tenant{background: ctx.Value(backgroundKey{}) != nil}
	if v := viewer.From(ctx); v != nil {
		t.organization = v.OrganizationID
	} else {
		t.organization, _ = ctx.Value(organizationKey{}).(int64)
	}
	return t
}

// shares stands before the pool, whose own queue knows no organizations.
type shares struct {
	connections *quota.Fair[tenant]
	// writers keeps transactions that wait for locks from taking the whole of
	// their own organization's share, so that its reads go on.
	writers *quota.Fair[tenant]
}

// With this many free, no three tenants can take the last connection.
const maxHeadroom = 4

func newShares(poolSize int) shares {
	if poolSize <= 0 {
		poolSize = math.MaxInt32 // To database/sql, that is no limit.
	}
	shared := poolSize
	if poolSize >= 4 {
		// One is kept for what takes no share: readiness, the job queue's own
		// statements, and finding out who is calling.
		shared--
	}
	headroom := min(max(poolSize/4, 1), maxHeadroom)
	most := max(shared-headroom, 1)
	return shares{
		connections: quota.NewFair[tenant](shared, headroom),
		writers:     quota.NewFair[tenant](shared, headroom+most/5),
	}
}

// turn is the right to one connection. The zero turn took no share.
type turn struct {
	of     *shares
	tenant tenant
	writes bool
}

// access is what a turn is for.
type access int

const (
	reading access = iota
	writing
)

// take waits for a turn at a connection. End it once the connection is back.
func (db *DB) take(ctx context.Context, purpose access) (turn, error) {
	t := turn{of: &db.shares, tenant: tenantOf(ctx), writes: purpose == writing}
	if tx, ok := ctx.Value(txKey{}).(*Tx); ok && tx.db == db {
		// It holds a turn already, and might be waiting for itself.
		return turn{}, nil
	}
	if t.tenant == (tenant{}) && !t.writes {
		// These find out who is calling, for everybody. They are by index and wait for no row.
		return turn{}, nil
	}
	if t.writes {
		if err := t.of.writers.Acquire(ctx, t.tenant); err != nil {
			return turn{}, err
		}
	}
	if err := t.of.connections.Acquire(ctx, t.tenant); err != nil {
		if t.writes {
			t.of.writers.Release(t.tenant)
		}
		return turn{}, err
	}
	return t, nil
}

// end may be called again.
func (t *turn) end() {
	if t.of == nil {
		return
	}
	t.of.connections.Release(t.tenant)
	if t.writes {
		t.of.writers.Release(t.tenant)
	}
	t.of = nil
}

// handOver gives the turn to a new holder, who must end it.
func (t *turn) handOver() turn {
	handed := *t
	t.of = nil
	return handed
}

// Stats is the pool's, with the waits for a turn among its own.
func (db *DB) Stats() sql.DBStats {
	stats := db.Pool.Stats()
	for _, waits := range []quota.Stats{db.shares.connections.Stats(), db.shares.writers.Stats()} {
		stats.WaitCount += waits.WaitCount
		stats.WaitDuration += waits.WaitDuration
	}
	return stats
}

// Waiting counts the statements and transactions that now wait for a turn.
func (db *DB) Waiting() int {
	return db.shares.connections.Stats().Waiting + db.shares.writers.Stats().Waiting
}

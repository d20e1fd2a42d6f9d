//go:build unix

package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	waitingEdits = 30
	slowSearches = 22
	// watchLength is within the time for which an edit waits for its lock.
	watchLength = 3 * time.Second
	// stalled is far above what a busy machine adds, and far below a wait for a connection.
	stalled = time.Second
)

// neighbours has the still organization press on a server, first directly and
// then behind PgBouncer, while the busy one reads and a load balancer asks.
func neighbours(ctx context.Context, s *site) error {
	pooled, err := s.startPooler(ctx)
	if err != nil {
		return err
	}
	results := table{{"Server", "The other organization", "Reads", "Median", "Slowest", "Slowest `/readyz`"}}
	defer results.print()
	for _, arrangement := range []struct {
		name string
		env  []string
	}{
		{"Direct", nil},
		// The pooler's own pool is no smaller than the server's, as the manual asks.
		{"PgBouncer", []string{"DATABASE_URL=" + pooled, "TRACKER_DIRECT_DATABASE_URL=" + s.relay.URL, "TRACKER_PREPARED_STATEMENTS=0", "TRACKER_MAX_CONNECTIONS=6"}},
	} {
		n, err := newNeighbourhood(ctx, s, arrangement.name, arrangement.env)
		if err != nil {
			return err
		}
		for _, p := range []pressure{
			{"Is idle", func(_ context.Context, watch func() error) error { return watch() }},
			{fmt.Sprintf("Has its rows locked, and %d edits waiting", waitingEdits), n.lockedEdits},
			{fmt.Sprintf("Keeps %d one-letter searches running", slowSearches), n.searches},
		} {
			err := p.during(ctx, func() error {
				seen, err := n.watch(ctx)
				results.add(arrangement.name, p.name, seen.reads, seen.median, seen.slowest, seen.slowestReady)
				return err
			})
			if err != nil {
				return fmt.Errorf("%s: %s: %w", arrangement.name, p.name, err)
			}
		}
		if err := n.server.stop(os.Interrupt); err != nil {
			return err
		}
	}
	return nil
}

// pressure is what one organization does while the other is watched.
type pressure struct {
	name   string
	during func(ctx context.Context, watch func() error) error
}

type neighbourhood struct {
	site          *site
	server        *server
	noisy, reader caller
}

func newNeighbourhood(ctx context.Context, s *site, name string, env []string) (_ *neighbourhood, err error) {
	n := &neighbourhood{site: s}
	if n.server, err = s.serve(ctx, name, env...); err != nil {
		return nil, err
	}
	if n.noisy, err = signIn(ctx, n.server.url, stillAdmin, s.password); err != nil {
		return nil, err
	}
	n.reader, err = signIn(ctx, n.server.url, busyAdmin, s.password)
	return n, err
}

// lockedEdits holds the locks until an edit has been told to try again. The
// rest must then be told the same or succeed, and none may be half made.
func (n *neighbourhood) lockedEdits(ctx context.Context, watch func() error) error {
	page, err := call[struct{ Nodes []record }](ctx, n.noisy, `query($n: Int) { it: assets(first: $n) { nodes { id } } }`, vars{"n": waitingEdits})
	if err != nil {
		return err
	}
	holder, err := n.site.db.Pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = holder.Rollback() }()
	if _, err := holder.ExecContext(ctx, "SELECT FROM assets WHERE organization_id = (SELECT organization_id FROM users WHERE email = $1) FOR UPDATE", stillAdmin); err != nil {
		return err
	}
	note := rand.Text()
	var edits errgroup.Group
	var refused atomic.Int64
	for _, asset := range page.Nodes {
		edits.Go(func() error {
			_, err := call[record](ctx, n.noisy, `mutation($id: ID!, $note: String) { it: updateAsset(id: $id, input: {notes: $note}) { id } }`, vars{"id": asset.ID, "note": note})
			if errors.Is(err, errUnavailable) {
				refused.Add(1)
				return nil
			}
			return err
		})
	}
	err = until(ctx, "the edits to wait", func() bool {
		blocked, err := n.site.count(ctx, "SELECT count(*) FROM "+serverSessions+" AND wait_event_type = 'Lock'")
		return err == nil && blocked > 1
	})
	if err == nil {
		err = watch()
	}
	if err == nil {
		err = until(ctx, "an edit to give up", func() bool { return refused.Load() > 0 })
	}
	if err := errors.Join(err, holder.Rollback(), edits.Wait()); err != nil {
		return err
	}
	made, err := n.site.count(ctx, "SELECT count(*) FROM assets WHERE notes = $1", note)
	if err == nil && made != waitingEdits-int(refused.Load()) {
		err = fmt.Errorf("%d edits were refused, and yet %d were made", refused.Load(), made)
	}
	return err
}

// searches are too short for the index, so each reads all the organization's assets.
func (n *neighbourhood) searches(ctx context.Context, watch func() error) error {
	var done atomic.Bool
	var searchers errgroup.Group
	for range slowSearches {
		searchers.Go(func() (err error) {
			for err == nil && !done.Load() {
				_, err = call[struct{}](ctx, n.noisy, `{ it: assets(filter: {search: "§"}) { totalCount nodes { id } } }`, nil)
			}
			return err
		})
	}
	err := watch()
	done.Store(true)
	return errors.Join(err, searchers.Wait())
}

type timings struct {
	reads                         int
	median, slowest, slowestReady time.Duration
}

// watch reads and asks for readiness in turn, and fails if either is held up.
func (n *neighbourhood) watch(ctx context.Context) (seen timings, err error) {
	const precision = 100 * time.Microsecond
	var reads []time.Duration
	for end := time.Now().Add(watchLength); time.Now().Before(end) && rest(ctx, 10*time.Millisecond); {
		began := time.Now()
		if _, err := call[struct{}](ctx, n.reader, `{ it: assets { totalCount nodes { id } } }`, nil); err != nil {
			return seen, err
		}
		reads = append(reads, time.Since(began).Round(precision))
		began = time.Now()
		if !n.server.isReady(ctx) {
			return seen, errors.New("the server was not ready")
		}
		seen.slowestReady = max(seen.slowestReady, time.Since(began).Round(precision))
	}
	if ctx.Err() != nil {
		return seen, ctx.Err()
	}
	slices.Sort(reads)
	seen.reads, seen.median, seen.slowest = len(reads), reads[len(reads)/2], slices.Max(reads)
	if seen.slowest > stalled {
		return seen, fmt.Errorf("a read took %s", seen.slowest)
	}
	return seen, nil
}

package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
)

// maxPeriod must be shorter than finished jobs are kept, since a cycle's own
// row is what stops it from running twice.
const maxPeriod = 24 * time.Hour

// Every runs work once in each period, however many servers there are, with no
// viewer. Periods are counted from midnight UTC. A server that starts runs the
// present cycle if none has; earlier ones are skipped.
func (q *Queue) Every(name string, period time.Duration, work func(context.Context) error) {
	q.schedule(name, period, func(ctx context.Context, _ envelope) error { return work(ctx) })
}

// EveryAcrossTenants is Every with system access.
func (q *Queue) EveryAcrossTenants(name string, period time.Duration, work func(context.Context) error) {
	q.Every(name, period, func(ctx context.Context) error { return work(viewer.System(ctx)) })
}

// EveryOrganization is Every with each organization in turn as the viewer.
// Each visit is a job of its own, so one that fails holds up no other.
func (q *Queue) EveryOrganization(name string, period time.Duration, work func(context.Context) error) {
	q.schedule(name, period, func(ctx context.Context, e envelope) error {
		if e.Organization == 0 {
			return q.visitAll(ctx, e)
		}
		return work(ctx)
	})
}

// RunNow does a periodic job's work for one organization, in this goroutine.
func (q *Queue) RunNow(ctx context.Context, name string, organization int64) error {
	return q.perform(ctx, envelope{Name: name, Organization: organization})
}

func (q *Queue) schedule(name string, period time.Duration, handle handler) {
	if period < time.Second || period > maxPeriod {
		panic(fmt.Sprintf("the period of %s must be from 1s to %s", name, maxPeriod))
	}
	q.register(name, handle)
	q.periodic = append(q.periodic, river.NewPeriodicJob(cycles(period), func() (river.JobArgs, *river.InsertOpts) {
		// River may call this up to 100 ms before the cycle begins.
		return envelope{Name: name, Cycle: time.Now().UTC().Add(250 * time.Millisecond).Truncate(period)}, oncePerCycle()
	}, &river.PeriodicJobOpts{RunOnStart: true}))
}

// cycles is a schedule that every server works out alike, whenever it started.
type cycles time.Duration

// Next implements river.PeriodicSchedule.
func (c cycles) Next(after time.Time) time.Time {
	return after.Truncate(time.Duration(c)).Add(time.Duration(c))
}

// Few attempts are enough, as the next cycle is one more.
func oncePerCycle() *river.InsertOpts {
	return &river.InsertOpts{MaxAttempts: 3, UniqueOpts: river.UniqueOpts{ByArgs: true}}
}

func (q *Queue) visitAll(ctx context.Context, cycle envelope) error {
	return q.db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
		organizations, err := tx.Organization.Query().IDs(viewer.System(ctx))
		if err != nil {
			return err
		}
		visits := make([]river.InsertManyParams, len(organizations))
		for i, organization := range organizations {
			cycle.Organization = organization
			visits[i] = river.InsertManyParams{Args: cycle, InsertOpts: oncePerCycle()}
		}
		return q.insert(ctx, tx, visits)
	})
}

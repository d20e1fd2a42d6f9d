package jobs

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"

	"assettracker/internal/platform/database"
	"assettracker/internal/platform/request"
	"assettracker/internal/platform/viewer"
)

const (
	workers = 16
	timeout = 5 * time.Minute
	// grace is how long running jobs may go on after Run is told to stop.
	grace = 10 * time.Second
)

// Options tune Run. The zero value suits a server.
type Options struct {
	// Interval is how often to look for jobs. Zero means once a second.
	Interval time.Duration
	// NoSchedule starts no cycle of a periodic job.
	NoSchedule bool
}

// Run works through jobs until ctx ends, and then lets those under way finish.
// It never uses LISTEN or a session's lock, and so works through a transaction pooler.
func (q *Queue) Run(ctx context.Context, opts Options) error {
	interval, periodic := cmp.Or(opts.Interval, time.Second), q.periodic
	if opts.NoSchedule {
		periodic = nil
	}
	shares := newShares()
	all := river.NewWorkers()
	river.AddWorker(all, river.WorkFunc(func(ctx context.Context, job *river.Job[envelope]) error {
		if !shares.take(job.Args.Organization) {
			return river.JobSnooze(interval)
		}
		defer shares.giveBack(job.Args.Organization)
		ctx = request.With(ctx, request.Info{ID: fmt.Sprintf("job-%d", job.ID)})
		err := q.perform(ctx, job.Args)
		if database.IsLockTimeout(err) {
			// This frees the worker and its connection, and spends no attempt.
			slog.WarnContext(ctx, "job put off by a lock", "job", job.Args.Name, "organization", job.Args.Organization)
			return river.JobSnooze(interval)
		}
		if err != nil {
			slog.ErrorContext(ctx, "job failed", "job", job.Args.Name, "organization", job.Args.Organization,
				"attempt", job.Attempt, "of", job.MaxAttempts, "error", err)
		}
		return err
	}))
	client, err := river.NewClient(riverdatabasesql.New(q.db.Pool), &river.Config{
		Queues:                      map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: workers}},
		Workers:                     all,
		PeriodicJobs:                periodic,
		PollOnly:                    true,
		FetchPollInterval:           interval,
		FetchCooldown:               min(interval, 20*time.Millisecond),
		JobTimeout:                  timeout,
		RescueStuckJobsAfter:        timeout + time.Minute,
		SoftStopTimeout:             grace,
		CompletedJobRetentionPeriod: maxPeriod + time.Hour,
		ReindexerIndexNames:         []string{}, // See KeepIndexes.
		Logger:                      riverLog(),
	})
	if err == nil {
		err = client.Start(ctx)
	}
	switch {
	case err == nil:
		<-client.Stopped()
	case ctx.Err() == nil:
		return fmt.Errorf("start the job queue: %w", cmp.Or(q.db.CheckWritable(ctx), err))
	}
	return nil
}

func (q *Queue) perform(ctx context.Context, e envelope) error {
	handle := q.handlers[e.Name]
	if handle == nil {
		// During an upgrade, a newer server may take the next attempt.
		return fmt.Errorf("this server knows no job named %q", e.Name)
	}
	ctx = database.InBackground(ctx)
	if e.Organization == 0 {
		return handle(viewer.With(ctx, nil), e)
	}
	v := &viewer.Viewer{OrganizationID: e.Organization, Name: "System", Permissions: q.permissions}
	ctx = viewer.With(ctx, v)
	organization, err := q.db.Organization.Query().Only(ctx)
	if err != nil {
		return err
	}
	v.CatalogVersion = organization.CatalogVersion
	if v.TimeZone, err = time.LoadLocation(organization.TimeZone); err != nil {
		return err
	}
	return handle(ctx, e)
}

// riverLog keeps River's warnings and errors, and drops its running commentary.
func riverLog() *slog.Logger { return slog.New(warningsOnly{slog.Default().Handler()}) }

type warningsOnly struct{ slog.Handler }

// Enabled implements slog.Handler.
func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

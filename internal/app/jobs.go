package app

import (
	"context"

	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/jobs"
	"assettracker/internal/platform/live"
)

// JobConfig is the settings of background jobs.
type JobConfig struct {
	RunJobs string `env:"TRACKER_JOBS" name:"jobs" default:"on" enum:"on,off" help:"off leaves background jobs to workers and other servers."`
	// JobOptions is for tests, and no flag sets it.
	JobOptions jobs.Options `kong:"-"`
}

// Work runs background jobs until ctx ends.
func (a *App) Work(ctx context.Context) error { return a.Jobs.Run(ctx, a.Config.JobOptions) }

// wireMessaging makes what modules tell of their changes through.
func (a *App) wireMessaging() (err error) {
	if a.Jobs, err = jobs.New(a.DB, permission.Admin); err != nil {
		return err
	}
	a.Jobs.KeepIndexes(a.Config.DirectDatabaseURL)
	if a.Config.RunJobs == "on" {
		a.background = append(a.background, a.Work)
	}
	a.Hub = live.NewHub(a.DB, a.Config.DirectDatabaseURL)
	a.closers = append(a.closers, func() error { a.Hub.Close(); return nil })
	mailOptions, err := a.Config.mailOptions()
	if err != nil {
		return err
	}
	a.Notification = notification.New(a.DB, a.Keyring, a.Jobs, a.Hub, mailOptions)
	return nil
}

// Package app reads the settings and wires the modules together.
package app

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"

	"assettracker/graph"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/jobs"
	"assettracker/internal/platform/live"
	"assettracker/internal/platform/localpg"
	"assettracker/internal/platform/signing"
	"assettracker/internal/platform/telemetry"
)

// App is the product, open on a migrated database.
type App struct {
	graph.Services
	// Config has its defaults worked out: the data directory and both database
	// addresses are never empty.
	Config  Config
	Keyring *signing.Keyring
	Jobs    *jobs.Queue
	Hub     *live.Hub

	telemetry *telemetry.Telemetry
	// background is what runs beside the HTTP server, until its context ends.
	background []func(context.Context) error
	// closers run last first.
	closers []func() error
}

// Open starts the private database if need be, migrates and wires the modules.
// It starts no background work. Call Close when done.
func Open(ctx context.Context, cfg Config) (*App, error) {
	return open(ctx, cfg, (*App).openKeyring, (*App).openTelemetry, (*App).findDatabase, (*App).migrate, (*App).openDatabase,
		(*App).wire, (*App).schedulePruning)
}

// Migrate brings the database up to this program's version, and does no more.
func Migrate(ctx context.Context, cfg Config) error {
	a, err := open(ctx, cfg, (*App).findDatabase, (*App).migrate)
	if err != nil {
		return err
	}
	return a.Close()
}

// open takes just the steps that a command needs.
func open(ctx context.Context, cfg Config, steps ...func(*App, context.Context) error) (*App, error) {
	a := &App{Config: cfg}
	for _, step := range slices.Insert(steps, 0, (*App).findDataDir) {
		if err := step(a, ctx); err != nil {
			return nil, errors.Join(err, a.Close())
		}
	}
	return a, nil
}

// Close releases everything that Open took.
func (a *App) Close() (err error) {
	for _, closer := range slices.Backward(a.closers) {
		err = errors.Join(err, closer())
	}
	a.closers = nil
	return err
}

func (a *App) findDataDir(context.Context) (err error) {
	if a.Config.DataDir == "" {
		a.Config.DataDir, err = localpg.DefaultDataDir()
	}
	return err
}

func (a *App) findDatabase(ctx context.Context) error {
	cfg := &a.Config
	if cfg.DatabaseURL == "" {
		private, err := localpg.Start(ctx, localpg.Options{Dir: cfg.DataDir, Log: slog.Default()})
		if err != nil {
			return err
		}
		a.closers = append(a.closers, private.Stop)
		cfg.DatabaseURL = private.URL()
	}
	cfg.DirectDatabaseURL = cmp.Or(cfg.DirectDatabaseURL, cfg.DatabaseURL)
	return nil
}

func (a *App) openDatabase(ctx context.Context) (err error) {
	cfg := &a.Config
	a.DB, err = database.Open(ctx, database.Options{
		URL: cfg.DatabaseURL, ReplicaURL: cfg.ReplicaDatabaseURL, MaxConnections: cfg.MaxConnections,
		PreparedStatements: cfg.PreparedStatements, Pooled: cfg.PreparedStatements == 0,
		LockTimeout: cfg.Limits.LockTimeout, Observe: a.telemetry.Statements(),
	})
	if err == nil {
		a.closers = append(a.closers, a.DB.Close)
	}
	return err
}

func (a *App) migrate(ctx context.Context) error {
	db, err := database.Open(ctx, database.Options{URL: a.Config.DirectDatabaseURL, MaxConnections: 4})
	if err != nil {
		return err
	}
	return errors.Join(db.Migrate(ctx), db.Close())
}

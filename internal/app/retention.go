package app

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"assettracker/internal/platform/retention"
)

// RetentionConfig is how long the logs are kept.
type RetentionConfig struct {
	Prune          string `env:"TRACKER_PRUNE" default:"on" enum:"on,off" help:"off leaves pruning to the prune command."`
	RequestLogDays int    `env:"TRACKER_REQUEST_LOG_DAYS" default:"90" help:"Days to keep the request log."`
	AuditLogDays   int    `env:"TRACKER_AUDIT_LOG_DAYS" default:"2557" help:"Days to keep the audit log and the log of sign-in attempts. The default is seven years."`
}

// PruneJob applies RetentionRules once a day.
const PruneJob = "retention.prune"

// Far past this, the cut-off would be no date that PostgreSQL can read.
const maxRetentionDays = 36_500

// RetentionRules is all that pruning deletes. Asset history is never among it.
func (a *App) RetentionRules() []retention.Rule {
	cfg := a.Config
	return []retention.Rule{
		retention.Table("request log lines", "request_log", "occurred_at", cfg.RequestLogDays),
		retention.Table("audit log entries", "audit_log_entries", "occurred_at", cfg.AuditLogDays),
		retention.Table("sign-in attempts", "login_audits", "occurred_at", cfg.AuditLogDays),
		a.Documents.Retention(),
	}
}

func (a *App) schedulePruning(context.Context) error {
	cfg := a.Config
	if min(cfg.RequestLogDays, cfg.AuditLogDays) < 1 || max(cfg.RequestLogDays, cfg.AuditLogDays) > maxRetentionDays {
		return errors.New("a retention period must be from 1 to 36500 days (TRACKER_REQUEST_LOG_DAYS, TRACKER_AUDIT_LOG_DAYS)")
	}
	// Even when it is off, since another server may have queued the job.
	a.Jobs.EveryAcrossTenants(PruneJob, 24*time.Hour, a.prune)
	return nil
}

func (a *App) prune(ctx context.Context) error {
	if a.Config.Prune == "off" {
		return nil
	}
	outcomes, err := retention.Apply(ctx, a.DB, a.RetentionRules(), false)
	for _, outcome := range outcomes {
		if outcome.Count > 0 {
			slog.InfoContext(ctx, "pruned", "what", outcome.Name, "before", outcome.Before, "count", outcome.Count)
		}
	}
	return err
}

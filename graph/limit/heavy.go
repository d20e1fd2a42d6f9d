package limit

import (
	"context"
	"errors"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/quota"
	"assettracker/internal/platform/viewer"
)

// A root field is heavy if it gives one of heavyTypes or the rows of a report,
// or is one of heavyFields.
var (
	heavyTypes  = map[string]bool{"ImportResult": true, "BulkResult": true}
	heavyFields = map[string]bool{
		"reportSummary": true, "assetDays": true, "generateWorkOrders": true, "createAuditAssignment": true,
		"submitAuditResult": true, "submitAuditFile": true, "reviewAuditLines": true, "reviewAuditResult": true,
	}
)

func isHeavy(field *ast.FieldDefinition) bool {
	return heavyTypes[field.Type.Name()] || strings.HasSuffix(field.Type.Name(), "RowConnection") || heavyFields[field.Name]
}

type heavyKey struct{}

// BeginHeavy waits for the tenant's turn at work that holds a connection or
// much memory for long. The rest of the request runs under the context that it
// gives, and takes no second turn. Call end when done, even after an error.
func (l *Limits) BeginHeavy(ctx context.Context) (_ context.Context, end func(), _ error) {
	if inHeavy(ctx) {
		return ctx, func() {}, nil
	}
	release, err := l.heavy.Take(ctx, tenantOf(ctx), l.HeavyWait)
	if err != nil {
		return ctx, func() {}, l.explainBusy(err)
	}
	ctx = database.WithLockTimeout(database.InBackground(ctx), l.HeavyLockTimeout)
	ctx, cancel := context.WithTimeoutCause(context.WithValue(ctx, heavyKey{}, true), l.HeavyTimeout,
		apperr.New(apperr.Unavailable, "The job passed the time limit of %s (TRACKER_HEAVY_TIMEOUT).", l.HeavyTimeout))
	return ctx, func() { cancel(); release() }, nil
}

// tenantOf takes all who are not signed in for one tenant.
func tenantOf(ctx context.Context) int64 {
	if v := viewer.From(ctx); v != nil {
		return v.OrganizationID
	}
	return 0
}

func inHeavy(ctx context.Context) bool { return ctx.Value(heavyKey{}) != nil }

func (l *Limits) explainBusy(err error) error {
	switch {
	case errors.Is(err, quota.ErrOwnSlotsTaken):
		return apperr.New(apperr.RateLimited, "An organization may run %d imports, exports, reports or batches at once (TRACKER_HEAVY_JOBS_PER_TENANT). Try again when one has finished.", l.HeavyJobsPerTenant)
	case errors.Is(err, quota.ErrAllSlotsTaken):
		return apperr.New(apperr.RateLimited, "The server runs %d imports, exports, reports or batches at once (TRACKER_HEAVY_JOBS). Try again shortly.", l.HeavyJobs)
	}
	return err
}

package audit

import (
	"context"
	"fmt"
	"time"

	"github.com/lib/pq"

	"assettracker/ent/auditresultline"
	"assettracker/internal/platform/database"
)

// An asset keeps its place in the records while it is on a truck, on loan or at a
// vendor's. An auditor cannot find it there, and its own workflow says if it is lost.
const whereaboutsSQL = `
	WITH sought AS (SELECT * FROM unnest($2::bigint[], $3::timestamptz[]) WITH ORDINALITY l(asset, since, n))
	SELECT n - 1, CASE WHEN t.status = 'in_transit' THEN 'in transit' ELSE 'recalled' END, t.code FROM sought
		JOIN transfer_lines l ON l.organization_id = $1 AND l.asset_id = asset
		JOIN transfers t ON t.organization_id = $1 AND t.id = l.transfer_id
		WHERE t.status = 'in_transit' OR t.recalled_at > since
	UNION ALL
	SELECT n - 1, 'on loan', c.code FROM sought
		JOIN check_outs c ON c.organization_id = $1 AND c.asset_id = asset AND c.status = 'active'
	UNION ALL
	SELECT n - 1, 'with a vendor', o.code FROM sought
		JOIN work_orders o ON o.organization_id = $1 AND o.asset_id = asset
		WHERE o.status IN ('in_progress', 'on_hold') AND o.assigned_vendor_id IS NOT NULL`

var whereaboutsWords = map[string]string{
	"in transit":    "It is in transit with %s.",
	"recalled":      "It was in transit with %s, which has been recalled since the audit was assigned.",
	"on loan":       "It is checked out under %s.",
	"with a vendor": "A vendor is working on it under %s.",
}

func (s *Service) readWhereabouts(ctx context.Context, all []*dossier) error {
	dossiers, keys := those(all, func(d *dossier) bool { return d.line.Outcome == auditresultline.OutcomeNotFound })
	if dossiers == nil {
		return nil
	}
	return database.Each(database.PlanEachTime(ctx), s.db.For(ctx), func(row database.Row) error {
		var i int
		var away, code string
		if err := row.Scan(&i, &away, &code); err != nil {
			return err
		}
		dossiers[i].whereabouts = fmt.Sprintf(whereaboutsWords[away], code)
		return nil
	}, whereaboutsSQL, pq.Array(keys), pq.Array(sinceOf(dossiers)))
}

// A receipt says where an asset is, even before it is written or if it moves nothing.
const arrivalsSQL = `
	SELECT n - 1, t.code FROM unnest($2::bigint[], $3::timestamptz[]) WITH ORDINALITY sought(asset, since, n)
	JOIN transfer_lines l ON l.organization_id = $1 AND l.asset_id = asset
	JOIN transfers t ON t.organization_id = $1 AND t.id = l.transfer_id
	WHERE l.received_status <> 'missing' AND coalesce(l.arrived_at, l.received_at) > since`

func (s *Service) readArrivals(ctx context.Context, all []*dossier) error {
	dossiers, keys := those(all, func(d *dossier) bool {
		return d.line.ObservedWarehouseID != nil || d.line.Outcome == auditresultline.OutcomeNotFound
	})
	if dossiers == nil {
		return nil
	}
	return database.Each(database.PlanEachTime(ctx), s.db.For(ctx), func(row database.Row) error {
		var i int
		var code string
		if err := row.Scan(&i, &code); err != nil {
			return err
		}
		dossiers[i].arrivedWith = code
		return nil
	}, arrivalsSQL, pq.Array(keys), pq.Array(sinceOf(dossiers)))
}

func sinceOf(dossiers []*dossier) []time.Time {
	times := make([]time.Time, len(dossiers))
	for i, d := range dossiers {
		times[i] = d.since
	}
	return times
}

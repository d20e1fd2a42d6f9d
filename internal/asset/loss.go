package asset

import (
	"context"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/platform/database"
)

// An asset that was lost with its loan was in use only for that loan.
const beforeLossSQL = `
	SELECT coalesce((
		SELECT CASE WHEN source = 'check_in' AND previous->>'status' = 'in_use'
			THEN (SELECT previous_status FROM check_outs WHERE organization_id = $1 AND asset_id = l.asset AND 'check_out_' || id = source_ref)
			ELSE previous->>'status' END
		FROM asset_histories
		WHERE organization_id = $1 AND asset_id = l.asset AND snapshot->>'status' = 'lost' AND previous->>'status' <> 'lost'
			AND (l.ref IS NULL OR source_ref IS DISTINCT FROM l.ref)
		ORDER BY version DESC LIMIT 1), 'idle')
	FROM unnest($2::bigint[], $3::text[]) WITH ORDINALITY l(asset, ref, n) ORDER BY n`

// StatusesBeforeLoss gives, in order, the status that each asset had before it
// was last lost, or idle if it always was. ignoredSources, if given, names for
// each asset a record whose own writes do not count.
func StatusesBeforeLoss(ctx context.Context, c *ent.Client, keys []int64, ignoredSources []string) ([]stored.Status, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	return database.Column[stored.Status](ctx, c, beforeLossSQL, pq.Array(keys), pq.Array(ignoredSources))
}

package audit

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/catalog"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/where"
)

// corrections works out a decision for lines that have assets. assignedAt is by
// result, and mode says whether the assets are locked first, as a write needs.
func (s *Service) corrections(ctx context.Context, lines []*ent.AuditResultLine, assignedAt map[int64]time.Time, v *verdict, mode where.Predicate) (map[int64]*Correction, error) {
	assets, err := s.stateOf(ctx, distinct(lines, assetOf), mode)
	if err != nil {
		return nil, err
	}
	dossiers := make([]*dossier, len(lines))
	for i, line := range lines {
		dossiers[i] = &dossier{line: line, asset: assets[*line.AssetID], since: assignedAt[line.ResultID]}
		if line.ScannedAt != nil {
			dossiers[i].since = *line.ScannedAt
		}
	}
	for _, read := range []func(context.Context, []*dossier) error{s.readChanges, s.readLosses, s.readSightings, s.readWhereabouts, s.readArrivals} {
		if err := read(ctx, dossiers); err != nil {
			return nil, err
		}
	}
	r, err := s.rulesFor(ctx, dossiers)
	if err != nil {
		return nil, err
	}
	corrections := make(map[int64]*Correction, len(lines))
	for _, d := range dossiers {
		corrections[d.line.ID] = r.correct(d, v)
	}
	return corrections, nil
}

func assetOf(line *ent.AuditResultLine) *int64 { return line.AssetID }

// those gives the dossiers that pass a test, and the keys of their assets.
func those(dossiers []*dossier, test func(*dossier) bool) (picked []*dossier, keys []int64) {
	for _, d := range dossiers {
		if test(d) {
			picked, keys = append(picked, d), append(keys, d.asset.ID)
		}
	}
	return picked, keys
}

// The sort inside the subquery keeps it a look-up by asset, whatever the statistics say.
const changesSQL = `
	SELECT l.n - 1, h.changed_fields, CASE WHEN h.source_ref = l.ref THEN h.previous END
	FROM unnest($2::bigint[], $3::timestamptz[], $4::text[]) WITH ORDINALITY l(asset, since, ref, n), LATERAL (
		SELECT * FROM asset_histories WHERE organization_id = $1 AND asset_id = l.asset ORDER BY version OFFSET 0) h
	WHERE h.changed_at > l.since OR h.source_ref = l.ref
	ORDER BY l.n, h.version`

// readChanges reads from history who has changed what since the auditor looked.
func (s *Service) readChanges(ctx context.Context, all []*dossier) error {
	dossiers, keys := those(all, func(d *dossier) bool { return d.asset.UpdatedAt.After(d.since) || accepted(d.line.Decision) })
	if dossiers == nil {
		return nil
	}
	refs := make([]string, len(keys))
	for i, d := range dossiers {
		refs[i] = d.line.NodeID().String()
		d.written = map[*aspect]*stored.Snapshot{}
	}
	return database.Each(ctx, s.db.For(ctx), func(row database.Row) error {
		var i int
		var changed stored.Fields
		var text []byte
		if err := row.Scan(&i, &changed, &text); err != nil {
			return err
		}
		var before *stored.Snapshot
		if text != nil {
			if err := json.Unmarshal(text, &before); err != nil {
				return err
			}
		}
		dossiers[i].note(changed, before)
		return nil
	}, changesSQL, pq.Array(keys), pq.Array(sinceOf(dossiers)), pq.Array(refs))
}

// note takes the next change of the asset. before is nil unless this line made it.
func (d *dossier) note(changed stored.Fields, before *stored.Snapshot) {
	for _, aspect := range aspects {
		switch {
		case !aspect.in(changed):
		case before == nil:
			// A later edit stays, even if the line is then rejected.
			delete(d.written, aspect)
			if !slices.Contains(d.edited, aspect) {
				d.edited = append(d.edited, aspect)
			}
		case d.written[aspect] == nil:
			d.written[aspect] = before
		}
	}
}

func (s *Service) readLosses(ctx context.Context, all []*dossier) error {
	dossiers, keys := those(all, func(d *dossier) bool { return d.line.FoundWhileLost })
	if dossiers == nil {
		return nil
	}
	refs := make([]string, len(keys))
	for i, d := range dossiers {
		refs[i] = d.line.NodeID().String()
	}
	statuses, err := asset.StatusesBeforeLoss(ctx, s.db.For(ctx), keys, refs)
	for i, status := range statuses {
		dossiers[i].beforeLoss = status
	}
	return err
}

func (s *Service) readSightings(ctx context.Context, all []*dossier) error {
	dossiers, keys := those(all, func(d *dossier) bool { return d.line.Outcome == auditresultline.OutcomeNotFound })
	if dossiers == nil {
		return nil
	}
	sightings, err := s.Sightings(ctx, keys)
	for _, d := range dossiers {
		seen := sightings[d.asset.ID]
		d.seenSince = seen != nil && seen.SeenAt.After(d.since)
	}
	return err
}

func (s *Service) rulesFor(ctx context.Context, dossiers []*dossier) (*rules, error) {
	labels, err := s.catalog.AllStatusLabels(ctx)
	if err != nil {
		return nil, err
	}
	r := &rules{meansLost: map[int64]bool{}}
	for _, label := range labels {
		r.meansLost[label.ID] = label.ImpliedStatus != nil && *label.ImpliedStatus == stored.Lost
		if label.Key == catalog.Missing {
			r.missing = &label.ID
		}
	}
	r.paths, err = s.catalog.Zones.Paths(ctx, slices.Concat(
		distinct(dossiers, func(d *dossier) *int64 { return d.line.ExpectedZoneKey }),
		distinct(dossiers, func(d *dossier) *int64 { return d.asset.ZoneID }),
	))
	return r, err
}

package ledger

import (
	"cmp"
	"context"
	"slices"
	"time"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/compose"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/where"
)

// AssetDays is the time that the assets of a holding spent in one status.
type AssetDays struct {
	Holding
	Status stored.Status
	Days   float64
}

// AssetDays sums the time in stock from one moment up to another. The filter
// applies to each state for as long as it lasted.
func (s *Service) AssetDays(ctx context.Context, from, to time.Time, f *asset.Filter) (rows []*AssetDays, err error) {
	if to.Before(from) {
		return nil, apperr.Invalid("to", "The period ends before it starts.")
	}
	err = s.report(ctx, func(ctx context.Context, _ *ent.Client) error {
		rows, err = s.sumDays(ctx, newPeriod(ctx, from, to), f)
		return err
	})
	return rows, err
}

func (s *Service) sumDays(ctx context.Context, p period, f *asset.Filter) ([]*AssetDays, error) {
	spans, err := s.assets.Spans(ctx, f)
	rows := []*AssetDays{}
	if err != nil || p.from.Equal(p.to) {
		return rows, err
	}
	held := spans.Where(where.Expr("NOT is_retired AND until > ? AND updated_at < ?", p.from, p.to))
	query := compose.SQL("SELECT "+holdingColumns+", status, coalesce(max(history_id), 0), sum(?) FROM (?) span GROUP BY 1, 2, 3, 4",
		p.ticks(), held.Select("client_id, warehouse_id, asset_type_id, status, history_id, updated_at, until"))
	var holdings []*Holding
	err = database.EachOf(database.PlanEachTime(ctx), s.db.For(ctx), query, func(row database.Row) error {
		d := new(AssetDays)
		var ticks float64
		err := row.Scan(d.keys.targets(&d.Status, &d.witness, &ticks)...)
		d.Days = daysOf(ticks)
		rows, holdings = append(rows, d), append(holdings, &d.Holding)
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := s.name(ctx, spans, holdings); err != nil {
		return nil, err
	}
	slices.SortFunc(rows, func(a, b *AssetDays) int {
		return cmp.Or(a.compare(&b.Holding), slices.Index(stored.Statuses, a.Status)-slices.Index(stored.Statuses, b.Status))
	})
	return rows, nil
}

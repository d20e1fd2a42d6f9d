package asset

import (
	"context"
	"reflect"
	"time"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
)

// Get gives one asset, or NOT_FOUND.
func (s *Service) Get(ctx context.Context, id gid.ID) (*ent.Asset, error) {
	return s.db.For(ctx).Asset.Find(ctx, id)
}

// InCustodyOf gives a page of the assets in stock that each user is the custodian of, by label.
func (s *Service) InCustodyOf(ctx context.Context, users []int64, args page.Args) (map[int64]*page.Connection[*ent.Asset], error) {
	parents := page.Parents[*ent.Asset]{Column: entasset.FieldCustodianID, Keys: users, Of: func(a *ent.Asset) int64 { return *a.CustodianID }}
	byLabel := page.By(page.Text(entasset.FieldLabelID, func(a *ent.Asset) string { return a.LabelID }))
	return page.FetchEach(database.PlanEachTime(ctx), s.db.Asset.Query().Where(entasset.IsRetired(false)), parents, args, byLabel)
}

// ByKeys gives the assets that exist among the keys.
func (s *Service) ByKeys(ctx context.Context, keys []int64) (map[int64]*ent.Asset, error) {
	return s.db.For(ctx).Asset.ByKeys(ctx, keys)
}

// Details gives each asset's details, which are empty if it has none.
func (s *Service) Details(ctx context.Context, keys []int64) (map[int64]*ent.AssetDetail, error) {
	return detailsOf(ctx, s.db.For(ctx), keys)
}

// ByLabel prefers the exact label, then the only one that differs just in case.
// columns, if any, limit what is read.
func (s *Service) ByLabel(ctx context.Context, label string, columns ...string) (*ent.Asset, error) {
	label = check.Clean(label)
	for _, matches := range []where.Predicate{entasset.LabelID(label), where.Expr(`fold_case(label_id COLLATE "default") = fold_case(?)`, label)} {
		query := s.db.For(ctx).Asset.Query().Where(matches)
		query.Project(columns)
		switch rows, err := query.Limit(2).All(ctx); {
		case err != nil:
			return nil, err
		case len(rows) == 1:
			return rows[0], nil
		case len(rows) > 1:
			return nil, apperr.New(apperr.NotFound, "No asset has exactly this label, and several differ from it only in case.")
		}
	}
	return nil, ent.KindAsset.NotFound()
}

// OrderField is what a list of assets is sorted by.
type OrderField string

// Order sorts a list of assets.
type Order struct {
	Field     OrderField
	Direction page.Direction
}

var (
	byLabel = page.Text(entasset.FieldLabelID, func(a *ent.Asset) string { return a.LabelID })

	// Each order has an index of the same columns.
	orders = map[OrderField]page.Order[*ent.Asset]{
		"LABEL_ID":   page.By(byLabel),
		"STATUS":     page.By(page.Text(entasset.FieldStatus, func(a *ent.Asset) string { return string(a.Status) }), byLabel),
		"UPDATED_AT": page.By(page.Time(entasset.FieldUpdatedAt, func(a *ent.Asset) time.Time { return a.UpdatedAt }), page.ID[*ent.Asset]()),
		"CREATED_AT": page.By(page.Time(entasset.FieldCreatedAt, func(a *ent.Asset) time.Time { return a.CreatedAt }), page.ID[*ent.Asset]()),
	}
)

// List gives a page of the assets that match, by label unless told otherwise.
func (s *Service) List(ctx context.Context, f *Filter, order *Order, args page.Args) (*page.Connection[*ent.Asset], error) {
	matches, err := s.Where(ctx, f)
	if err != nil {
		return nil, err
	}
	if order == nil {
		order = &Order{Field: "LABEL_ID"}
	}
	query := s.db.Asset.Query().Where(matches, f.expectFewMatches())
	if !readsOneIndex(f, order.Field) {
		ctx = database.PlanEachTime(ctx)
	}
	found, err := page.Fetch(ctx, query, args, orders[order.Field].Towards(order.Direction))
	if err != nil {
		return nil, err
	}
	found.Count = func(ctx context.Context) (int, error) {
		if f.isEmpty() {
			return s.count(ctx)
		}
		return query.Clone().Count(database.PlanEachTime(ctx))
	}
	return found, nil
}

// readsOneIndex reports whether an index gives exactly these rows in this
// order. The same plan is then best for every tenant and value.
func readsOneIndex(f *Filter, order OrderField) bool {
	if f.isEmpty() {
		return true
	}
	rest := *f
	rest.Statuses, rest.WarehouseIDs = nil, nil
	return order == "LABEL_ID" && len(f.Statuses) == 1 && len(f.WarehouseIDs) <= 1 && rest.isEmpty()
}

// expectFewMatches repeats a search in a form that the planner takes to be
// narrow. Given a term that happens to be in its sample, it would expect matches
// all along the order's index, and might walk a million labels to find three.
func (f *Filter) expectFewMatches() where.Predicate {
	if f == nil || where.Contains(f.Search) == "" {
		return where.Always
	}
	return where.Expr("("+searched+" LIKE search_text(?))::int = 1", where.Contains(f.Search))
}

func (f *Filter) isEmpty() bool { return f == nil || reflect.ValueOf(f).Elem().IsZero() }

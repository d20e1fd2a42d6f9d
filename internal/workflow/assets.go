// Package workflow is what transfers, custody and maintenance share: choosing
// and locking assets, guarding them, and the labels that they wear meanwhile.
//
// Every transaction locks in one order, so none can deadlock: its workflow
// records by key, then its assets by key, then a counter of codes. Whatever
// opens a workflow on an asset holds that asset's lock, as the door does while
// its guards look.
package workflow

import (
	"context"
	"slices"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/where"
)

// MaxAssets is the most that one transfer or plan may hold.
const MaxAssets = 10_000

// Lock reads the assets that exist among the keys, in the order of their keys,
// and keeps other writers from them. It reads only what workflows look at.
func Lock(ctx context.Context, tx *database.Tx, keys ...int64) ([]*ent.Asset, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	query := tx.Asset.Query().Where(where.In(entasset.FieldID, keys), where.Locked).Order(entasset.ByID())
	query.Project([]string{
		entasset.FieldID, entasset.FieldLabelID, entasset.FieldStatus, entasset.FieldStatusLabelID, entasset.FieldIsRetired,
		entasset.FieldWarehouseID, entasset.FieldZoneID, entasset.FieldDepartmentID, entasset.FieldVersion, entasset.FieldUpdatedAt,
	})
	return query.All(database.PlanEachTime(ctx))
}

// LockListed is Lock for ids from an input field. One that is unknown or has
// left the stock is a problem; one that is given twice counts once.
func LockListed(ctx context.Context, tx *database.Tx, problems *check.List, field string, ids ...gid.ID) []*ent.Asset {
	keys := ent.KindAsset.Keys(ids)
	rows, err := Lock(ctx, tx, keys...)
	problems.Abort(err)
	found := Keys(rows)
	unknown := slices.IndexFunc(keys, func(key int64) bool {
		_, ok := slices.BinarySearch(found, key)
		return !ok
	})
	switch {
	case unknown < 0:
	case len(ids) == 1:
		problems.Add(field, "Asset %s.", check.Unknown)
	default:
		problems.Add(field, "The asset at position %d of %s %s.", unknown, field, check.Unknown)
	}
	Refuse(problems, field, rows, Retired)
	return rows
}

// Retired is the reason to Refuse an asset that has a terminal label.
func Retired(a *ent.Asset) string {
	if a.IsRetired {
		return "has left the stock"
	}
	return ""
}

// A refusal names this many assets, and counts the rest.
const maxNamed = 20

// Refuse records a conflict for each asset of which why has something to say,
// such as "is lost".
func Refuse(problems *check.List, field string, assets []*ent.Asset, why func(*ent.Asset) string) {
	refused := 0
	for _, a := range assets {
		if reason := why(a); reason != "" {
			if refused++; refused <= maxNamed {
				problems.Conflict(field, "Asset %s %s.", a.LabelID, reason)
			}
		}
	}
	if refused > maxNamed {
		problems.Conflict(field, "%d assets are refused in all.", refused)
	}
}

// Keys gives the key of each asset.
func Keys(assets []*ent.Asset) []int64 {
	keys := make([]int64, len(assets))
	for i, a := range assets {
		keys[i] = a.ID
	}
	return keys
}

// Selection names assets by a list or by a filter.
type Selection struct {
	AssetIDs []gid.ID
	Filter   *asset.Filter
}

// IsSet reports whether either was given.
func (s Selection) IsSet() bool { return s.AssetIDs != nil || s.Filter != nil }

// ErrTooMany is the answer to a selection of more than MaxAssets.
var ErrTooMany = apperr.New(apperr.TooLarge, "A transfer or a plan can hold at most %d assets.", MaxAssets)

// Lock gives the selected assets, of which there must be at least one. A filter
// passes over those that have left the stock.
func (s Selection) Lock(ctx context.Context, tx *database.Tx, assets *asset.Service, problems *check.List) []*ent.Asset {
	switch {
	case s.AssetIDs != nil && s.Filter != nil:
		problems.Add("filter", "Give assetIds or a filter, not both.")
	case s.Filter != nil:
		rows, err := lockMatches(ctx, tx, assets, s.Filter)
		problems.Abort(err)
		if len(rows) == 0 {
			problems.Add("filter", "No asset in stock matches the filter.")
		}
		return rows
	case len(s.AssetIDs) == 0:
		problems.Add("assetIds", "Give at least one asset.")
	case len(s.AssetIDs) > MaxAssets:
		problems.Abort(ErrTooMany)
	default:
		return LockListed(ctx, tx, problems, "assetIds", s.AssetIDs...)
	}
	return nil
}

func lockMatches(ctx context.Context, tx *database.Tx, assets *asset.Service, f *asset.Filter) ([]*ent.Asset, error) {
	matches, err := assets.Where(ctx, f)
	if err != nil {
		return nil, err
	}
	keys, err := tx.Asset.Query().Where(matches, entasset.IsRetired(false)).Limit(MaxAssets + 1).IDs(database.PlanEachTime(ctx))
	if err != nil {
		return nil, err
	}
	if len(keys) > MaxAssets {
		return nil, ErrTooMany
	}
	return LockInStock(ctx, tx, keys)
}

// LockInStock is Lock without the assets that have left the stock.
func LockInStock(ctx context.Context, tx *database.Tx, keys []int64) ([]*ent.Asset, error) {
	rows, err := Lock(ctx, tx, keys...)
	return slices.DeleteFunc(rows, func(a *ent.Asset) bool { return a.IsRetired }), err
}

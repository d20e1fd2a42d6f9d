package bulk

import (
	"context"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/page"
)

// importedBy selects the assets of an import that still exist. Keeping an item
// for each would write every asset twice.
func importedBy(c *ent.Client, b *ent.Batch) *ent.AssetQuery {
	return c.Asset.Query().Where(
		entasset.CreatedAt(b.CreatedAt), entasset.CreatedBy(b.CreatedBy),
		entasset.IDGTE(*b.FirstAssetKey), entasset.IDLTE(*b.LastAssetKey),
	)
}

func (s *Service) importChanges(ctx context.Context, b *ent.Batch, args page.Args) (*page.Connection[*Change], error) {
	assets, err := page.Fetch(database.PlanEachTime(ctx), importedBy(s.db.Client, b), args, page.Oldest[*ent.Asset]())
	if err != nil {
		return nil, err
	}
	states, err := asset.FirstStates(ctx, s.db.Client, assets.Nodes)
	if err != nil {
		return nil, err
	}
	byAsset := make(map[int64]*stored.Snapshot, len(states))
	for _, state := range states {
		byAsset[state.AssetID] = state
	}
	return page.Map(assets, func(a *ent.Asset) *Change { return &Change{After: byAsset[a.ID]} }), nil
}

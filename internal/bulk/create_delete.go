package bulk

import (
	"context"
	"slices"

	"assettracker/ent"
	"assettracker/internal/asset"
	"assettracker/internal/platform/gid"
)

// Create adds assets.
func (s *Service) Create(ctx context.Context, items []*asset.Input, options *Options) (*Result, error) {
	if err := checkLength("items", len(items)); err != nil {
		return nil, err
	}
	edits := make([]asset.Edit, len(items))
	for i, in := range items {
		edits[i] = in.Edit
	}
	return perform(ctx, s, "createAssets", items, options, func(ctx context.Context, r *run) (*Result, error) {
		return r.record(ctx, creates, len(edits), func(_ *ent.Batch, how asset.Run) (*asset.Outcome, error) {
			return s.assets.Insert(ctx, r.tx, slices.Values(edits), how)
		})
	})
}

// Delete removes assets that were never updated and that nothing refers to.
func (s *Service) Delete(ctx context.Context, ids []*gid.ID, options *Options) (*Result, error) {
	if err := checkLength("ids", len(ids)); err != nil {
		return nil, err
	}
	keys := make([]int64, len(ids))
	for i, id := range ids {
		keys[i] = id.Key(ent.KindAsset)
	}
	return perform(ctx, s, "deleteAssets", ids, options, func(ctx context.Context, r *run) (*Result, error) {
		return r.record(ctx, deletes, len(ids), func(_ *ent.Batch, how asset.Run) (*asset.Outcome, error) {
			return s.assets.Remove(ctx, r.tx, keys, how)
		})
	})
}

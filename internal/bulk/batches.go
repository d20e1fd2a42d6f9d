package bulk

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/batch"
	"assettracker/ent/batchitem"
	"assettracker/internal/asset"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Filter picks batches. Its conditions combine with AND.
type Filter struct {
	Kinds                  []batch.Kind
	CreatedByIDs           []gid.ID
	CreatedFrom, CreatedTo *civil.Date
}

// Batch gives one batch, or NOT_FOUND.
func (s *Service) Batch(ctx context.Context, id gid.ID) (*ent.Batch, error) {
	return s.db.Batch.Find(ctx, id)
}

// ByKeys gives the batches that exist among the keys.
func (s *Service) ByKeys(ctx context.Context, keys []int64) (map[int64]*ent.Batch, error) {
	return s.db.Batch.ByKeys(ctx, keys)
}

// Batches gives a page of the batches that match, newest first.
func (s *Service) Batches(ctx context.Context, f *Filter, args page.Args) (*page.Connection[*ent.Batch], error) {
	query := s.db.Batch.Query()
	if f != nil {
		var problems check.List
		asset.CheckRange(&problems, "createdTo", f.CreatedFrom, f.CreatedTo)
		query.Where(
			where.In(batch.FieldKind, f.Kinds),
			where.In(batch.FieldCreatedBy, check.Refs(ctx, &problems, "createdByIds", f.CreatedByIDs, ent.KindUser, s.db.User.ByKeys)),
			where.Days(batch.FieldCreatedAt, f.CreatedFrom, f.CreatedTo, viewer.From(ctx).TimeZone),
		)
		if err := problems.Err(); err != nil {
			return nil, err
		}
	}
	return page.Fetch(ctx, query, args, page.Newest[*ent.Batch]())
}

// Changes gives a page of each batch's changes.
func (s *Service) Changes(ctx context.Context, keys []int64, args page.Args) (map[int64]*page.Connection[*Change], error) {
	batches, err := s.ByKeys(ctx, keys)
	if err != nil {
		return nil, err
	}
	history, err := page.FetchEach(ctx, s.db.AssetHistory.Query(), page.Parents[*ent.AssetHistory]{
		Column: assethistory.FieldSourceRef, Kind: ent.KindBatch, Keys: keys,
		Of: func(h *ent.AssetHistory) int64 { return gid.Parse(*h.SourceRef).Key(ent.KindBatch) },
	}, args, page.Oldest[*ent.AssetHistory]())
	if err != nil {
		return nil, err
	}
	items, err := page.FetchEach(ctx, s.db.BatchItem.Query(), page.Parents[*ent.BatchItem]{
		Column: batchitem.FieldBatchID, Keys: keys, Of: func(item *ent.BatchItem) int64 { return item.BatchID },
	}, args, page.Oldest[*ent.BatchItem]())
	if err != nil {
		return nil, err
	}
	pages := make(map[int64]*page.Connection[*Change], len(batches))
	for key, b := range batches {
		if b.Kind == batch.KindImport {
			if pages[key], err = s.importChanges(ctx, b, args); err != nil {
				return nil, err
			}
			continue
		}
		switch effectOf(b) {
		case creates:
			pages[key] = page.Map(items[key], func(item *ent.BatchItem) *Change { return &Change{After: item.Snapshot} })
		case deletes:
			pages[key] = page.Map(items[key], func(item *ent.BatchItem) *Change { return &Change{Before: item.Snapshot} })
		case updates:
			pages[key] = page.Map(history[key], func(h *ent.AssetHistory) *Change { return &Change{Before: h.Previous, After: h.Snapshot} })
		}
		pages[key].Count = func(context.Context) (int, error) { return b.Succeeded, nil }
	}
	return pages, nil
}

package bulk

import (
	"context"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/assethistory"
	"assettracker/ent/auditlogentry"
	"assettracker/ent/batch"
	"assettracker/ent/batchitem"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Revert takes a batch back, as a new batch: it puts back what was updated,
// deletes what was created and restores what was deleted. It takes the
// permissions of what it does.
func (s *Service) Revert(ctx context.Context, id gid.ID, options *Options) (*Result, error) {
	return perform(ctx, s, "revertBatch", id, options, func(ctx context.Context, r *run) (*Result, error) {
		b, err := r.tx.Batch.Find(ctx, id)
		if err != nil {
			return nil, err
		}
		r.reverts = &b.ID
		switch effectOf(b) {
		case creates:
			return r.deleteCreated(ctx, b)
		case deletes:
			return r.restoreDeleted(ctx, b)
		}
		return r.undoUpdates(ctx, b)
	})
}

var errEditedSince = apperr.New(apperr.Conflict, "This asset has been edited since the batch, so it is not put back.")

func (r *run) undoUpdates(ctx context.Context, b *ent.Batch) (*Result, error) {
	history, err := r.tx.AssetHistory.Query().Where(assethistory.SourceRef(b.NodeID().String())).Order(assethistory.ByAssetID()).
		Select(assethistory.FieldAssetID, assethistory.FieldVersion, assethistory.FieldPrevious, assethistory.FieldChangedFields).
		All(database.PlanEachTime(ctx))
	if err != nil {
		return nil, err
	}
	mayReinstate := viewer.From(ctx).Can(permission.AssetReinstate)
	changes := make([]asset.Change, len(history))
	for i, h := range history {
		changes[i] = asset.Change{Key: h.AssetID, Edit: func(d *asset.Draft) {
			switch {
			case d.Row.Version != h.Version:
				d.Problems.Abort(errEditedSince)
			case d.IsRetired && !mayReinstate:
				d.Problems.Abort(asset.ErrMayNotReinstate)
			default:
				asset.CopyFields(&d.Snapshot, h.Previous, h.ChangedFields)
			}
		}}
	}
	return r.update(ctx, changes)
}

// deleteCreated passes over the assets that have been deleted already.
func (r *run) deleteCreated(ctx context.Context, b *ent.Batch) (*Result, error) {
	if err := viewer.Require(ctx, permission.Asset.Delete); err != nil {
		return nil, err
	}
	keys, err := createdBy(r.tx.Client, b).Order(entasset.ByID()).IDs(database.PlanEachTime(ctx))
	if err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		return nil, apperr.New(apperr.Conflict, "Every asset that this batch added has been deleted already.")
	}
	return r.record(ctx, deletes, len(keys), func(_ *ent.Batch, how asset.Run) (*asset.Outcome, error) {
		return r.assets.TakeBack(ctx, r.tx, keys, b.CreatedAt, how)
	})
}

func createdBy(c *ent.Client, b *ent.Batch) *ent.AssetQuery {
	if b.Kind == batch.KindImport {
		return importedBy(c, b)
	}
	const listed = "id IN (SELECT (snapshot->>'assetId')::bigint FROM batch_items WHERE organization_id = ? AND batch_id = ?)"
	return c.Asset.Query().Where(where.Expr(listed, b.OrganizationID, b.ID))
}

func (r *run) restoreDeleted(ctx context.Context, b *ent.Batch) (*Result, error) {
	if err := viewer.Require(ctx, permission.Asset.Create); err != nil {
		return nil, err
	}
	items, err := r.tx.BatchItem.Query().Where(batchitem.BatchID(b.ID)).Order(batchitem.ByID()).All(database.PlanEachTime(ctx))
	if err != nil {
		return nil, err
	}
	if err := recoverPasts(ctx, r.tx, items); err != nil {
		return nil, err
	}
	deleted := make([]asset.Deleted, len(items))
	for i, item := range items {
		deleted[i] = asset.Deleted{State: item.Snapshot, Past: item.Past}
	}
	return r.record(ctx, creates, len(deleted), func(_ *ent.Batch, how asset.Run) (*asset.Outcome, error) {
		return r.assets.Restore(ctx, r.tx, deleted, how)
	})
}

// recoverPasts serves items of database version 19, which kept no past. The audit
// log has the creation of each asset that was not imported.
func recoverPasts(ctx context.Context, tx *database.Tx, items []*ent.BatchItem) error {
	lacking := map[int64]*ent.BatchItem{}
	var keys []int64
	for _, item := range items {
		if item.Past == nil {
			lacking[item.Snapshot.AssetID] = item
			keys = append(keys, item.Snapshot.AssetID)
		}
	}
	if keys == nil {
		return nil
	}
	creations, err := tx.AuditLogEntry.Query().Where(
		auditlogentry.EntityKind(string(ent.KindAsset)), where.In(auditlogentry.FieldEntityKey, keys),
		auditlogentry.ActionEQ(auditlogentry.ActionCreated), auditlogentry.UserIDNotNil(),
	).Order(auditlogentry.ByID()).All(database.PlanEachTime(ctx))
	for _, entry := range creations {
		// A later entry is a restore.
		if item := lacking[*entry.EntityKey]; item.Past == nil {
			item.Past = &stored.Past{CreatedAt: entry.OccurredAt, CreatedBy: *entry.UserID}
		}
	}
	return err
}

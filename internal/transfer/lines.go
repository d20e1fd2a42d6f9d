package transfer

import (
	"context"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/transferline"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/workflow"
)

func linesOf(t *ent.Transfer) workflow.Batch {
	return workflow.Batch{Kind: ent.KindTransferLine, Record: t.NodeID(), Code: t.Code}
}

func addLines(ctx context.Context, tx *database.Tx, t *ent.Transfer, assets []int64) (int, error) {
	return linesOf(t).Write(ctx, tx, database.Created, `
		INSERT INTO transfer_lines (organization_id, transfer_id, asset_id, from_warehouse_id, from_zone_id, from_department_id)
		SELECT $1, $2, id, warehouse_id, zone_id, department_id FROM assets WHERE organization_id = $1 AND id = ANY($3) ORDER BY label_id
		ON CONFLICT (organization_id, asset_id, transfer_id) DO NOTHING
		RETURNING asset_id`, t.ID, pq.Array(assets))
}

func removeLines(ctx context.Context, tx *database.Tx, t *ent.Transfer, assets []int64) (int, error) {
	return linesOf(t).Write(ctx, tx, database.Deleted, `
		DELETE FROM transfer_lines WHERE organization_id = $1 AND transfer_id = $2 AND asset_id = ANY($3)
		RETURNING asset_id`, t.ID, pq.Array(assets))
}

// keepLines removes the lines of all other assets.
func keepLines(ctx context.Context, tx *database.Tx, t *ent.Transfer, assets []int64) error {
	_, err := linesOf(t).Write(ctx, tx, database.Deleted, `
		DELETE FROM transfer_lines WHERE organization_id = $1 AND transfer_id = $2 AND asset_id <> ALL($3)
		RETURNING asset_id`, t.ID, pq.Array(assets))
	return err
}

func replaceLines(ctx context.Context, tx *database.Tx, t *ent.Transfer, assets []int64) error {
	if err := keepLines(ctx, tx, t, assets); err != nil {
		return err
	}
	_, err := addLines(ctx, tx, t, assets)
	return err
}

// lockAssets locks the assets of a transfer's lines.
func lockAssets(ctx context.Context, tx *database.Tx, problems *check.List, t *ent.Transfer) []*ent.Asset {
	var keys []int64
	problems.Abort(tx.TransferLine.Query().Where(transferline.TransferID(t.ID)).Select(transferline.FieldAssetID).Scan(ctx, &keys))
	assets, err := workflow.Lock(ctx, tx, keys...)
	problems.Abort(err)
	return assets
}

// openLines claims the assets, and notes where each is as it sets out.
func openLines(ctx context.Context, tx *database.Tx, t *ent.Transfer) error {
	_, err := database.Exec(ctx, tx.Client, `
		UPDATE transfer_lines l SET is_open = true, (from_warehouse_id, from_zone_id, from_department_id) =
			(SELECT warehouse_id, zone_id, department_id FROM assets WHERE id = l.asset_id)
		WHERE organization_id = $1 AND transfer_id = $2`, t.ID)
	return err
}

func closeLines(ctx context.Context, tx *database.Tx, t *ent.Transfer) error {
	return tx.TransferLine.Update().Where(transferline.TransferID(t.ID), transferline.IsOpen(true)).SetIsOpen(false).Exec(ctx)
}

func closeReceivedLines(ctx context.Context, tx *database.Tx, t *ent.Transfer) error {
	return tx.TransferLine.Update().Where(transferline.TransferID(t.ID), transferline.ReceivedStatusNotNil()).SetIsOpen(false).Exec(ctx)
}

// tally brings what a transfer says of its lines up to date.
func tally(ctx context.Context, tx *database.Tx, t *ent.Transfer, m *ent.TransferMutation) error {
	query := tx.TransferLine.Query().Where(transferline.TransferID(t.ID))
	query.Project([]string{transferline.FieldFromWarehouseID, transferline.FieldFromZoneID, transferline.FieldFromDepartmentID})
	lines, err := query.All(ctx)
	from := sharedOrigin(lines, func(l *ent.TransferLine) place { return place{l.FromWarehouseID, l.FromZoneID, l.FromDepartmentID} })
	m.SetLineCount(len(lines))
	put(from.warehouse, m.SetFromWarehouseID, m.ClearFromWarehouseID)
	put(from.zone, m.SetFromZoneID, m.ClearFromZoneID)
	put(from.department, m.SetFromDepartmentID, m.ClearFromDepartmentID)
	return err
}

// sharedOrigin keeps the parts of their places that all rows have in common.
func sharedOrigin[T any](rows []T, origin func(T) place) (shared place) {
	same := func(a, b *int64) *int64 {
		if opt.Equal(a, b) {
			return a
		}
		return nil
	}
	for i, row := range rows {
		from := origin(row)
		if i > 0 {
			from = place{same(from.warehouse, shared.warehouse), same(from.zone, shared.zone), same(from.department, shared.department)}
		}
		shared = from
	}
	return shared
}

func put(key *int64, set func(int64), unset func()) {
	if key == nil {
		unset()
	} else {
		set(*key)
	}
}

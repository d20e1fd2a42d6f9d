package transfer

import (
	"context"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/transferline"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/workflow"
)

// WithdrawReceipts takes back the receipts of the listed lines or, with a nil
// list, of all. An unlisted asset's line goes with its receipt.
func (s *Service) WithdrawReceipts(ctx context.Context, id gid.ID, lineIDs []gid.ID) (*ent.Transfer, error) {
	if len(lineIDs) > workflow.MaxAssets {
		return nil, workflow.ErrTooMany
	}
	return s.act(ctx, id, withdrawReceipts, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		keys := check.Refs(ctx, &problems, "lineIds", lineIDs, ent.KindTransferLine, linesByKey(tx, t))
		if err := problems.Err(); err != nil {
			return err
		}
		const picked = "organization_id = $1 AND transfer_id = $2 AND received_status IS NOT NULL AND ($3::bigint[] IS NULL OR id = ANY($3))"
		removed, err := linesOf(t).Write(ctx, tx, database.Deleted,
			"DELETE FROM transfer_lines WHERE is_unlisted AND "+picked+" RETURNING asset_id", t.ID, pq.Array(keys))
		if err != nil {
			return err
		}
		cleared, err := linesOf(t).Write(ctx, tx, database.Updated, `
			UPDATE transfer_lines SET received_status = NULL, received_by = NULL, received_at = NULL, arrived_at = NULL, notes = NULL
			WHERE `+picked+" RETURNING asset_id", t.ID, pq.Array(keys))
		if err != nil {
			return err
		}
		update.SetReceivedCount(t.ReceivedCount - removed - cleared)
		return tally(ctx, tx, t, update.Mutation())
	})
}

// linesByKey finds the lines of one transfer, and no other's.
func linesByKey(tx *database.Tx, t *ent.Transfer) func(context.Context, []int64) (map[int64]bool, error) {
	return func(ctx context.Context, _ []int64) (map[int64]bool, error) {
		keys, err := tx.TransferLine.Query().Where(transferline.TransferID(t.ID)).IDs(ctx)
		found := make(map[int64]bool, len(keys))
		for _, key := range keys {
			found[key] = true
		}
		return found, err
	}
}

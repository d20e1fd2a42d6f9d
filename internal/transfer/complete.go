package transfer

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/internal/asset"
	"assettracker/internal/notification"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// Complete writes each line's receipt to its asset.
func (s *Service) Complete(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return s.act(ctx, id, complete, s.completeReceived)
}

// CompleteInPart is Complete for the lines that have a receipt. The others go on
// in transit as a new transfer, which can be received, redirected or recalled.
func (s *Service) CompleteInPart(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return s.act(ctx, id, completeInPart, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		if err := s.completeReceived(ctx, tx, t, update); err != nil {
			return err
		}
		if err := splitOffRemainder(ctx, tx, t); err != nil {
			return err
		}
		return tally(ctx, tx, t, update.Mutation())
	})
}

func (s *Service) completeReceived(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
	update.SetCompletedBy(viewer.From(ctx).UserID).SetCompletedAt(tx.Now)
	arrivals, err := lockArrivals(ctx, tx, t)
	if err != nil {
		return err
	}
	changes := make([]asset.Change, len(arrivals))
	for i, a := range arrivals {
		changes[i] = asset.Change{Key: a.line.AssetID, Edit: a.edit}
	}
	why := workflow.Excerpt(t.Reason)
	if err := s.assets.ApplyAll(ctx, tx, asset.Cause{Source: assethistory.SourceTransfer, Ref: t.NodeID(), Reason: &why}, changes...); err != nil {
		return err
	}
	if err := closeReceivedLines(ctx, tx, t); err != nil {
		return err
	}
	return s.notifier.Publish(ctx, tx, notification.TransferCompleted(t.NodeID(), t.Code, why).To(t.RequestedBy))
}

// splitOffRemainder moves the lines that have no receipt to a new transfer, which
// has the same request, approval and destination.
func splitOffRemainder(ctx context.Context, tx *database.Tx, t *ent.Transfer) error {
	code, err := serial.Code(ctx, tx, "TRF")
	if err != nil {
		return err
	}
	create := tx.Transfer.Create().SetCode(code).SetStatus(inTransit).SetRemainderOfID(t.ID).SetLineCount(t.LineCount - t.ReceivedCount).
		SetReason(t.Reason).SetNillableExpectedCompletionDate(t.ExpectedCompletionDate).
		SetRequestedBy(t.RequestedBy).SetNillableSubmittedAt(t.SubmittedAt).
		SetNillableApprovedBy(t.ApprovedBy).SetNillableApprovedAt(t.ApprovedAt).
		SetNillableToWarehouseID(t.ToWarehouseID).SetNillableToZoneID(t.ToZoneID).SetNillableToDepartmentID(t.ToDepartmentID)
	remainder, err := create.Save(ctx)
	if err != nil {
		return err
	}
	_, err = linesOf(remainder).Write(ctx, tx, database.Updated, `
		UPDATE transfer_lines SET transfer_id = $3 WHERE organization_id = $1 AND transfer_id = $2 AND received_status IS NULL
		RETURNING asset_id`, t.ID, remainder.ID)
	if err != nil {
		return err
	}
	update := tx.Transfer.UpdateOne(remainder)
	if err := tally(ctx, tx, remainder, update.Mutation()); err != nil {
		return err
	}
	return update.Exec(ctx)
}

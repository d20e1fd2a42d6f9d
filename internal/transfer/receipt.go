package transfer

import (
	"cmp"
	"context"

	"assettracker/ent"
	"assettracker/ent/transferline"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// Receipt is how an asset arrived. What it leaves out stays as it was, and a
// first receipt is OK, so scanning a damaged asset again loses nothing.
type Receipt struct {
	Status *transferline.ReceivedStatus
	Notes  *string
}

// Receive records, or corrects, how one line arrived.
func (s *Service) Receive(ctx context.Context, id gid.ID, receipt Receipt) (*ent.TransferLine, error) {
	line, err := s.Line(ctx, id)
	if err != nil {
		return nil, err
	}
	find := func(ctx context.Context, tx *database.Tx, _ *ent.Transfer, _ *ent.TransferUpdateOne) (*ent.TransferLine, error) {
		return tx.TransferLine.Find(ctx, id)
	}
	return s.receive(ctx, ent.KindTransfer.ID(line.TransferID), receipt, find)
}

// ReceiveByLabel is Receive for the line of a scanned asset. With addUnlisted,
// an asset that has no line gets one.
func (s *Service) ReceiveByLabel(ctx context.Context, id gid.ID, label string, receipt Receipt, addUnlisted bool) (*ent.TransferLine, error) {
	find := func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) (*ent.TransferLine, error) {
		scanned, err := s.assets.ByLabel(ctx, label)
		if err != nil {
			return nil, err
		}
		line, err := tx.TransferLine.Query().Where(transferline.TransferID(t.ID), transferline.AssetID(scanned.ID)).Only(ctx)
		switch {
		case !ent.IsNotFound(err):
			return line, err
		case !addUnlisted:
			return nil, apperr.Invalid("labelId", "Asset %s is not part of this transfer. If it came with it, pass `addUnlisted: true`.", scanned.LabelID)
		}
		return s.addUnlisted(ctx, tx, t, update, scanned.NodeID())
	}
	return s.receive(ctx, id, receipt, find)
}

func (s *Service) addUnlisted(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne, id gid.ID) (*ent.TransferLine, error) {
	if t.LineCount >= workflow.MaxAssets {
		return nil, workflow.ErrTooMany
	}
	var problems check.List
	assets := workflow.LockListed(ctx, tx, &problems, "labelId", id)
	if problems.OK() {
		s.refuseUnavailable(ctx, &problems, "labelId", assets)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	a := assets[0]
	line, err := tx.TransferLine.Create().SetTransferID(t.ID).SetAssetID(a.ID).SetIsOpen(true).SetIsUnlisted(true).
		SetNillableFromWarehouseID(a.WarehouseID).SetNillableFromZoneID(a.ZoneID).SetNillableFromDepartmentID(a.DepartmentID).Save(ctx)
	if err != nil {
		return nil, err
	}
	return line, tally(ctx, tx, t, update.Mutation())
}

// lineFinder gives a line of the locked transfer.
type lineFinder func(context.Context, *database.Tx, *ent.Transfer, *ent.TransferUpdateOne) (*ent.TransferLine, error)

// receive reads the line only once the transfer is locked, which keeps the count exact.
func (s *Service) receive(ctx context.Context, id gid.ID, receipt Receipt, find lineFinder) (line *ent.TransferLine, err error) {
	_, err = s.act(ctx, id, receive, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		old, err := find(ctx, tx, t, update)
		if err != nil {
			return err
		}
		if old.ReceivedStatus == nil {
			update.AddReceivedCount(1)
		}
		line, err = writeReceipt(ctx, tx, old, receipt)
		return err
	})
	if err != nil {
		return nil, err
	}
	return line, nil
}

func writeReceipt(ctx context.Context, tx *database.Tx, old *ent.TransferLine, receipt Receipt) (*ent.TransferLine, error) {
	const missing = transferline.ReceivedStatusMissing
	was := opt.Value(old.ReceivedStatus)
	status := cmp.Or(opt.Value(receipt.Status), was, transferline.ReceivedStatusOk)
	change := tx.TransferLine.UpdateOne(old).SetReceivedStatus(status).SetReceivedBy(viewer.From(ctx).UserID).SetReceivedAt(tx.Now)
	if was == "" || was == missing || status == missing {
		change.ClearArrivedAt()
	} else {
		change.SetArrivedAt(arrivedAt(old))
	}
	var problems check.List
	if old.IsUnlisted && status == missing {
		problems.Add("status", "An asset that was not listed cannot be missing. If it did not come, withdraw its receipt.")
	}
	if receipt.Notes != nil {
		check.Patch(&problems, "notes", opt.OrNull(receipt.Notes), check.Paragraph, change.Mutation().SetNotes, change.Mutation().ClearNotes)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return change.Save(ctx)
}

// ReceiveAll gives one receipt to every line that has none yet.
func (s *Service) ReceiveAll(ctx context.Context, id gid.ID, receipt Receipt) (*ent.Transfer, error) {
	return s.act(ctx, id, receive, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		notes := check.Optional(&problems, "notes", receipt.Notes, check.Paragraph)
		if err := problems.Err(); err != nil {
			return err
		}
		update.SetReceivedCount(t.LineCount)
		_, err := linesOf(t).Write(ctx, tx, database.Updated, `
			UPDATE transfer_lines SET received_status = $3, notes = $4, received_by = $5, received_at = $6
			WHERE organization_id = $1 AND transfer_id = $2 AND received_status IS NULL
			RETURNING asset_id`,
			t.ID, cmp.Or(opt.Value(receipt.Status), transferline.ReceivedStatusOk), notes, viewer.From(ctx).UserID, tx.Now)
		return err
	})
}

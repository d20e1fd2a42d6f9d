package transfer

import (
	"context"

	"assettracker/ent"
	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
)

// RedirectInput changes where a transfer in transit is going.
type RedirectInput struct {
	Destination
	ExpectedCompletionDate opt.Field[civil.Date]
	Reason                 string
}

// Redirect gives a transfer in transit another destination, which may be where
// it came from. It is CONFLICT once any line has a receipt.
func (s *Service) Redirect(ctx context.Context, id gid.ID, in RedirectInput) (*ent.Transfer, error) {
	return s.act(ctx, id, redirect, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		why := check.Required(&problems, "reason", in.Reason, check.Paragraph)
		m := update.Mutation()
		check.Patch(&problems, "expectedCompletionDate", in.ExpectedCompletionDate, check.Any, m.SetExpectedCompletionDate, m.ClearExpectedCompletionDate)
		was := destinationOf(t)
		kept := was
		if warehouse := in.ToWarehouseID; warehouse.IsSet() && !opt.Equal(warehouse.Value(), ent.KindWarehouse.Optional(was.warehouse)) {
			kept.zone = nil
		}
		to := in.over(ctx, tx, &problems, kept, nil)
		if problems.OK() && to.equals(was) {
			problems.Add(to.field(), "The transfer has this destination already.")
		}
		if err := problems.Err(); err != nil {
			return err
		}
		to.setAsDestination(m)
		update.SetRedirectedBy(viewer.From(ctx).UserID).SetRedirectedAt(tx.Now).SetRedirectReason(why)
		return s.tellThoseWaiting(ctx, tx, t, notification.TransferRedirected(id, t.Code, why))
	})
}

// Recall cancels a transfer in transit. Its assets are still recorded where they
// set out from, so none changes. It is CONFLICT once any line has a receipt.
func (s *Service) Recall(ctx context.Context, id gid.ID, why string) (*ent.Transfer, error) {
	return s.act(ctx, id, recall, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		why := check.Required(&problems, "reason", why, check.Paragraph)
		if err := problems.Err(); err != nil {
			return err
		}
		update.SetRecalledBy(viewer.From(ctx).UserID).SetRecalledAt(tx.Now).SetRecallReason(why)
		if err := closeLines(ctx, tx, t); err != nil {
			return err
		}
		return s.tellThoseWaiting(ctx, tx, t, notification.TransferRecalled(id, t.Code, why))
	})
}

func (s *Service) tellThoseWaiting(ctx context.Context, tx *database.Tx, t *ent.Transfer, notice notification.Notice) error {
	notice = notice.To(t.RequestedBy).ToHolders(permission.TransferReceive)
	return s.notifier.Publish(ctx, tx, notice.Except(viewer.From(ctx).UserID))
}

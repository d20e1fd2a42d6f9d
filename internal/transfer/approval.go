package transfer

import (
	"cmp"
	"context"

	"assettracker/ent"
	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// Submit sends a draft for approval. It is CONFLICT if any of its assets has
// left the stock or is in another open transfer.
func (s *Service) Submit(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return s.act(ctx, id, submit, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		assets := lockAssets(ctx, tx, &problems, t)
		s.refuseUnavailable(ctx, &problems, "id", assets)
		if err := problems.Err(); err != nil {
			return err
		}
		if err := openLines(ctx, tx, t); err != nil {
			return err
		}
		if err := tally(ctx, tx, t, update.SetSubmittedAt(tx.Now).Mutation()); err != nil {
			return err
		}
		notice := notification.TransferPending(id, t.Code, workflow.Excerpt(t.Reason))
		return s.notifier.Publish(ctx, tx, notice.ToHolders(permission.TransferApprove).Except(viewer.From(ctx).UserID))
	})
}

// refuseUnavailable blames the field for each locked asset that a transfer cannot claim.
func (s *Service) refuseUnavailable(ctx context.Context, problems *check.List, field string, assets []*ent.Asset) {
	others, err := s.OpenOn(ctx, workflow.Keys(assets))
	problems.Abort(err)
	workflow.Refuse(problems, field, assets, func(a *ent.Asset) string {
		if other := others[a.ID]; other != nil {
			return "is already in transfer " + other.Code
		}
		return workflow.Retired(a)
	})
}

// Approve puts a submitted transfer in transit.
func (s *Service) Approve(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return s.act(ctx, id, approve, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		approver := viewer.From(ctx)
		update.SetApprovedBy(approver.UserID).SetApprovedAt(tx.Now)
		notice := notification.TransferApproved(id, t.Code, workflow.Excerpt(t.Reason), approver.Name)
		return s.notifier.Publish(ctx, tx, notice.To(t.RequestedBy).ToHolders(permission.TransferReceive))
	})
}

// Reject ends a submitted transfer, which frees its assets.
func (s *Service) Reject(ctx context.Context, id gid.ID, why string) (*ent.Transfer, error) {
	return s.act(ctx, id, reject, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		why := check.Required(&problems, "reason", why, check.Paragraph)
		if err := problems.Err(); err != nil {
			return err
		}
		update.SetApprovedBy(viewer.From(ctx).UserID).SetApprovedAt(tx.Now).SetRejectionReason(why)
		if err := closeLines(ctx, tx, t); err != nil {
			return err
		}
		return s.notifier.Publish(ctx, tx, notification.TransferRejected(id, t.Code, workflow.Excerpt(t.Reason), why).To(t.RequestedBy))
	})
}

// Cancel withdraws a transfer that has not set out. Without the permission to
// cancel, anything but the viewer's own draft is FORBIDDEN.
func (s *Service) Cancel(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	t, err := s.act(ctx, id, cancel, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, _ *ent.TransferUpdateOne) error {
		return closeLines(ctx, tx, t)
	})
	if apperr.Is(err, apperr.NotFound) || apperr.Is(err, apperr.Conflict) {
		err = cmp.Or(viewer.Require(ctx, permission.TransferCancel), err)
	}
	return t, err
}

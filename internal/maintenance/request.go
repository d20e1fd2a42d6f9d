package maintenance

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/maintenancerequest"
	"assettracker/ent/workorder"
	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// Requests keeps what people report of assets that need work.
type Requests struct {
	db       *database.DB
	orders   *WorkOrders
	notifier *notification.Service
}

// RequestInput files a request.
type RequestInput struct {
	AssetID     gid.ID
	Severity    *maintenancerequest.Severity
	Summary     string
	Description *string
}

// Create files a request. It changes nothing on the asset. Reviewers hear of a critical one.
func (s *Requests) Create(ctx context.Context, in RequestInput) (*ent.MaintenanceRequest, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.MaintenanceRequest, error) {
		var problems check.List
		create := tx.MaintenanceRequest.Create().SetStatus(maintenancerequest.StatusOpen).
			SetReportedBy(viewer.From(ctx).UserID).SetNillableSeverity(in.Severity).
			SetSummary(check.Required(&problems, "summary", in.Summary, summary)).
			SetNillableDescription(check.Optional(&problems, "description", in.Description, description))
		assets := workflow.LockListed(ctx, tx, &problems, "assetId", in.AssetID)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		code, err := serial.Code(ctx, tx, "REQ")
		if err != nil {
			return nil, err
		}
		request, err := create.SetCode(code).SetAssetID(assets[0].ID).Save(ctx)
		if err != nil || request.Severity != maintenancerequest.SeverityCritical {
			return request, err
		}
		reporter := viewer.From(ctx)
		notice := notification.MaintenanceRequestCritical(request.NodeID(), code, request.Summary, assets[0].LabelID, reporter.Name)
		return request, s.notifier.Publish(ctx, tx, notice.ToHolders(permission.MaintenanceRequestReview).Except(reporter.UserID))
	})
}

// Review says that somebody is looking into a request.
func (s *Requests) Review(ctx context.Context, id gid.ID) (*ent.MaintenanceRequest, error) {
	return s.act(ctx, id, review, nil)
}

// Cancel withdraws a request.
func (s *Requests) Cancel(ctx context.Context, id gid.ID) (*ent.MaintenanceRequest, error) {
	return s.act(ctx, id, cancel, nil)
}

// Reject turns a request down.
func (s *Requests) Reject(ctx context.Context, id gid.ID, reason string) (*ent.MaintenanceRequest, error) {
	return s.act(ctx, id, reject, func(_ context.Context, _ *database.Tx, _ *ent.MaintenanceRequest, update *ent.MaintenanceRequestUpdateOne) error {
		var problems check.List
		update.SetRejectionReason(check.Required(&problems, "reason", reason, check.Paragraph))
		return problems.Err()
	})
}

var priorityOf = map[maintenancerequest.Severity]workorder.Priority{
	maintenancerequest.SeverityLow:      workorder.PriorityLow,
	maintenancerequest.SeverityMedium:   workorder.PriorityNormal,
	maintenancerequest.SeverityHigh:     workorder.PriorityHigh,
	maintenancerequest.SeverityCritical: workorder.PriorityCritical,
}

// Promote raises a work order from a request, which gives it whatever the input leaves out.
func (s *Requests) Promote(ctx context.Context, id gid.ID, in OrderInput) (*ent.MaintenanceRequest, error) {
	return s.act(ctx, id, promote, func(ctx context.Context, tx *database.Tx, r *ent.MaintenanceRequest, update *ent.MaintenanceRequestUpdateOne) error {
		in.AssetID = ent.KindAsset.ID(r.AssetID)
		order, err := s.orders.raise(ctx, tx, in, tx.WorkOrder.Create().SetOrigin(workorder.OriginRequest).SetRequestID(r.ID).
			SetPriority(priorityOf[r.Severity]).SetSummary(r.Summary).SetNillableDescription(r.Description))
		if err == nil {
			update.SetWorkOrderID(order.ID)
		}
		return err
	})
}

// requestEffect is the rest of an action, given the locked request and its update.
type requestEffect func(context.Context, *database.Tx, *ent.MaintenanceRequest, *ent.MaintenanceRequestUpdateOne) error

func (s *Requests) act(ctx context.Context, id gid.ID, action Action, rest requestEffect) (*ent.MaintenanceRequest, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.MaintenanceRequest, error) {
		r, next, err := requestLifecycle.Lock(ctx, tx.MaintenanceRequest.Lock, id, action)
		if err != nil {
			return nil, err
		}
		update := tx.MaintenanceRequest.UpdateOne(r).SetStatus(next)
		if action != cancel {
			update.SetReviewedBy(viewer.From(ctx).UserID).SetReviewedAt(tx.Now)
		}
		if rest != nil {
			if err := rest(ctx, tx, r, update); err != nil {
				return nil, err
			}
		}
		return update.Save(ctx)
	})
}

package evidence

import (
	"context"
	"strconv"
	"time"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/ent/auditreviewaction"
	"assettracker/ent/checkout"
	"assettracker/ent/maintenancerequest"
	"assettracker/ent/transfer"
	"assettracker/ent/transferline"
	"assettracker/ent/workorder"
	"assettracker/internal/permission"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// recordSources lists the workflows. A file shows its issuer no record that the API would not.
var recordSources = []struct {
	kind       gid.Kind
	permission viewer.Permission
	gather     func(*gatherer, context.Context) error
}{
	{ent.KindTransfer, permission.TransferRead, (*gatherer).transfers},
	{ent.KindCheckOut, permission.CheckOutRead, (*gatherer).checkOuts},
	{ent.KindMaintenanceRequest, permission.MaintenanceRequestRead, (*gatherer).requests},
	{ent.KindWorkOrder, permission.WorkOrderRead, (*gatherer).workOrders},
	{ent.KindAuditResultLine, permission.AuditResultRead, (*gatherer).auditLines},
}

func (g *gatherer) transfers(ctx context.Context) error {
	lines, err := g.c.TransferLine.Query().Where(transferline.AssetID(g.asset)).Order(transferline.ByTransferID()).All(ctx)
	if err != nil {
		return err
	}
	transfers, err := g.c.Transfer.ByKeys(ctx, keysOf(lines, func(l *ent.TransferLine) int64 { return l.TransferID }))
	if err != nil {
		return err
	}
	for _, line := range lines {
		t := transfers[line.TransferID]
		if t.Status == transfer.StatusDraft {
			continue
		}
		decision := "approved"
		if t.Status == transfer.StatusRejected {
			decision = "rejected"
		}
		r := g.record(t.NodeID(), t.Code, string(t.Status))
		r.detail("reason", &t.Reason)
		r.detail("receivedAs", (*string)(line.ReceivedStatus))
		r.place("from", line.FromWarehouseID, line.FromZoneID, line.FromDepartmentID)
		r.place("to", t.ToWarehouseID, t.ToZoneID, t.ToDepartmentID)
		if t.RemainderOfID == nil {
			r.step("requested", &t.CreatedAt, &t.RequestedBy, nil)
		} else {
			r.step("split_off", &t.CreatedAt, nil, nil)
		}
		r.step("submitted", t.SubmittedAt, nil, nil)
		r.step(decision, t.ApprovedAt, t.ApprovedBy, t.RejectionReason)
		r.step("redirected", t.RedirectedAt, t.RedirectedBy, t.RedirectReason)
		r.step("recalled", t.RecalledAt, t.RecalledBy, t.RecallReason)
		r.step("received", line.ReceivedAt, line.ReceivedBy, line.Notes)
		r.step("completed", t.CompletedAt, t.CompletedBy, nil)
	}
	return nil
}

func (g *gatherer) checkOuts(ctx context.Context) error {
	loans, err := g.c.CheckOut.Query().Where(checkout.AssetID(g.asset)).Order(checkout.ByID()).All(ctx)
	for _, loan := range loans {
		r := g.record(loan.NodeID(), loan.Code, string(loan.Status))
		r.detail("purpose", loan.Purpose)
		r.detail("expectedReturnAt", optional(loan.ExpectedReturnAt, moment))
		r.detail("returnCondition", optional(loan.ReturnConditionRating, strconv.Itoa))
		r.relate("custodian", ent.KindUser, &loan.CustodianID)
		r.step("checked_out", &loan.CreatedAt, &loan.CheckedOutBy, nil)
		r.step(string(loan.Status), loan.CheckedInAt, loan.CheckedInBy, loan.ReturnNotes)
	}
	return err
}

func (g *gatherer) requests(ctx context.Context) error {
	requests, err := g.c.MaintenanceRequest.Query().Where(maintenancerequest.AssetID(g.asset)).Order(maintenancerequest.ByID()).All(ctx)
	for _, request := range requests {
		r := g.record(request.NodeID(), request.Code, string(request.Status))
		r.detail("summary", &request.Summary)
		r.detail("description", request.Description)
		r.detail("severity", (*string)(&request.Severity))
		r.step("reported", &request.CreatedAt, &request.ReportedBy, nil)
		r.step("reviewed", request.ReviewedAt, request.ReviewedBy, request.RejectionReason)
	}
	return err
}

// workOrders leaves out costs, which are the organization's own business.
func (g *gatherer) workOrders(ctx context.Context) error {
	orders, err := g.c.WorkOrder.Query().Where(workorder.AssetID(g.asset)).Order(workorder.ByID()).All(ctx)
	for _, order := range orders {
		r := g.record(order.NodeID(), order.Code, string(order.Status))
		r.detail("summary", &order.Summary)
		r.detail("description", order.Description)
		r.detail("type", (*string)(&order.Type))
		r.detail("resolution", order.ResolutionNotes)
		r.relate("assignee", ent.KindUser, order.AssignedUserID)
		r.relate("vendor", ent.KindVendor, order.AssignedVendorID)
		r.step("opened", &order.CreatedAt, order.CreatedBy, nil)
		r.step("started", order.ActualStart, nil, nil)
		r.step("ended", order.ActualEnd, nil, nil)
	}
	return err
}

// reviewSteps puts a line's review in the past tense, like every other step.
var reviewSteps = map[auditreviewaction.Action]string{
	auditreviewaction.ActionApprove:              "approved",
	auditreviewaction.ActionReject:               "rejected",
	auditreviewaction.ActionModify:               "modified",
	auditreviewaction.ActionRequestClarification: "questioned",
	auditreviewaction.ActionReopen:               "reopened",
	auditreviewaction.ActionAnswer:               "answered",
}

func (g *gatherer) auditLines(ctx context.Context) error {
	lines, err := g.c.AuditResultLine.Query().Where(auditresultline.AssetID(g.asset)).Order(auditresultline.ByID()).All(ctx)
	if err != nil {
		return err
	}
	results, err := g.c.AuditResult.ByKeys(ctx, keysOf(lines, func(l *ent.AuditResultLine) int64 { return l.ResultID }))
	if err != nil {
		return err
	}
	records := make(map[int64]draft, len(lines))
	for _, line := range lines {
		result := results[line.ResultID]
		r := g.record(line.NodeID(), result.Code, string(line.Decision))
		r.detail("outcome", (*string)(&line.Outcome))
		r.detail("observedCondition", optional(line.ObservedConditionRating, strconv.Itoa))
		r.detail("notes", line.Notes)
		r.place("expected", line.ExpectedWarehouseKey, line.ExpectedZoneKey, line.ExpectedDepartmentKey)
		r.place("observed", line.ObservedWarehouseID, line.ObservedZoneID, line.ObservedDepartmentID)
		r.step("seen", line.ScannedAt, &result.SubmittedBy, nil)
		r.step("submitted", &result.SubmittedAt, &result.SubmittedBy, nil)
		records[line.ID], g.wholes[r.ID] = r, result.NodeID()
	}
	actions, err := g.c.AuditReviewAction.Query().
		Where(where.In(auditreviewaction.FieldLineID, keysOf(lines, func(l *ent.AuditResultLine) int64 { return l.ID }))).
		Order(auditreviewaction.ByID()).All(ctx)
	for _, action := range actions {
		records[action.LineID].step(reviewSteps[action.Action], &action.ActedAt, &action.ActedBy, action.Notes)
	}
	return err
}

// keysOf is never nil, so as a filter it matches nothing when there are no rows.
func keysOf[T any](rows []T, key func(T) int64) []int64 {
	keys := make([]int64, len(rows))
	for i, row := range rows {
		keys[i] = key(row)
	}
	return keys
}

func optional[T int | time.Time](value *T, write func(T) string) *string {
	if value == nil {
		return nil
	}
	return new(write(*value))
}

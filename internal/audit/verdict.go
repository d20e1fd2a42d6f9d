package audit

import (
	"context"

	"assettracker/ent/auditresultline"
	"assettracker/ent/auditreviewaction"
	"assettracker/ent/stored"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// ReviewOptions is what a reviewer may add to an action.
type ReviewOptions struct {
	Notes *string
	// Changes go with MODIFY, and take the place of what was observed.
	Changes *ModificationInput
	// Override writes over a change made since the auditor saw the asset.
	Override bool
	// RestoreStatus is for a lost asset that was found. It defaults to the status before the loss.
	RestoreStatus *stored.Status
	// SkipRefused leaves refused lines as they are, rather than failing them all.
	SkipRefused bool
}

// ModificationInput is a reviewer's own correction.
type ModificationInput struct{ WarehouseID, ZoneID, DepartmentID, AssetTypeID *gid.ID }

// verdict is an action with its options, checked.
type verdict struct {
	action auditreviewaction.Action
	ReviewOptions
	place
	department, assetType *int64
}

// decisions gives what each action leaves a line as.
var decisions = map[auditreviewaction.Action]auditresultline.Decision{
	auditreviewaction.ActionApprove:              auditresultline.DecisionApproved,
	auditreviewaction.ActionModify:               auditresultline.DecisionModified,
	auditreviewaction.ActionReject:               auditresultline.DecisionRejected,
	auditreviewaction.ActionRequestClarification: auditresultline.DecisionUnderClarification,
	auditreviewaction.ActionReopen:               auditresultline.DecisionPending,
	auditreviewaction.ActionAnswer:               auditresultline.DecisionPending,
}

// accepted reports whether a decision puts a line's corrections into effect.
func accepted(d auditresultline.Decision) bool {
	return d == auditresultline.DecisionApproved || d == auditresultline.DecisionModified
}

func (v *verdict) accepts() bool  { return accepted(decisions[v.action]) }
func (v *verdict) modifies() bool { return v.action == auditreviewaction.ActionModify }

func (s *Service) checkVerdict(ctx context.Context, action auditreviewaction.Action, in ReviewOptions) (*verdict, error) {
	var problems check.List
	changes, c := opt.Value(in.Changes), s.catalog
	v := &verdict{
		action: action, ReviewOptions: in,
		place:      place{warehouse: check.Optional(&problems, "changes.warehouseId", changes.WarehouseID, check.Ref(ctx, c.Warehouses.Get))},
		department: check.Optional(&problems, "changes.departmentId", changes.DepartmentID, check.Ref(ctx, c.Departments.Get)),
		assetType:  check.Optional(&problems, "changes.assetTypeId", changes.AssetTypeID, check.Ref(ctx, c.AssetTypes.Get)),
	}
	if zone := check.Optional(&problems, "changes.zoneId", changes.ZoneID, check.Row(ctx, c.Zones.Get)); zone != nil {
		if differs(v.warehouse, &zone.WarehouseID) {
			problems.Add("changes.zoneId", zoneElsewhere)
		}
		v.place = place{&zone.WarehouseID, &zone.ID}
	}
	switch given := changes != (ModificationInput{}); {
	case v.modifies() && !given:
		problems.Add("changes", "MODIFY needs `changes`: a warehouse, zone, department or asset type.")
	case !v.modifies() && given:
		problems.Add("changes", "Only MODIFY takes `changes`.")
	}
	v.Notes = check.Optional(&problems, "notes", in.Notes, check.Paragraph)
	if action == auditreviewaction.ActionRequestClarification && v.Notes == nil && !problems.Has("notes") {
		problems.Add("notes", "Put the question for the auditor in `notes`.")
	}
	return v, problems.Err()
}

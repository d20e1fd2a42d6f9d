package audit

import (
	"context"
	"io"

	"assettracker/ent"
	assignment "assettracker/ent/auditassignment"
	plan "assettracker/ent/auditplan"
	result "assettracker/ent/auditresult"
	"assettracker/ent/stored"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/machine"
	"assettracker/internal/platform/viewer"
)

// Action is something that can be done to a plan, an assignment or a result.
type Action string

// The actions.
const (
	Update    Action = "update"
	Rescope   Action = "change_scope"
	Assign    Action = "assign"
	Cancel    Action = "cancel"
	Delete    Action = "delete"
	Download  Action = "download"
	SaveDraft Action = "save_draft"
	Submit    Action = "submit"
	Review    Action = "review"
	Answer    Action = "answer"
	Reopen    Action = "reopen"
)

// MarshalGQL writes the GraphQL enum.
func (a Action) MarshalGQL(w io.Writer) { stored.MarshalEnum(w, a) }

// UnmarshalGQL reads the GraphQL enum.
func (a *Action) UnmarshalGQL(v any) error {
	return stored.UnmarshalEnum(a, v, Update, Rescope, Assign, Cancel, Delete, Download, SaveDraft, Submit, Review, Answer, Reopen)
}

var (
	openPlan     = []plan.Status{plan.StatusDraft, plan.StatusScheduled, plan.StatusInProgress}
	beingCounted = []assignment.Status{assignment.StatusAssigned, assignment.StatusDownloaded, assignment.StatusInProgress}
	underReview  = []result.ReviewStatus{result.ReviewStatusPendingReview, result.ReviewStatusInReview, result.ReviewStatusUnderClarification}
	reviewed     = []result.ReviewStatus{result.ReviewStatusApproved, result.ReviewStatusRejected}
)

// The rest of a plan's life follows its assignment: in progress once that is
// submitted, completed with its review, and a draft again if it is cancelled or
// its result is rejected.
var plans = machine.Table[*ent.AuditPlan, plan.Status, Action]{
	Kind:  ent.KindAuditPlan,
	State: func(p *ent.AuditPlan) plan.Status { return p.Status },
	Transitions: []machine.Transition[*ent.AuditPlan, plan.Status, Action]{
		{Action: Update, From: openPlan, Permission: permission.AuditPlanUpdate},
		{Action: Rescope, From: []plan.Status{plan.StatusDraft}, Permission: permission.AuditPlanUpdate},
		{Action: Assign, From: []plan.Status{plan.StatusDraft}, To: plan.StatusScheduled, Permission: permission.AuditAssignmentCreate},
		{Action: Cancel, From: openPlan, To: plan.StatusCancelled, Permission: permission.AuditPlanUpdate},
		{Action: Delete, From: []plan.Status{plan.StatusDraft, plan.StatusCancelled}, Permission: permission.AuditPlanDelete},
	},
}

// Once submitted, an assignment follows its result: in review, then completed.
var assignments = machine.Table[*ent.AuditAssignment, assignment.Status, Action]{
	Kind:  ent.KindAuditAssignment,
	State: func(a *ent.AuditAssignment) assignment.Status { return a.Status },
	Transitions: []machine.Transition[*ent.AuditAssignment, assignment.Status, Action]{
		{Action: Download, From: beingCounted[:1], To: assignment.StatusDownloaded, Permission: permission.AuditAssignmentSubmit, Guard: onlyAssignee},
		{Action: Download, From: beingCounted[1:], Permission: permission.AuditAssignmentSubmit, Guard: onlyAssignee},
		{Action: SaveDraft, From: beingCounted, To: assignment.StatusInProgress, Permission: permission.AuditAssignmentSubmit, Guard: onlyAssignee},
		{Action: Submit, From: beingCounted, To: assignment.StatusSubmitted, Permission: permission.AuditAssignmentSubmit, Guard: onlyAssignee},
		{Action: Cancel, From: beingCounted, To: assignment.StatusCancelled, Permission: permission.AuditAssignmentCreate},
	},
}

// Where an action leaves a result depends on its lines: see reviewStatusOf.
var results = machine.Table[*ent.AuditResult, result.ReviewStatus, Action]{
	Kind:  ent.KindAuditResult,
	State: func(r *ent.AuditResult) result.ReviewStatus { return r.ReviewStatus },
	Transitions: []machine.Transition[*ent.AuditResult, result.ReviewStatus, Action]{
		{Action: Review, From: underReview, Permission: permission.AuditResultReview},
		{Action: Answer, From: underReview[1:], Permission: permission.AuditAssignmentSubmit, Guard: onlySubmitter},
		{Action: Reopen, From: reviewed, Permission: permission.AuditResultReview, Guard: notFinal},
	},
}

func notFinal(_ *viewer.Viewer, r *ent.AuditResult) error {
	if r.IsFinal {
		return apperr.New(apperr.Conflict, "This audit result is %s, and its plan has since been assigned again or cancelled.", upper(r.ReviewStatus))
	}
	return nil
}

var errNotTheAuditor = apperr.New(apperr.Forbidden, "Only the person to whom this audit is assigned can do this.")

func onlyAssignee(v *viewer.Viewer, a *ent.AuditAssignment) error {
	if a.AssigneeID != v.UserID {
		return errNotTheAuditor
	}
	return nil
}

func onlySubmitter(v *viewer.Viewer, r *ent.AuditResult) error {
	if r.SubmittedBy != v.UserID {
		return errNotTheAuditor
	}
	return nil
}

// PlanActions lists what the viewer may do to a plan now.
func PlanActions(ctx context.Context, p *ent.AuditPlan) []Action { return plans.Actions(ctx, p) }

// AssignmentActions lists what the viewer may do to an assignment now.
func AssignmentActions(ctx context.Context, a *ent.AuditAssignment) []Action {
	return assignments.Actions(ctx, a)
}

// ResultActions lists what the viewer may do to a result now.
func ResultActions(ctx context.Context, r *ent.AuditResult) []Action { return results.Actions(ctx, r) }

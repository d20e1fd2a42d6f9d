package audit

import (
	"context"
	"slices"
	"strings"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/auditassignment"
	"assettracker/ent/auditplan"
	"assettracker/ent/auditresult"
	"assettracker/ent/auditresultline"
	"assettracker/ent/auditreviewaction"
	"assettracker/internal/notification"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

const insertActionsSQL = `
	INSERT INTO audit_review_actions (organization_id, line_id, overrode, action, notes, acted_by, acted_at,
		modified_warehouse_id, modified_zone_id, modified_department_id, modified_asset_type_id)
	SELECT $1, line, overrode, $4, $5, $6, $7, $8, $9, $10, $11 FROM unnest($2::bigint[], $3::boolean[]) l(line, overrode)`

// record keeps an action on each line, and carries its decision up to the plan.
func (s *Service) record(ctx context.Context, tx *database.Tx, r *review, lines []*ent.AuditResultLine, v *verdict, overridden map[int64]bool) (*ent.AuditResult, error) {
	if len(lines) == 0 {
		return r.result, nil
	}
	keys, overrode := make([]int64, len(lines)), make([]bool, len(lines))
	for i, line := range lines {
		keys[i], overrode[i] = line.ID, overridden[line.ID]
	}
	actor, decision := viewer.From(ctx).UserID, decisions[v.action]
	_, err := database.Exec(ctx, tx.Client, insertActionsSQL, pq.Array(keys), pq.Array(overrode),
		v.action, v.Notes, actor, tx.Now, v.warehouse, v.zone, v.department, v.assetType)
	if err != nil {
		return nil, err
	}
	tx.Grew(len(lines), auditreviewaction.Table)

	update := tx.AuditResultLine.Update().Where(where.In(auditresultline.FieldID, keys)).SetDecision(decision)
	if decision == auditresultline.DecisionPending {
		update.ClearReviewedBy().ClearReviewedAt()
	} else {
		update.SetReviewedBy(actor).SetReviewedAt(tx.Now)
	}
	if err := update.Exec(ctx); err != nil {
		return nil, err
	}
	progress := ProgressOf(r.result)
	progress.move(lines, decision)
	return s.rollUp(ctx, tx, r, progress)
}

func reviewStatusOf(p *Progress) auditresult.ReviewStatus {
	switch {
	case p.UnderClarification > 0:
		return auditresult.ReviewStatusUnderClarification
	case p.Pending > 0:
		return auditresult.ReviewStatusInReview
	case p.Rejected > 0 && p.Approved+p.Modified == 0:
		return auditresult.ReviewStatusRejected
	}
	return auditresult.ReviewStatusApproved
}

// rollUp gives a result its new counts, and it, its assignment and its plan the
// states that follow from them.
func (s *Service) rollUp(ctx context.Context, tx *database.Tx, r *review, p *Progress) (*ent.AuditResult, error) {
	status := reviewStatusOf(p)
	update := tx.AuditResult.UpdateOne(r.result).SetReviewStatus(status).SetPendingCount(p.Pending).SetApprovedCount(p.Approved).
		SetModifiedCount(p.Modified).SetRejectedCount(p.Rejected).SetClarificationCount(p.UnderClarification)
	if r.result.ReviewStartedAt == nil {
		update.SetReviewStartedAt(tx.Now)
	}
	stage := auditassignment.StatusCompleted
	if slices.Contains(reviewed, status) {
		update.SetReviewCompletedAt(tx.Now)
		if *p != (Progress{}) {
			update.SetReviewedBy(viewer.From(ctx).UserID)
		}
	} else {
		stage = auditassignment.StatusInReview
		update.ClearReviewCompletedAt().ClearReviewedBy()
	}
	if err := tx.AuditAssignment.UpdateOne(r.assignment).SetStatus(stage).Exec(ctx); err != nil {
		return nil, err
	}
	result, err := update.Save(ctx)
	if err != nil || status == r.result.ReviewStatus {
		return result, err
	}
	return result, s.follow(ctx, tx, r, status)
}

// follow gives the plan the state that goes with its result's new one, and tells
// those who wait for the end of the review.
func (s *Service) follow(ctx context.Context, tx *database.Tx, r *review, status auditresult.ReviewStatus) error {
	plan, result := tx.AuditPlan.UpdateOne(r.plan), r.result
	switch status {
	case auditresult.ReviewStatusApproved:
		if err := plan.SetStatus(auditplan.StatusCompleted).SetClosedAt(tx.Now).Exec(ctx); err != nil {
			return err
		}
		return s.notifier.Publish(ctx, tx, notification.AuditApproved(result.NodeID(), result.Code).To(result.SubmittedBy))
	case auditresult.ReviewStatusRejected:
		if err := plan.SetStatus(auditplan.StatusDraft).ClearClosedAt().Exec(ctx); err != nil {
			return err
		}
		notice := notification.AuditRejected(result.NodeID(), result.Code, r.plan.Name, r.plan.Code)
		return s.notifier.Publish(ctx, tx, notice.To(result.SubmittedBy, r.assignment.CreatedBy))
	}
	if r.plan.Status == auditplan.StatusInProgress {
		return nil
	}
	return plan.SetStatus(auditplan.StatusInProgress).ClearClosedAt().Exec(ctx)
}

// upper spells a stored value as its GraphQL enum does.
func upper[E ~string](value E) string { return strings.ToUpper(string(value)) }

package audit

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/auditassignment"
	"assettracker/ent/auditplan"
	"assettracker/internal/identity"
	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Assign gives a draft plan to an auditor, and freezes the state of its assets.
func (s *Service) Assign(ctx context.Context, planID, userID gid.ID) (*ent.AuditAssignment, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditAssignment, error) {
		plan, update, err := advancePlan(ctx, tx, planID, Assign)
		if err != nil {
			return nil, err
		}
		auditor, err := checkAuditor(ctx, tx, userID)
		if err != nil {
			return nil, err
		}
		if err := finaliseRejected(ctx, tx, plan); err != nil {
			return nil, err
		}
		code, err := serial.Code(ctx, tx, "ASG")
		if err != nil {
			return nil, err
		}
		assignment, err := tx.AuditAssignment.Create().SetCode(code).SetPlanID(plan.ID).SetAssigneeID(auditor).
			SetCreatedBy(viewer.From(ctx).UserID).SetAssetCount(plan.ResolvedAssetCount).Save(ctx)
		if err != nil {
			return nil, err
		}
		count, err := s.freeze(ctx, tx, assignment)
		if err != nil {
			return nil, err
		}
		if assignment, err = tx.AuditAssignment.UpdateOne(assignment).SetAssetCount(count).Save(ctx); err != nil {
			return nil, err
		}
		if err := update.SetResolvedAssetCount(count).Exec(ctx); err != nil {
			return nil, err
		}
		return assignment, s.notifier.Publish(ctx, tx, notification.AuditAssigned(assignment.NodeID(), plan.Name, plan.Code, code, count).To(auditor))
	})
}

// checkAuditor refuses someone who could not submit the audit.
func checkAuditor(ctx context.Context, tx *database.Tx, id gid.ID) (int64, error) {
	var problems check.List
	user := check.Optional(&problems, "userId", &id, check.Row(ctx, tx.User.Find))
	if user == nil {
		return 0, problems.Err()
	}
	held, err := identity.PermissionsOf(ctx, tx.Client, []*ent.User{user})
	problems.Abort(err)
	if !user.IsActive || !held[user.ID][permission.AuditAssignmentSubmit] {
		problems.Add("userId", "The auditor must be an active user with the `%s` permission.", permission.AuditAssignmentSubmit)
	}
	return user.ID, problems.Err()
}

// CancelAssignment takes back an audit that is not yet submitted. Its plan is a
// draft again, to be changed or given to someone else.
func (s *Service) CancelAssignment(ctx context.Context, id gid.ID) (*ent.AuditAssignment, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditAssignment, error) {
		plan, assignment, err := lockAssignment(ctx, tx, id)
		if err != nil {
			return nil, err
		}
		next, err := assignments.Next(ctx, assignment, Cancel)
		if err != nil {
			return nil, err
		}
		if err := tx.AuditPlan.UpdateOne(plan).SetStatus(auditplan.StatusDraft).Exec(ctx); err != nil {
			return nil, err
		}
		return tx.AuditAssignment.UpdateOne(assignment).SetStatus(next).Save(ctx)
	})
}

// lockAssignment locks an assignment's plan, and gives both as they then are.
func lockAssignment(ctx context.Context, tx *database.Tx, id gid.ID) (*ent.AuditPlan, *ent.AuditAssignment, error) {
	assignment, err := tx.AuditAssignment.Find(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	plan, err := tx.AuditPlan.Lock(ctx, ent.KindAuditPlan.ID(assignment.PlanID))
	if err != nil {
		return nil, nil, err
	}
	assignment, err = tx.AuditAssignment.Find(ctx, id)
	return plan, assignment, err
}

// Assignment gives one assignment, or NOT_FOUND.
func (s *Service) Assignment(ctx context.Context, id gid.ID) (*ent.AuditAssignment, error) {
	return s.db.For(ctx).AuditAssignment.Find(ctx, id)
}

// ownAssignment is Assignment for its assignee, and FORBIDDEN for anyone else.
func (s *Service) ownAssignment(ctx context.Context, id gid.ID) (*ent.AuditAssignment, error) {
	assignment, err := s.Assignment(ctx, id)
	if err != nil {
		return nil, err
	}
	return assignment, onlyAssignee(viewer.From(ctx), assignment)
}

// AssignmentsByKeys gives the assignments that exist among the keys.
func (s *Service) AssignmentsByKeys(ctx context.Context, keys []int64) (map[int64]*ent.AuditAssignment, error) {
	return s.db.AuditAssignment.ByKeys(ctx, keys)
}

// MyAssignments lists the viewer's assignments, newest first.
func (s *Service) MyAssignments(ctx context.Context, statuses []auditassignment.Status, args page.Args) (*page.Connection[*ent.AuditAssignment], error) {
	query := s.db.AuditAssignment.Query().Where(auditassignment.AssigneeID(viewer.From(ctx).UserID), where.In(auditassignment.FieldStatus, statuses))
	return page.Fetch(ctx, query, args, page.Newest[*ent.AuditAssignment]())
}

// AssignmentsOf gives a page of each plan's assignments, newest first.
func (s *Service) AssignmentsOf(ctx context.Context, planKeys []int64, args page.Args) (map[int64]*page.Connection[*ent.AuditAssignment], error) {
	parents := page.Parents[*ent.AuditAssignment]{Column: auditassignment.FieldPlanID, Keys: planKeys, Of: planOf}
	return page.FetchEach(ctx, s.db.AuditAssignment.Query(), parents, args, page.Newest[*ent.AuditAssignment]())
}

// UnsubmittedOf gives a page of the assignments that each user has yet to submit, newest first.
func (s *Service) UnsubmittedOf(ctx context.Context, users []int64, args page.Args) (map[int64]*page.Connection[*ent.AuditAssignment], error) {
	parents := page.Parents[*ent.AuditAssignment]{
		Column: auditassignment.FieldAssigneeID, Keys: users, Of: func(a *ent.AuditAssignment) int64 { return a.AssigneeID },
	}
	query := s.db.AuditAssignment.Query().Where(where.In(auditassignment.FieldStatus, beingCounted))
	return page.FetchEach(ctx, query, parents, args, page.Newest[*ent.AuditAssignment]())
}

// ActiveAssignments gives each plan's one assignment that was not cancelled, and
// whose result was not rejected.
func (s *Service) ActiveAssignments(ctx context.Context, planKeys []int64) (map[int64]*ent.AuditAssignment, error) {
	const notRejected = `NOT EXISTS (SELECT FROM audit_results r
		WHERE (r.organization_id, r.assignment_id) = (audit_assignments.organization_id, audit_assignments.id) AND r.review_status = 'rejected')`
	rows, err := s.db.AuditAssignment.Query().
		Where(where.In(auditassignment.FieldPlanID, planKeys), auditassignment.StatusNEQ(auditassignment.StatusCancelled), where.Expr(notRejected)).All(ctx)
	return indexBy(rows, planOf), err
}

func planOf(a *ent.AuditAssignment) int64 { return a.PlanID }

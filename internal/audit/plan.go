package audit

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/auditassignment"
	"assettracker/ent/auditplan"
	"assettracker/ent/auditresult"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// PlanInput creates or changes a plan. In an update an omitted field stays.
type PlanInput struct {
	Name, NameSecondary, Description, DescriptionSecondary opt.Field[string]

	Priority *auditplan.Priority
	// Scopes, if given, replace the plan's.
	Scopes []*ScopeInput
}

func (in PlanInput) apply(problems *check.List, m *ent.AuditPlanMutation) {
	check.Patch(problems, "name", in.Name, check.Name, m.SetName, nil)
	check.Patch(problems, "nameSecondary", in.NameSecondary, check.Name, m.SetNameSecondary, m.ClearNameSecondary)
	check.Patch(problems, "description", in.Description, check.Paragraph, m.SetDescription, m.ClearDescription)
	check.Patch(problems, "descriptionSecondary", in.DescriptionSecondary, check.Paragraph, m.SetDescriptionSecondary, m.ClearDescriptionSecondary)
	if in.Priority != nil {
		m.SetPriority(*in.Priority)
	}
}

// CreatePlan adds a draft plan, and counts the assets that it holds today.
func (s *Service) CreatePlan(ctx context.Context, in PlanInput) (*ent.AuditPlan, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditPlan, error) {
		var problems check.List
		create := tx.AuditPlan.Create().SetCreatedBy(viewer.From(ctx).UserID)
		in.Name = opt.OrNull(in.Name.Value())
		in.apply(&problems, create.Mutation())
		scopes := s.checkScopes(ctx, &problems, in.Scopes)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		count, err := s.countInScope(ctx, scopes)
		if err != nil {
			return nil, err
		}
		code, err := serial.Code(ctx, tx, "AUD")
		if err != nil {
			return nil, err
		}
		plan, err := create.SetCode(code).SetResolvedAssetCount(count).Save(ctx)
		if err != nil {
			return nil, err
		}
		return plan, replaceScopes(ctx, tx, plan.ID, scopes)
	})
}

// UpdatePlan changes a plan that is not over. Only a draft's scopes can change,
// and only a draft's assets are counted again.
func (s *Service) UpdatePlan(ctx context.Context, id gid.ID, in PlanInput) (*ent.AuditPlan, error) {
	action := Update
	if in.Scopes != nil {
		action = Rescope
	}
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditPlan, error) {
		plan, update, err := advancePlan(ctx, tx, id, action)
		if err != nil {
			return nil, err
		}
		var problems check.List
		in.apply(&problems, update.Mutation())
		if action == Rescope {
			if scopes := s.checkScopes(ctx, &problems, in.Scopes); problems.OK() {
				problems.Abort(replaceScopes(ctx, tx, plan.ID, scopes))
			}
		}
		if err := problems.Err(); err != nil {
			return nil, err
		}
		if plan.Status == auditplan.StatusDraft {
			scopes, err := s.Scopes(ctx, []int64{plan.ID})
			if err != nil {
				return nil, err
			}
			count, err := s.countInScope(ctx, scopes[plan.ID])
			if err != nil {
				return nil, err
			}
			update.SetResolvedAssetCount(count)
		}
		return update.Save(ctx)
	})
}

// CancelPlan ends a plan, with its assignment and any review. Corrections that
// were already approved stay.
func (s *Service) CancelPlan(ctx context.Context, id gid.ID) (*ent.AuditPlan, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditPlan, error) {
		plan, update, err := advancePlan(ctx, tx, id, Cancel)
		if err != nil {
			return nil, err
		}
		err = tx.AuditAssignment.Update().Where(auditassignment.PlanID(plan.ID), auditassignment.StatusNotIn(auditassignment.StatusCancelled, auditassignment.StatusCompleted)).
			SetStatus(auditassignment.StatusCancelled).Exec(ctx)
		if err != nil {
			return nil, err
		}
		err = tx.AuditResult.Update().Where(auditresult.PlanID(plan.ID), auditresult.ReviewStatusIn(underReview...)).
			SetReviewStatus(auditresult.ReviewStatusCancelled).Exec(ctx)
		if err != nil {
			return nil, err
		}
		if err := finaliseRejected(ctx, tx, plan); err != nil {
			return nil, err
		}
		return update.SetClosedAt(tx.Now).Save(ctx)
	})
}

// finaliseRejected is for a plan that goes on without its rejected results.
func finaliseRejected(ctx context.Context, tx *database.Tx, plan *ent.AuditPlan) error {
	return tx.AuditResult.Update().
		Where(auditresult.PlanID(plan.ID), auditresult.ReviewStatusEQ(auditresult.ReviewStatusRejected), auditresult.IsFinal(false)).
		SetIsFinal(true).Exec(ctx)
}

// DeletePlan removes a draft or cancelled plan, with its cancelled assignments.
// One that has a result is CONFLICT, since history may link to its lines.
func (s *Service) DeletePlan(ctx context.Context, id gid.ID) (gid.ID, error) {
	return id, s.db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
		plan, _, err := advancePlan(ctx, tx, id, Delete)
		if err != nil {
			return err
		}
		return database.InUse(tx.AuditPlan.DeleteOne(plan).Exec(ctx), ent.KindAuditPlan)
	})
}

// advancePlan locks a plan and starts the update that an action makes of it.
// Whatever writes to a plan, its assignment or its result locks the plan first.
func advancePlan(ctx context.Context, tx *database.Tx, id gid.ID, action Action) (*ent.AuditPlan, *ent.AuditPlanUpdateOne, error) {
	plan, err := tx.AuditPlan.Lock(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	next, err := plans.Next(ctx, plan, action)
	return plan, tx.AuditPlan.UpdateOne(plan).SetStatus(next), err
}

// Plan gives one plan, or NOT_FOUND.
func (s *Service) Plan(ctx context.Context, id gid.ID) (*ent.AuditPlan, error) {
	return s.db.AuditPlan.Find(ctx, id)
}

// PlansByKeys gives the plans that exist among the keys.
func (s *Service) PlansByKeys(ctx context.Context, keys []int64) (map[int64]*ent.AuditPlan, error) {
	return s.db.AuditPlan.ByKeys(ctx, keys)
}

// PlanFilter narrows a list of plans.
type PlanFilter struct {
	Search     *string
	Statuses   []auditplan.Status
	Priorities []auditplan.Priority
}

// Plans lists plans, newest first.
func (s *Service) Plans(ctx context.Context, filter *PlanFilter, args page.Args) (*page.Connection[*ent.AuditPlan], error) {
	f := opt.Value(filter)
	return page.Fetch(ctx, s.db.AuditPlan.Query().Where(
		where.Search(f.Search, auditplan.FieldCode, auditplan.FieldName, auditplan.FieldNameSecondary),
		where.In(auditplan.FieldStatus, f.Statuses),
		where.In(auditplan.FieldPriority, f.Priorities),
	), args, page.Newest[*ent.AuditPlan]())
}

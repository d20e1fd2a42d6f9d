package audit

import (
	"context"
	"slices"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/ent/auditreviewaction"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

// review is a submitted audit whose plan is locked.
type review struct {
	plan       *ent.AuditPlan
	assignment *ent.AuditAssignment
	result     *ent.AuditResult
}

// lockReview locks a result for an action.
func lockReview(ctx context.Context, tx *database.Tx, resultID gid.ID, action Action) (*review, error) {
	r, err := lockResult(ctx, tx, resultID)
	if err != nil {
		return nil, err
	}
	_, err = results.Next(ctx, r.result, action)
	return r, err
}

// lockResult makes reviewers of one result take turns, so each sees what the last one wrote.
func lockResult(ctx context.Context, tx *database.Tx, resultID gid.ID) (*review, error) {
	result, err := tx.AuditResult.Find(ctx, resultID)
	if err != nil {
		return nil, err
	}
	plan, assignment, err := lockAssignment(ctx, tx, ent.KindAuditAssignment.ID(result.AssignmentID))
	if err != nil {
		return nil, err
	}
	result, err = tx.AuditResult.Find(ctx, resultID)
	return &review{plan, assignment, result}, err
}

// step is what a decision on these lines is to the result. Once the review is
// over, it takes an explicit REOPEN, unless it mends the rejection that ended it.
func (r *review) step(action auditreviewaction.Action, lines []*ent.AuditResultLine) Action {
	if !slices.Contains(reviewed, r.result.ReviewStatus) {
		return Review
	}
	decidedEarlier := func(line *ent.AuditResultLine) bool {
		return line.Decision != auditresultline.DecisionRejected || !line.ReviewedAt.Equal(*r.result.ReviewCompletedAt)
	}
	mendsLastRejection := action != auditreviewaction.ActionReject && len(lines) > 0 && !slices.ContainsFunc(lines, decidedEarlier)
	if action == auditreviewaction.ActionReopen || mendsLastRejection {
		return Reopen
	}
	return Review
}

// StartReview shows others that a result is in hand. The first decision does so too.
func (s *Service) StartReview(ctx context.Context, resultID gid.ID) (*ent.AuditResult, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditResult, error) {
		r, err := lockReview(ctx, tx, resultID, Review)
		if err != nil {
			return nil, err
		}
		return s.rollUp(ctx, tx, r, ProgressOf(r.result))
	})
}

// ReviewLines decides the listed lines, which belong to one result.
func (s *Service) ReviewLines(ctx context.Context, lineIDs []gid.ID, action auditreviewaction.Action, options *ReviewOptions) (*ent.AuditResult, error) {
	if len(lineIDs) == 0 {
		return nil, apperr.Invalid("lineIds", "Give at least one line.")
	}
	if len(lineIDs) > MaxAssets {
		return nil, apperr.New(apperr.TooLarge, "List at most %d lines, or use reviewAuditResult.", MaxAssets).On("lineIds")
	}
	keys := slices.Compact(slices.Sorted(slices.Values(ent.KindAuditResultLine.Keys(lineIDs))))
	listed := where.In(auditresultline.FieldID, keys)
	counts, err := s.db.AuditResultLine.Query().Where(listed).CountBy(ctx, auditresultline.FieldResultID)
	if err != nil {
		return nil, err
	}
	var resultKey int64
	var found int
	for key, count := range counts {
		resultKey, found = key, found+count
	}
	switch {
	case found < len(keys):
		return nil, ent.KindAuditResultLine.NotFound().On("lineIds")
	case len(counts) > 1:
		return nil, apperr.Invalid("lineIds", "These lines belong to several results. Review one result at a time.")
	}
	return s.review(ctx, ent.KindAuditResult.ID(resultKey), listed, action, options)
}

// ReviewResult decides every line of a result that matches. Unless the filter
// names decisions, those are the pending ones or, to reopen, all the others.
func (s *Service) ReviewResult(ctx context.Context, resultID gid.ID, filter *LineFilter, action auditreviewaction.Action, options *ReviewOptions) (*ent.AuditResult, error) {
	f := opt.Value(filter)
	switch {
	case f.Decisions != nil:
	case action == auditreviewaction.ActionReopen:
		return s.review(ctx, resultID, where.All(f.matches(), auditresultline.DecisionNEQ(auditresultline.DecisionPending)), action, options)
	default:
		f.Decisions = []auditresultline.Decision{auditresultline.DecisionPending}
	}
	return s.review(ctx, resultID, f.matches(), action, options)
}

func (s *Service) review(ctx context.Context, resultID gid.ID, picked where.Predicate, action auditreviewaction.Action, options *ReviewOptions) (*ent.AuditResult, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditResult, error) {
		r, err := lockResult(ctx, tx, resultID)
		if err != nil {
			return nil, err
		}
		lines, err := tx.AuditResultLine.Query().Where(auditresultline.ResultID(r.result.ID), picked).All(database.PlanEachTime(ctx))
		if err != nil {
			return nil, err
		}
		if _, err := results.Next(ctx, r.result, r.step(action, lines)); err != nil {
			return nil, err
		}
		v, err := s.checkVerdict(ctx, action, opt.Value(options))
		if err != nil {
			return nil, err
		}
		decided, overridden, err := s.writeBack(ctx, tx, r, lines, v)
		if err != nil {
			return nil, err
		}
		return s.record(ctx, tx, r, decided, v, overridden)
	})
}

// AnswerLine is the auditor's reply to a question or a rejection, which puts
// the line before the reviewers again.
func (s *Service) AnswerLine(ctx context.Context, lineID gid.ID, notes string) (*ent.AuditResultLine, error) {
	var problems check.List
	if notes = check.Required(&problems, "notes", notes, check.Paragraph); !problems.OK() {
		return nil, problems.Err()
	}
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.AuditResultLine, error) {
		line, err := s.Line(ctx, lineID)
		if err != nil {
			return nil, err
		}
		r, err := lockReview(ctx, tx, ent.KindAuditResult.ID(line.ResultID), Answer)
		if err != nil {
			return nil, err
		}
		if line, err = s.Line(ctx, lineID); err != nil {
			return nil, err
		}
		if line.Decision == auditresultline.DecisionPending || accepted(line.Decision) {
			return nil, apperr.New(apperr.Conflict, "This line is %s. Only one that is UNDER_CLARIFICATION or REJECTED can be answered.", upper(line.Decision))
		}
		answer := &verdict{action: auditreviewaction.ActionAnswer, ReviewOptions: ReviewOptions{Notes: &notes}}
		if r.result, err = s.record(ctx, tx, r, []*ent.AuditResultLine{line}, answer, nil); err != nil {
			return nil, err
		}
		if r.result.ClarificationCount == 0 {
			if err := s.callReviewers(ctx, tx, r); err != nil {
				return nil, err
			}
		}
		return s.Line(ctx, lineID)
	})
}

package audit

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/auditresult"
	"assettracker/ent/auditresultline"
	"assettracker/ent/auditreviewaction"
	"assettracker/internal/permission"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// readsAll reports whether the viewer may read other people's results.
func readsAll(ctx context.Context) bool {
	return viewer.From(ctx).CanAny(permission.AuditResultRead, permission.AuditResultReview)
}

// ownSubmitter is whose results the viewer may read otherwise: an auditor's own,
// and for anyone else nobody's.
func ownSubmitter(ctx context.Context) int64 {
	if v := viewer.From(ctx); v.CanAny(permission.AuditAssignmentRead, permission.AuditAssignmentSubmit) {
		return v.UserID
	}
	return 0
}

func (s *Service) readableResults(ctx context.Context) *ent.AuditResultQuery {
	query := s.db.For(ctx).AuditResult.Query()
	if readsAll(ctx) {
		return query
	}
	return query.Where(auditresult.SubmittedBy(ownSubmitter(ctx)))
}

func (s *Service) readableLines(ctx context.Context) *ent.AuditResultLineQuery {
	query := s.db.For(ctx).AuditResultLine.Query()
	if readsAll(ctx) {
		return query
	}
	const ofSubmitter = "result_id IN (SELECT id FROM audit_results WHERE organization_id = ? AND submitted_by = ?)"
	return query.Where(where.Expr(ofSubmitter, viewer.From(ctx).OrganizationID, ownSubmitter(ctx)))
}

func (s *Service) readableResultKeys(ctx context.Context, keys []int64) ([]int64, error) {
	return s.readableResults(ctx).Where(where.In(auditresult.FieldID, keys)).IDs(ctx)
}

func (s *Service) readableLineKeys(ctx context.Context, keys []int64) ([]int64, error) {
	return s.readableLines(ctx).Where(where.In(auditresultline.FieldID, keys)).IDs(ctx)
}

// Result gives a result that the viewer may read, or NOT_FOUND.
func (s *Service) Result(ctx context.Context, id gid.ID) (*ent.AuditResult, error) {
	result, err := s.readableResults(ctx).Where(auditresult.ID(id.Key(ent.KindAuditResult))).Only(ctx)
	if ent.IsNotFound(err) {
		return nil, ent.KindAuditResult.NotFound()
	}
	return result, err
}

// ResultsByKeys gives those of the results that the viewer may read.
func (s *Service) ResultsByKeys(ctx context.Context, keys []int64) (map[int64]*ent.AuditResult, error) {
	rows, err := s.readableResults(ctx).Where(where.In(auditresult.FieldID, keys)).All(ctx)
	return indexBy(rows, func(r *ent.AuditResult) int64 { return r.ID }), err
}

// ResultsOf gives each assignment's result, if it has one that the viewer may read.
func (s *Service) ResultsOf(ctx context.Context, assignmentKeys []int64) (map[int64]*ent.AuditResult, error) {
	rows, err := s.readableResults(ctx).Where(where.In(auditresult.FieldAssignmentID, assignmentKeys)).All(ctx)
	return indexBy(rows, func(r *ent.AuditResult) int64 { return r.AssignmentID }), err
}

// Results lists results, newest first.
func (s *Service) Results(ctx context.Context, statuses []auditresult.ReviewStatus, args page.Args) (*page.Connection[*ent.AuditResult], error) {
	return page.Fetch(ctx, s.readableResults(ctx).Where(where.In(auditresult.FieldReviewStatus, statuses)), args, page.Newest[*ent.AuditResult]())
}

// PendingReviews lists the results whose review is not over, the longest waiting first.
func (s *Service) PendingReviews(ctx context.Context, args page.Args) (*page.Connection[*ent.AuditResult], error) {
	return page.Fetch(ctx, s.readableResults(ctx).Where(where.In(auditresult.FieldReviewStatus, underReview)), args, page.Oldest[*ent.AuditResult]())
}

// Line gives a line that the viewer may read, or NOT_FOUND.
func (s *Service) Line(ctx context.Context, id gid.ID) (*ent.AuditResultLine, error) {
	line, err := s.readableLines(ctx).Where(auditresultline.ID(id.Key(ent.KindAuditResultLine))).Only(ctx)
	if ent.IsNotFound(err) {
		return nil, ent.KindAuditResultLine.NotFound()
	}
	return line, err
}

// LinesByKeys gives those of the lines that the viewer may read.
func (s *Service) LinesByKeys(ctx context.Context, keys []int64) (map[int64]*ent.AuditResultLine, error) {
	rows, err := s.readableLines(ctx).Where(where.In(auditresultline.FieldID, keys)).All(ctx)
	return indexBy(rows, func(l *ent.AuditResultLine) int64 { return l.ID }), err
}

// LineFilter narrows the lines of a result.
type LineFilter struct {
	Search         *string
	Outcomes       []auditresultline.Outcome
	Decisions      []auditresultline.Decision
	FoundWhileLost *bool
}

func (f LineFilter) matches() where.Predicate {
	return where.All(
		where.Search(f.Search, auditresultline.FieldLabelID),
		where.In(auditresultline.FieldOutcome, f.Outcomes),
		where.In(auditresultline.FieldDecision, f.Decisions),
		where.Is(auditresultline.FieldFoundWhileLost, f.FoundWhileLost),
	)
}

// Lines gives a page of each result's lines, by label.
func (s *Service) Lines(ctx context.Context, resultKeys []int64, filter *LineFilter, args page.Args) (map[int64]*page.Connection[*ent.AuditResultLine], error) {
	parents := page.Parents[*ent.AuditResultLine]{
		Column: auditresultline.FieldResultID, Keys: resultKeys, Of: func(l *ent.AuditResultLine) int64 { return l.ResultID },
	}
	byLabel := page.By(page.Text(auditresultline.FieldLabelID, func(l *ent.AuditResultLine) string { return l.LabelID }), page.ID[*ent.AuditResultLine]())
	return page.FetchEach(database.PlanEachTime(ctx), s.readableLines(ctx).Where(opt.Value(filter).matches()), parents, args, byLabel)
}

// ReviewActions gives a page of the steps in each line's review, newest first.
func (s *Service) ReviewActions(ctx context.Context, lineKeys []int64, args page.Args) (map[int64]*page.Connection[*ent.AuditReviewAction], error) {
	parents := page.Parents[*ent.AuditReviewAction]{
		Column: auditreviewaction.FieldLineID, Keys: lineKeys, Of: func(a *ent.AuditReviewAction) int64 { return a.LineID },
	}
	return page.FetchEach(ctx, s.db.AuditReviewAction.Query(), parents, args, page.Newest[*ent.AuditReviewAction]())
}

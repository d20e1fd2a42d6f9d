package report

import (
	"context"
	"time"

	"entgo.io/ent/dialect/sql"

	"assettracker/ent"
	"assettracker/ent/auditresult"
	"assettracker/ent/auditresultline"
	"assettracker/internal/permission"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
)

// AuditLineRow is a row of the audit history.
type AuditLineRow struct {
	LineID                 gid.ID
	ResultID               gid.ID
	AssetID                *gid.ID
	ResultCode             string
	PlanName               string
	SubmittedAt            time.Time
	AuditorName            string
	LabelID                string
	Outcome                auditresultline.Outcome
	FoundWhileLost         bool
	ExpectedWarehouseName  *string
	ExpectedZoneName       *string
	ExpectedZonePath       *string
	ExpectedDepartmentName *string
	ExpectedDepartmentPath *string
	ObservedWarehouseName  *string
	ObservedZoneName       *string
	ObservedZonePath       *string
	ObservedDepartmentName *string
	ObservedDepartmentPath *string
	ConditionRating        *int
	ScannedAt              *time.Time
	Decision               auditresultline.Decision
	ReviewerName           *string
	ReviewedAt             *time.Time
	Notes                  *string
}

// AuditHistory has a row for each line of each audit result.
var AuditHistory = &Definition[AuditLineRow]{
	title:      "Audit history",
	permission: permission.ReportAuditHistory,
	relation: func(ctx context.Context, c *ent.Client) (sql.Querier, error) {
		return around(ctx, c.AuditResultLine.Query(), `
			SELECT l.*, r.code, r.plan_id, r.submitted_at, r.submitted_by, r.review_status FROM (?) l
			JOIN audit_results r ON r.organization_id = l.organization_id AND r.id = l.result_id`)
	},
	filter: func(ctx context.Context, s *sieve) where.Predicate {
		return where.All(s.search("code", "label_id", "notes"), s.dates(ctx, "submitted_at"), s.ofAssets(ctx), s.plans(ctx),
			s.people(ctx, "submitted_by", "reviewed_by"), s.warehouses(ctx, "expected_warehouse_key", "observed_warehouse_id"),
			where.In("outcome", take(&s.AuditOutcomes)), where.In("decision", take(&s.AuditDecisions)), where.In("review_status", take(&s.ReviewStatuses)))
	},
	order: page.By(
		page.Int("result_id", func(r *AuditLineRow) int64 { return r.ResultID.Key(ent.KindAuditResult) }),
		page.Text("label_id", func(r *AuditLineRow) string { return r.LabelID }),
		page.Int("id", func(r *AuditLineRow) int64 { return r.LineID.Key(ent.KindAuditResultLine) }),
	),
	columns: []column[AuditLineRow]{
		id("id", ent.KindAuditResultLine, func(r *AuditLineRow) *gid.ID { return &r.LineID }),
		id("result_id", ent.KindAuditResult, func(r *AuditLineRow) *gid.ID { return &r.ResultID }),
		key("asset_id", func(r *AuditLineRow, key int64) { r.AssetID = new(ent.KindAsset.ID(key)) }),
		read("Result", "code", text, func(r *AuditLineRow) *string { return &r.ResultCode }),
		read("Plan", "plan_id", text, func(r *AuditLineRow) *string { return &r.PlanName }).naming(ent.KindAuditPlan).detail(),
		read("Submitted", "submitted_at", moment, func(r *AuditLineRow) *time.Time { return &r.SubmittedAt }),
		read("Auditor", "submitted_by", text, func(r *AuditLineRow) *string { return &r.AuditorName }).naming(ent.KindUser),
		read("Label ID", "label_id", text, func(r *AuditLineRow) *string { return &r.LabelID }),
		read("Outcome", "outcome", enum[auditresultline.Outcome](), func(r *AuditLineRow) *auditresultline.Outcome { return &r.Outcome }),
		read("Found While Lost", "found_while_lost", flag, func(r *AuditLineRow) *bool { return &r.FoundWhileLost }).detail(),
		named("Expected Warehouse", "expected_warehouse_key", ent.KindWarehouse, func(r *AuditLineRow) **string { return &r.ExpectedWarehouseName }),
		named("", "expected_zone_key", ent.KindZone, func(r *AuditLineRow) **string { return &r.ExpectedZoneName }),
		path("Expected Zone", "expected_zone_key", ent.KindZone, func(r *AuditLineRow) **string { return &r.ExpectedZonePath }),
		named("", "expected_department_key", ent.KindDepartment, func(r *AuditLineRow) **string { return &r.ExpectedDepartmentName }),
		path("Expected Department", "expected_department_key", ent.KindDepartment, func(r *AuditLineRow) **string { return &r.ExpectedDepartmentPath }).detail(),
		named("Observed Warehouse", "observed_warehouse_id", ent.KindWarehouse, func(r *AuditLineRow) **string { return &r.ObservedWarehouseName }),
		named("", "observed_zone_id", ent.KindZone, func(r *AuditLineRow) **string { return &r.ObservedZoneName }),
		path("Observed Zone", "observed_zone_id", ent.KindZone, func(r *AuditLineRow) **string { return &r.ObservedZonePath }),
		named("", "observed_department_id", ent.KindDepartment, func(r *AuditLineRow) **string { return &r.ObservedDepartmentName }),
		path("Observed Department", "observed_department_id", ent.KindDepartment, func(r *AuditLineRow) **string { return &r.ObservedDepartmentPath }).detail(),
		read("Condition", "observed_condition_rating", optional(whole), func(r *AuditLineRow) **int { return &r.ConditionRating }).detail(),
		read("Scanned", "scanned_at", optional(moment), func(r *AuditLineRow) **time.Time { return &r.ScannedAt }).detail(),
		read("Decision", "decision", enum[auditresultline.Decision](), func(r *AuditLineRow) *auditresultline.Decision { return &r.Decision }),
		named("Reviewer", "reviewed_by", ent.KindUser, func(r *AuditLineRow) **string { return &r.ReviewerName }).detail(),
		read("Reviewed", "reviewed_at", optional(moment), func(r *AuditLineRow) **time.Time { return &r.ReviewedAt }).detail(),
		read("Notes", "notes", remark, func(r *AuditLineRow) **string { return &r.Notes }),
	},
	chart: chart{title: "Lines by outcome", groupBy: "outcome"},
}

// AuditResultRow is a row of the audit results.
type AuditResultRow struct {
	ResultID                gid.ID
	PlanID                  gid.ID
	Code                    string
	PlanCode                string
	PlanName                string
	SubmittedAt             time.Time
	AuditorName             string
	ReviewStatus            auditresult.ReviewStatus
	ReviewerName            *string
	ReviewedAt              *time.Time
	LineCount               int
	FoundCount              int
	NotFoundCount           int
	LocationMismatchCount   int
	DepartmentMismatchCount int
	ExtraCount              int
	FoundWhileLostCount     int
	PendingCount            int
	ApprovedCount           int
	ModifiedCount           int
	RejectedCount           int
	ClarificationCount      int
}

// AuditResults has a row for each audit result.
var AuditResults = &Definition[AuditResultRow]{
	title:      "Audit results",
	permission: permission.ReportAuditResults,
	relation: func(ctx context.Context, c *ent.Client) (sql.Querier, error) {
		return around(ctx, c.AuditResult.Query(), `
			SELECT r.*, p.code AS plan_code, p.name AS plan_name,
				found_count + not_found_count + location_mismatch_count + department_mismatch_count + extra_count AS line_count
			FROM (?) r JOIN audit_plans p ON p.organization_id = r.organization_id AND p.id = r.plan_id`)
	},
	filter: func(ctx context.Context, s *sieve) where.Predicate {
		return where.All(s.search("code", "plan_code", "plan_name"), s.dates(ctx, "submitted_at"), s.plans(ctx),
			s.people(ctx, "submitted_by", "reviewed_by"), where.In("review_status", take(&s.ReviewStatuses)))
	},
	order: page.By(page.Int("id", func(r *AuditResultRow) int64 { return r.ResultID.Key(ent.KindAuditResult) })),
	columns: []column[AuditResultRow]{
		id("id", ent.KindAuditResult, func(r *AuditResultRow) *gid.ID { return &r.ResultID }),
		id("plan_id", ent.KindAuditPlan, func(r *AuditResultRow) *gid.ID { return &r.PlanID }),
		read("Result", "code", text, func(r *AuditResultRow) *string { return &r.Code }),
		read("Plan Code", "plan_code", text, func(r *AuditResultRow) *string { return &r.PlanCode }).detail(),
		read("Plan", "plan_name", text, func(r *AuditResultRow) *string { return &r.PlanName }),
		read("Submitted", "submitted_at", moment, func(r *AuditResultRow) *time.Time { return &r.SubmittedAt }),
		read("Auditor", "submitted_by", text, func(r *AuditResultRow) *string { return &r.AuditorName }).naming(ent.KindUser),
		read("Review", "review_status", enum[auditresult.ReviewStatus](), func(r *AuditResultRow) *auditresult.ReviewStatus { return &r.ReviewStatus }),
		named("Reviewer", "reviewed_by", ent.KindUser, func(r *AuditResultRow) **string { return &r.ReviewerName }).detail(),
		read("Reviewed", "review_completed_at", optional(moment), func(r *AuditResultRow) **time.Time { return &r.ReviewedAt }).detail(),
		read("Lines", "line_count", whole, func(r *AuditResultRow) *int { return &r.LineCount }).summed(overall),
		read("Found", "found_count", whole, func(r *AuditResultRow) *int { return &r.FoundCount }).summed(overall),
		read("Not Found", "not_found_count", whole, func(r *AuditResultRow) *int { return &r.NotFoundCount }).summed(overall),
		read("Location Mismatch", "location_mismatch_count", whole, func(r *AuditResultRow) *int { return &r.LocationMismatchCount }).summed(overall),
		read("Department Mismatch", "department_mismatch_count", whole, func(r *AuditResultRow) *int { return &r.DepartmentMismatchCount }).summed(overall),
		read("Extra", "extra_count", whole, func(r *AuditResultRow) *int { return &r.ExtraCount }).summed(overall),
		read("Found While Lost", "found_while_lost_count", whole, func(r *AuditResultRow) *int { return &r.FoundWhileLostCount }).summed(overall).detail(),
		read("Pending", "pending_count", whole, func(r *AuditResultRow) *int { return &r.PendingCount }).summed(overall),
		read("Approved", "approved_count", whole, func(r *AuditResultRow) *int { return &r.ApprovedCount }).summed(overall).detail(),
		read("Modified", "modified_count", whole, func(r *AuditResultRow) *int { return &r.ModifiedCount }).summed(overall).detail(),
		read("Rejected", "rejected_count", whole, func(r *AuditResultRow) *int { return &r.RejectedCount }).summed(overall).detail(),
		read("Under Clarification", "clarification_count", whole, func(r *AuditResultRow) *int { return &r.ClarificationCount }).summed(overall).detail(),
	},
	chart: chart{title: "Lines by outcome", groupBy: "review_status", totals: []string{"Found", "Not Found", "Location Mismatch", "Department Mismatch", "Extra"}},
}

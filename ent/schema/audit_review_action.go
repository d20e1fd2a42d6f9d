package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// AuditReviewAction is one step in the review of a line: a reviewer's decision
// or question, or the auditor's answer.
type AuditReviewAction struct{ ent.Schema }

func (AuditReviewAction) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}} }

func (AuditReviewAction) Fields() []ent.Field {
	return []ent.Field{
		field.Int64("line_id"),
		field.Enum("action").Values("approve", "reject", "modify", "request_clarification", "answer", "reopen"),
		optionalKey("modified_warehouse_id"),
		optionalKey("modified_zone_id"),
		optionalKey("modified_department_id"),
		optionalKey("modified_asset_type_id"),
		optionalText("notes"),
		field.Bool("overrode").Comment("Whether it wrote over a change made since the scan."),
		field.Int64("acted_by"),
		field.Time("acted_at"),
	}
}

package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// AuditResult is the one submission of an assignment. Its counts are those of
// its lines, by outcome and by decision.
type AuditResult struct{ ent.Schema }

func (AuditResult) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}, Times{}} }

func (AuditResult) Fields() []ent.Field {
	return []ent.Field{
		field.Text("code").Immutable(),
		field.Int64("plan_id").Immutable(),
		field.Int64("assignment_id").Immutable(),
		field.Int64("submitted_by").Immutable(),
		field.Time("submitted_at").Immutable(),
		field.Text("client_submission_id").Immutable(),
		optionalText("device_info"),
		field.Float("latitude").Optional().Nillable(),
		field.Float("longitude").Optional().Nillable(),
		field.Enum("review_status").Values("pending_review", "in_review", "under_clarification", "approved", "rejected", "cancelled").Default("pending_review"),
		optionalTime("review_started_at"),
		optionalTime("review_completed_at"),
		optionalKey("reviewed_by"),
		field.Bool("is_final").Default(false).Comment("Whether its plan has gone on without it, so that it cannot be reopened."),
		field.Int("found_count"),
		field.Int("not_found_count"),
		field.Int("location_mismatch_count"),
		field.Int("department_mismatch_count"),
		field.Int("extra_count"),
		field.Int("found_while_lost_count"),
		field.Int("pending_count"),
		field.Int("approved_count").Default(0),
		field.Int("modified_count").Default(0),
		field.Int("rejected_count").Default(0),
		field.Int("clarification_count").Default(0),
	}
}

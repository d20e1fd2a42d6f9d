package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// Transfer moves a set of assets to a warehouse, a zone or a department.
type Transfer struct{ ent.Schema }

func (Transfer) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}, Times{}} }

func (Transfer) Fields() []ent.Field {
	return []ent.Field{
		field.Text("code").Immutable(),
		field.Enum("status").Values("draft", "submitted", "in_transit", "completed", "rejected", "cancelled"),
		field.Text("reason"),
		optionalDate("expected_completion_date"),

		// The origin that every line shares, if there is one.
		optionalKey("from_warehouse_id"),
		optionalKey("from_zone_id"),
		optionalKey("from_department_id"),

		optionalKey("to_warehouse_id"),
		optionalKey("to_zone_id"),
		optionalKey("to_department_id"),
		field.Int("line_count"),
		field.Int("received_count").Default(0),
		field.Int64("requested_by").Immutable(),
		optionalTime("submitted_at"),

		// Whoever decided, for or against.
		optionalKey("approved_by"),
		optionalTime("approved_at"),
		optionalText("rejection_reason"),

		optionalKey("completed_by"),
		optionalTime("completed_at"),

		// The transfer that was completed in part, and left these lines to this one.
		optionalKey("remainder_of_id"),

		optionalKey("redirected_by"),
		optionalTime("redirected_at"),
		optionalText("redirect_reason"),

		optionalKey("recalled_by"),
		optionalTime("recalled_at"),
		optionalText("recall_reason"),
	}
}

package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// TransferLine is one asset of a transfer, with where it came from.
type TransferLine struct{ ent.Schema }

func (TransferLine) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}} }

func (TransferLine) Fields() []ent.Field {
	return []ent.Field{
		field.Int64("transfer_id").Immutable(),
		field.Int64("asset_id").Immutable(),
		field.Bool("is_open").Default(false).Comment("Whether the transfer is submitted or in transit."),
		optionalKey("from_warehouse_id"),
		optionalKey("from_zone_id"),
		optionalKey("from_department_id"),
		field.Enum("received_status").Values("ok", "damaged", "missing").Optional().Nillable(),
		optionalKey("received_by"),
		optionalTime("received_at"),
		optionalText("notes"),
		field.Bool("is_unlisted").Default(false).Comment("Whether the asset arrived without having been sent."),

		// When a receipt that has since been corrected or repeated first said that the asset was here.
		optionalTime("arrived_at"),
	}
}

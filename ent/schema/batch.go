package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// Batch is one bulk edit that wrote something. What it updated is in the
// assets' history, under the batch's id.
type Batch struct{ ent.Schema }

func (Batch) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}} }

func (Batch) Fields() []ent.Field {
	return []ent.Field{
		field.Enum("kind").Values("update", "create", "delete", "revert", "import"),
		field.Time("created_at"),
		field.Int64("created_by"),
		optionalText("api_token_name"),
		optionalText("reason"),
		field.Int("succeeded"),
		field.Int("failed"),
		optionalKey("reverts_id"),
		field.Enum("revert_effect").Values("update", "create", "delete").Optional().Nillable().
			Comment("What a revert did to its assets. Without one, it updated them."),

		// An import keeps no items. Its assets are those of this range that have its time and author.
		optionalKey("first_asset_key"),
		optionalKey("last_asset_key"),
	}
}

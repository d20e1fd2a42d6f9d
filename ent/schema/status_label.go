package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"

	"assettracker/ent/stored"
)

// StatusLabel refines an asset's status in the organization's own words.
type StatusLabel struct{ ent.Schema }

func (StatusLabel) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}, Times{}} }

func (StatusLabel) Fields() []ent.Field {
	return []ent.Field{
		field.Text("key").Immutable(),
		field.Text("name"),
		optionalText("name_secondary"),
		field.Text("color"),
		field.Int("sort_order"),
		field.Bool("is_terminal").Default(false),
		field.Bool("blocks_check_out").Default(false),
		field.Enum("implied_status").GoType(stored.Status("")).Optional().Nillable(),
		field.Bool("is_built_in").Default(false).Immutable(),
	}
}

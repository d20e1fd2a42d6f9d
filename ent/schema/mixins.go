// Package schema declares the entities, one to a file.
//
// References are plain key columns, not ent edges: ent does not apply the
// privacy policy inside edge predicates, and cannot declare the foreign keys
// that include the tenant. Those keys and all indexes live in the migrations.
package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/dialect"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/mixin"
	"github.com/shopspring/decimal"

	"assettracker/ent/rule"
	"assettracker/internal/platform/civil"
)

// Tenant puts an entity inside one organization.
type Tenant struct{ mixin.Schema }

func (Tenant) Fields() []ent.Field { return []ent.Field{field.Int64("organization_id").Immutable()} }
func (Tenant) Policy() ent.Policy  { return rule.Tenant("organization_id") }

// Times records when a row was made and last written.
type Times struct{ mixin.Schema }

func (Times) Fields() []ent.Field {
	return []ent.Field{field.Time("created_at").Immutable(), field.Time("updated_at")}
}
func (Times) Hooks() []ent.Hook { return []ent.Hook{rule.StampTimes} }

// Named is what every row of master data has.
type Named struct{ mixin.Schema }

func (Named) Fields() []ent.Field {
	return []ent.Field{field.Text("name"), optionalText("name_secondary"), optionalText("code")}
}

// Described is a two-language description with a picture.
type Described struct{ mixin.Schema }

func (Described) Fields() []ent.Field {
	return []ent.Field{optionalText("description"), optionalText("description_secondary"), optionalKey("image_id")}
}

// Branch makes an entity a tree.
type Branch struct{ mixin.Schema }

func (Branch) Fields() []ent.Field {
	return []ent.Field{
		optionalKey("parent_id"),
		field.Int("level"),
		field.Text("system_code").Immutable(),
		field.Text("path_name").Default("").Immutable().Comment("The names from the top. A trigger writes it, so a row that Create returns lacks it."),
	}
}

// Place is a spot on the map.
type Place struct{ mixin.Schema }

func (Place) Fields() []ent.Field {
	return []ent.Field{
		optionalText("address"),
		field.Float("latitude").Optional().Nillable(),
		field.Float("longitude").Optional().Nillable(),
		optionalInt("geofence_radius_meters"),
	}
}

func optionalText(name string) ent.Field { return field.Text(name).Optional().Nillable() }
func optionalKey(name string) ent.Field  { return field.Int64(name).Optional().Nillable() }
func optionalInt(name string) ent.Field  { return field.Int(name).Optional().Nillable() }
func optionalTime(name string) ent.Field { return field.Time(name).Optional().Nillable() }

func optionalDate(name string) ent.Field {
	return field.Other(name, civil.Date{}).SchemaType(postgres("date")).Optional().Nillable()
}

func optionalDecimal(name string) ent.Field {
	return field.Other(name, decimal.Decimal{}).SchemaType(postgres("numeric")).Optional().Nillable()
}

func postgres(columnType string) map[string]string {
	return map[string]string{dialect.Postgres: columnType}
}

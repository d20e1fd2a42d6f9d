package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"

	"assettracker/ent/stored"
)

// BatchItem is an asset as a batch created or deleted it, neither of which
// leaves history.
type BatchItem struct{ ent.Schema }

func (BatchItem) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}} }

func (BatchItem) Fields() []ent.Field {
	return []ent.Field{
		field.Int64("batch_id"),
		field.JSON("snapshot", &stored.Snapshot{}),
		field.JSON("past", &stored.Past{}).Optional().Comment("Of a deleted asset."),
	}
}

package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/field"
)

// SignIn is one family of refresh tokens: a user on a device.
type SignIn struct{ ent.Schema }

func (SignIn) Mixin() []ent.Mixin { return []ent.Mixin{Tenant{}, Times{}} }

func (SignIn) Fields() []ent.Field {
	return []ent.Field{
		field.Int64("user_id").Immutable(),
		field.Bytes("token_hash").Sensitive().Comment("SHA-256 of the one refresh token that is still good."),
		field.Time("refreshed_at").Comment("When that token was issued."),
		field.Time("expires_at"),
		optionalText("device_id"),
		optionalText("ip_address"),
		optionalText("user_agent"),
		optionalTime("ended_at"),
		field.Enum("end_reason").Optional().Nillable().
			Values("logged_out", "revoked", "token_reused", "password_changed", "password_reset", "user_deactivated", "expired").
			Comment("Expiry is never stored: it follows from expires_at."),
		optionalKey("ended_by"),
	}
}

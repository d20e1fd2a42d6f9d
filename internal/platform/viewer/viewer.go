// Package viewer says who is acting: the tenant, the person and what they may
// do. The privacy policy and raw SQL both take their tenant from here.
package viewer

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"time"

	"assettracker/internal/platform/apperr"
)

// Permission is a key of the permission catalogue, such as "asset.read".
type Permission string

// Keys gives permissions as plain text.
func Keys(permissions []Permission) []string {
	keys := make([]string, len(permissions))
	for i, p := range permissions {
		keys[i] = string(p)
	}
	return keys
}

// Permissions is a set. Viewers share theirs, so treat one as read-only.
type Permissions map[Permission]bool

// Credential is what a viewer signed in with: enough to check them again
// later, as a download or a subscription must.
type Credential struct {
	UserID int64 `json:"user"`
	// At most one of these is set. Work done for a user by a job or the command
	// line has neither.
	SignInID   int64 `json:"signIn,omitempty"`
	APITokenID int64 `json:"apiToken,omitempty"`
}

// Viewer is the caller as the database knew them when the request began.
type Viewer struct {
	Credential
	OrganizationID int64
	// ClientID is the one client whose records a client user may read. It is 0
	// for staff.
	ClientID int64
	// ExpiresAt is when the token presented stops working. It is zero if never.
	ExpiresAt time.Time
	// Name is how records show this person.
	Name        string
	Permissions Permissions
	// TokenName names the API token in use, if any.
	TokenName string
	// TimeZone is the organization's.
	TimeZone *time.Location
	// CatalogVersion rises with every write to the organization's master data.
	CatalogVersion int64
}

// Can reports whether the viewer holds a permission. A nil viewer holds none.
func (v *Viewer) Can(p Permission) bool { return v != nil && v.Permissions[p] }

// CanAny reports whether the viewer holds at least one of the permissions.
func (v *Viewer) CanAny(permissions ...Permission) bool {
	return slices.ContainsFunc(permissions, v.Can)
}

// IsClient reports whether the viewer is a client user. A nil viewer is not.
func (v *Viewer) IsClient() bool { return v != nil && v.ClientID != 0 }

type (
	viewerKey struct{}
	systemKey struct{}
)

// With acts as v, dropping any system access that ctx had.
func With(ctx context.Context, v *Viewer) context.Context {
	if IsSystem(ctx) {
		ctx = context.WithValue(ctx, systemKey{}, false)
	}
	return context.WithValue(ctx, viewerKey{}, v)
}

// From is the viewer, or nil if nobody is signed in.
func From(ctx context.Context) *Viewer {
	v, _ := ctx.Value(viewerKey{}).(*Viewer)
	return v
}

// ErrSignedOut is the answer to a caller who has no valid credential.
var ErrSignedOut = apperr.New(apperr.Unauthenticated, "Sign in first, and send the token as `Authorization: Bearer <token>`.")

// Require refuses unless the viewer holds the permission.
func Require(ctx context.Context, p Permission) error {
	v := From(ctx)
	if v == nil {
		return ErrSignedOut
	}
	if !v.Can(p) {
		slog.WarnContext(ctx, "permission refused", "permission", p)
		return apperr.New(apperr.Forbidden, "You do not have access to this: it takes the `%s` permission.", p)
	}
	return nil
}

// RequireAny refuses unless the viewer holds at least one of the permissions.
func RequireAny(ctx context.Context, permissions ...Permission) error {
	v := From(ctx)
	if v == nil {
		return ErrSignedOut
	}
	if !v.CanAny(permissions...) {
		slog.WarnContext(ctx, "permission refused", "permission", permissions)
		return apperr.New(apperr.Forbidden, "You do not have access to this: it takes the %s permission.", Alternatives(permissions))
	}
	return nil
}

// Alternatives words permissions as "`a` or `b`".
func Alternatives(permissions []Permission) string {
	return "`" + strings.Join(Keys(permissions), "` or `") + "`"
}

// System lifts the tenant filter. It is the only way past the privacy policy,
// and the linter limits who may call it.
func System(ctx context.Context) context.Context {
	return context.WithValue(ctx, systemKey{}, true)
}

// IsSystem reports whether ctx came from System.
func IsSystem(ctx context.Context) bool {
	system, _ := ctx.Value(systemKey{}).(bool)
	return system
}

// Package identity knows the organizations, their people, who is calling and
// what they may do.
package identity

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2/expirable"

	"assettracker/internal/permission"
	"assettracker/internal/platform/convoy"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/signing"
	"assettracker/internal/platform/viewer"
)

// Options are the operator's choices.
type Options struct {
	AllowSignUp bool
	// Furnish gives a new organization its starting rows, in the transaction
	// that creates it and as its first admin.
	Furnish func(context.Context, *database.Tx) error
	// SendLink, if set, is told of every invitation and reset link, in the
	// transaction that issues it and with a viewer of the user's organization.
	SendLink func(context.Context, *database.Tx, *Link) error
	// CheapPasswordHashes is for tests: such hashes protect nothing.
	CheapPasswordHashes bool
}

// Service is the identity module.
type Service struct {
	db            *database.DB
	opts          Options
	passwords     *passwords
	accessTokens  *signing.Tokens[accessClaims]
	refreshTokens *signing.Tokens[refreshClaims]
	// successionKeys derive each refresh token's secret from the last.
	successionKeys [][]byte
	links          map[LinkKind]*signing.Tokens[linkClaims]
	worked         *lru.LRU[permissionsKey, workedOut]
	bySignIn       *convoy.Convoy[int64, *caller]
	byAPISecret    *convoy.Convoy[string, *caller]
}

// New makes the service.
func New(db *database.DB, keyring *signing.Keyring, opts Options) *Service {
	return &Service{
		db:             db,
		opts:           opts,
		passwords:      newPasswords(opts.CheapPasswordHashes),
		accessTokens:   signing.NewTokens[accessClaims](keyring, "access").Remembering(4096),
		refreshTokens:  signing.NewTokens[refreshClaims](keyring, "refresh"),
		successionKeys: keyring.Keys("refresh-succession"),
		links: map[LinkKind]*signing.Tokens[linkClaims]{
			InvitationLink: signing.NewTokens[linkClaims](keyring, "invitation"),
			ResetLink:      signing.NewTokens[linkClaims](keyring, "password-reset"),
		},
		worked:      lru.NewLRU[permissionsKey, workedOut](cachedPermissionSets, nil, 0),
		bySignIn:    convoy.New(readCallers[int64](db, viewerBySignIn)),
		byAPISecret: convoy.New(readCallers[string](db, viewerByAPISecret)),
	}
}

// beforeSignIn is the access needed to find out who a caller is.
func beforeSignIn(ctx context.Context) context.Context { return viewer.System(ctx) }

// asOperator acts inside one organization as nobody in particular.
func asOperator(ctx context.Context, organizationID int64) context.Context {
	return viewer.With(ctx, &viewer.Viewer{OrganizationID: organizationID, Permissions: permission.Admin, TimeZone: time.UTC})
}

package identity

import (
	"context"
	"encoding/hex"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // the host may have no zone database

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
)

var errBadToken = apperr.New(apperr.Unauthenticated, "The token is invalid or has expired. Sign in again.")

// Authenticate turns an access token or an API token into a viewer, or fails
// with UNAUTHENTICATED. It reads the user every time, which is what makes a
// deactivation, a logout or a change of permissions bite at once on every server.
func (s *Service) Authenticate(ctx context.Context, token string) (*viewer.Viewer, error) {
	if strings.HasPrefix(token, apiTokenPrefix) {
		return s.authenticateAPIToken(ctx, token)
	}
	claims, expires, ok := s.accessTokens.Verify(token)
	if !ok {
		return nil, errBadToken
	}
	c, err := s.bySignIn.Get(ctx, claims.SignInID)
	if err != nil {
		return nil, err
	}
	v, err := s.viewerFor(ctx, c)
	if err != nil {
		return nil, err
	}
	v.ExpiresAt = expires
	return v, nil
}

func (s *Service) authenticateAPIToken(ctx context.Context, token string) (*viewer.Viewer, error) {
	c, err := s.byAPISecret.Get(ctx, hex.EncodeToString(digest(token)))
	if err != nil {
		return nil, err
	}
	v, err := s.viewerFor(ctx, c)
	if now := clock.Now(ctx); err == nil && now.Sub(opt.Value(c.lastUsed)) > lastUsePrecision {
		s.noteUse(database.InBackground(viewer.With(ctx, v)), v.APITokenID, now)
	}
	return v, err
}

// Resolve reads anew what a credential may do.
func (s *Service) Resolve(ctx context.Context, credential viewer.Credential) (*viewer.Viewer, error) {
	switch {
	case credential.APITokenID != 0:
		return s.readViewer(ctx, viewerByAPIToken, credential.APITokenID)
	case credential.SignInID != 0:
		return s.readViewer(ctx, viewerBySignIn, credential.SignInID)
	}
	return s.ViewerOf(ctx, credential.UserID)
}

// ViewerOf lets a job or a command act as a user. It is UNAUTHENTICATED for one
// who is inactive.
func (s *Service) ViewerOf(ctx context.Context, userID int64) (*viewer.Viewer, error) {
	return s.readViewer(ctx, viewerByUser, userID)
}

// readViewer reads at once, under the caller's own context.
func (s *Service) readViewer(ctx context.Context, query string, key int64) (*viewer.Viewer, error) {
	found, err := readCallers[int64](s.db, query)(ctx, []int64{key})
	if err != nil {
		return nil, err
	}
	return s.viewerFor(ctx, found[key])
}

// viewerFor takes nil for a credential that was not found.
func (s *Service) viewerFor(ctx context.Context, c *caller) (_ *viewer.Viewer, err error) {
	now := clock.Now(ctx)
	if c == nil || c.expires != nil && !now.Before(*c.expires) {
		return nil, errBadToken
	}
	// Several requests may share the row.
	v, account := c.viewer, c.account
	v.UserID, v.ClientID, v.Name, v.ExpiresAt = account.ID, opt.Value(account.ClientID), PersonOf(&account).Name, opt.Value(c.expires)
	if v.TimeZone, err = timeZone(c.zone); err != nil {
		return nil, err
	}
	if v.Permissions, err = s.presentPermissions(ctx, &account, v.APITokenID, now); err != nil {
		return nil, err
	}
	return &v, nil
}

// Only names that load are kept, so the zone database bounds this.
var timeZones sync.Map

func timeZone(name string) (*time.Location, error) {
	if zone, ok := timeZones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err == nil && !strings.Contains(name, "//") {
		timeZones.Store(name, zone)
	}
	return zone, err
}

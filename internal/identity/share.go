package identity

import (
	"context"

	"assettracker/internal/platform/database"
)

// forSignIn is beforeSignIn for a write to a sign-in. It uses the connections of
// that sign-in's organization, so that a wait for its lock holds up no other.
func (s *Service) forSignIn(ctx context.Context, signInID int64) context.Context {
	// If the look-up fails, the write itself will say why.
	if c, _ := s.bySignIn.Get(ctx, signInID); c != nil {
		ctx = database.OnBehalfOf(ctx, c.viewer.OrganizationID)
	}
	return beforeSignIn(ctx)
}

package identity

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"assettracker/ent"
	"assettracker/ent/signin"
	"assettracker/ent/user"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/request"
	"assettracker/internal/platform/viewer"
)

const (
	accessTokenLifetime  = 15 * time.Minute
	refreshTokenLifetime = 30 * 24 * time.Hour
	// keptAfterExpiry is how long a sign-in's record says why it ended.
	keptAfterExpiry = 90 * 24 * time.Hour
)

// accessClaims tell a client who it is. The server trusts only the credential,
// and reads the rest afresh.
type accessClaims struct {
	viewer.Credential
	OrganizationID int64     `json:"organization"`
	Role           user.Role `json:"role"`
}

// refreshClaims are signed so that a spent token can be told from a forged one
// with no row kept for it: the sign-in holds only the newest secret's hash.
type refreshClaims struct {
	SignInID int64  `json:"signIn"`
	Secret   string `json:"secret"`
}

// Login is a successful sign-in.
type Login struct {
	AccessToken      string
	ExpiresAt        time.Time
	RefreshToken     string
	RefreshExpiresAt time.Time
	User             *ent.User
	// Viewer is whom the rest of the response is resolved for.
	Viewer *viewer.Viewer
}

// renewed is a sign-in with the secret of its newest refresh token.
type renewed struct {
	*ent.SignIn
	secret string
}

// SignIn begins a sign-in for a user whom the caller has already identified.
func (s *Service) SignIn(ctx context.Context, account *ent.User) (*Login, error) {
	begun, err := database.InTx(beforeSignIn(ctx), s.db, func(ctx context.Context, tx *database.Tx) (*renewed, error) {
		return beginSignIn(ctx, tx, account, nil)
	})
	if err != nil {
		return nil, err
	}
	return s.loginFor(ctx, begun)
}

func beginSignIn(ctx context.Context, tx *database.Tx, account *ent.User, deviceID *string) (*renewed, error) {
	ip, agent := origin(ctx)
	if err := tx.User.UpdateOne(account).SetLastLoginAt(tx.Now).SetNillableLastLoginIP(ip).Exec(ctx); err != nil {
		return nil, err
	}
	if _, err := tx.SignIn.Delete().Where(signInsOf(account), signin.ExpiresAtLT(tx.Now.Add(-keptAfterExpiry))).Exec(ctx); err != nil {
		return nil, err
	}
	secret := rand.Text()
	begun, err := tx.SignIn.Create().SetOrganizationID(account.OrganizationID).SetUserID(account.ID).
		SetTokenHash(digest(secret)).SetRefreshedAt(tx.Now).SetExpiresAt(tx.Now.Add(refreshTokenLifetime).Truncate(time.Second)).
		SetNillableDeviceID(deviceID).SetNillableIPAddress(ip).SetNillableUserAgent(agent).Save(ctx)
	tx.AfterCommit(func(ctx context.Context) { slog.InfoContext(ctx, "login", "account", account.ID) })
	return &renewed{begun, secret}, err
}

func (s *Service) loginFor(ctx context.Context, signIn *renewed) (*Login, error) {
	// Not Resolve: if a rival has ended the sign-in already, these tokens will simply fail.
	v, err := s.ViewerOf(ctx, signIn.UserID)
	if err != nil {
		return nil, err
	}
	v.SignInID, v.ExpiresAt = signIn.ID, time.Now().UTC().Add(accessTokenLifetime).Truncate(time.Second)
	login := &Login{ExpiresAt: v.ExpiresAt, RefreshExpiresAt: signIn.ExpiresAt, Viewer: v}
	if login.User, err = s.Me(viewer.With(ctx, v)); err != nil {
		return nil, err
	}
	if login.AccessToken, err = s.accessTokens.Sign(accessClaims{v.Credential, v.OrganizationID, login.User.Role}, login.ExpiresAt); err != nil {
		return nil, err
	}
	login.RefreshToken, err = s.refreshTokens.SignAsOf(refreshClaims{signIn.ID, signIn.secret}, signIn.RefreshedAt, signIn.ExpiresAt)
	return login, err
}

// Logout ends the sign-in that a refresh token belongs to, and reports whether there was one.
func (s *Service) Logout(ctx context.Context, refreshToken string) (bool, error) {
	claims, _, ok := s.refreshTokens.Verify(refreshToken)
	if !ok {
		return false, nil
	}
	ended, err := ending(ctx, s.db.Client, signin.EndReasonLoggedOut).Where(signin.ID(claims.SignInID)).Save(s.forSignIn(ctx, claims.SignInID))
	return ended > 0, err
}

// digest needs no salt or stretching, since the secrets are random.
func digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// origin is where the request came from. The user agent is the caller's own text.
func origin(ctx context.Context) (ip, agent *string) {
	info := request.From(ctx)
	return opt.NonZero(info.IP), opt.NonZero(fmt.Sprintf("%.300s", strings.ToValidUTF8(info.UserAgent, "")))
}

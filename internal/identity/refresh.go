package identity

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"log/slog"
	"time"

	"assettracker/ent"
	"assettracker/ent/signin"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/where"
)

// refreshGrace is how long a spent token still gets its successor, for a second
// tab or a retry after a lost answer.
const refreshGrace = time.Minute

// Refresh spends a refresh token for a new pair. Past the grace, one that was
// already spent has been copied, so it ends the sign-in for whoever holds the
// newer one too.
func (s *Service) Refresh(ctx context.Context, refreshToken string, deviceID *string) (*Login, error) {
	var problems check.List
	deviceID = check.Optional(&problems, "deviceId", deviceID, validDeviceID)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	claims, _, ok := s.refreshTokens.Verify(refreshToken)
	if !ok {
		return nil, errBadToken
	}
	next, err := database.InTx(s.forSignIn(ctx, claims.SignInID), s.db, func(ctx context.Context, tx *database.Tx) (*renewed, error) {
		present, err := tx.SignIn.Query().Where(signin.ID(claims.SignInID), lasting(tx.Now), where.Locked).First(ctx)
		if err != nil {
			return nil, ent.MaskNotFound(err)
		}
		if holdsSecret(present, claims.Secret) {
			return rotate(ctx, tx, present, successor(s.successionKeys[0], claims.Secret), deviceID)
		}
		if tx.Now.Sub(present.RefreshedAt) <= refreshGrace {
			for _, key := range s.successionKeys {
				if secret := successor(key, claims.Secret); holdsSecret(present, secret) {
					return &renewed{present, secret}, nil
				}
			}
		}
		slog.WarnContext(ctx, "refresh token reused; sign-in ended", "account", present.UserID)
		return nil, ending(ctx, tx.Client, signin.EndReasonTokenReused).Where(signin.ID(present.ID)).Exec(ctx)
	})
	if err != nil {
		return nil, err
	} else if next == nil {
		return nil, errBadToken
	}
	return s.loginFor(ctx, next)
}

// successor derives the next secret, so that it can be given again without being stored.
func successor(key []byte, secret string) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(secret))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

func holdsSecret(signIn *ent.SignIn, secret string) bool {
	return hmac.Equal(signIn.TokenHash, digest(secret))
}

func rotate(ctx context.Context, tx *database.Tx, signIn *ent.SignIn, secret string, deviceID *string) (*renewed, error) {
	ip, agent := origin(ctx)
	expires := tx.Now.Add(refreshTokenLifetime).Truncate(time.Second)
	rotated, err := tx.SignIn.UpdateOne(signIn).SetTokenHash(digest(secret)).SetRefreshedAt(tx.Now).SetExpiresAt(expires).
		SetNillableDeviceID(deviceID).SetNillableIPAddress(ip).SetNillableUserAgent(agent).Save(ctx)
	return &renewed{rotated, secret}, err
}

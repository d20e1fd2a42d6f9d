package identity

import (
	"context"
	"encoding/hex"
	"log/slog"
	"strings"
	"time"

	"assettracker/ent"
	"assettracker/ent/loginaudit"
	"assettracker/ent/user"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

const (
	maxFailedLogins = 10
	lockoutPeriod   = 15 * time.Minute
)

var (
	errBadLogin   = apperr.New(apperr.Unauthenticated, "Invalid email or password.")
	validDeviceID = check.Line(200)
)

// Login signs in by password. Every refusal has the same message and does the
// same work; only the log and the login audit say why.
func (s *Service) Login(ctx context.Context, email, password string, deviceID *string) (*Login, error) {
	var problems check.List
	deviceID = check.Optional(&problems, "deviceId", deviceID, validDeviceID)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	// What is no address may be a password typed in the wrong box, so it is not kept.
	address, _ := check.Email(email)
	var begun *renewed
	err := s.attempt(ctx, opt.Value(address), password, deviceID, func(ctx context.Context, tx *database.Tx, account *ent.User) (err error) {
		begun, err = beginSignIn(ctx, tx, account, deviceID)
		return err
	})
	if err != nil {
		return nil, err
	}
	return s.loginFor(ctx, begun)
}

// attempt checks a password, records the attempt and, if it succeeded, runs then
// in the same transaction. The verdict is reached under the user's lock, after
// the slow hash, so that guesses sent together count one by one.
func (s *Service) attempt(ctx context.Context, email, password string, deviceID *string, then func(context.Context, *database.Tx, *ent.User) error) error {
	seen, err := byEmail(ctx, s.db.Client, email, where.Always)
	if err != nil {
		return err
	}
	matches, err := s.passwords.matches(ctx, password, seen.PasswordHash)
	if err != nil {
		return err
	}
	// A caller who hangs up must not keep a failure off the record.
	ctx = beforeSignIn(database.OnBehalfOf(context.WithoutCancel(ctx), seen.OrganizationID))
	result, err := database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (loginaudit.Result, error) {
		account, err := byEmail(ctx, tx.Client, email, where.Locked)
		if err != nil {
			return "", err
		}
		result := verdict(account, matches && opt.Equal(account.PasswordHash, seen.PasswordHash), tx.Now)
		if err := recordAttempt(ctx, tx, account, email, deviceID, result); err != nil || result != loginaudit.ResultSuccess {
			return result, err
		}
		return result, then(ctx, tx, account)
	})
	if err == nil && result != loginaudit.ResultSuccess {
		slog.WarnContext(ctx, "login failed", "account", seen.ID, "email_sha256", hex.EncodeToString(digest(strings.ToLower(email))[:8]), "reason", result)
		return errBadLogin
	}
	return err
}

func verdict(account *ent.User, matches bool, now time.Time) loginaudit.Result {
	switch {
	case account.ID == 0:
		return loginaudit.ResultUnknownEmail
	case !account.IsActive:
		return loginaudit.ResultDisabled
	case LockedUntil(account, now) != nil:
		return loginaudit.ResultLockedOut
	case !matches:
		return loginaudit.ResultInvalidPassword
	}
	return loginaudit.ResultSuccess
}

// LockedUntil is the end of the user's lockout, or nil if there is none now.
func LockedUntil(account *ent.User, now time.Time) *time.Time {
	if now.Before(opt.Value(account.LockedUntil)) {
		return account.LockedUntil
	}
	return nil
}

// recordAttempt sends the same two statements whatever the result.
func recordAttempt(ctx context.Context, tx *database.Tx, account *ent.User, email string, deviceID *string, result loginaudit.Result) error {
	update := tx.User.Update().Where(user.ID(account.ID)).SetFailedLogins(account.FailedLogins)
	switch {
	case result == loginaudit.ResultSuccess:
		update.SetFailedLogins(0)
	case result != loginaudit.ResultInvalidPassword:
	case account.FailedLogins+1 < maxFailedLogins:
		update.SetFailedLogins(account.FailedLogins + 1)
	default:
		update.SetFailedLogins(0).SetLockedUntil(tx.Now.Add(lockoutPeriod))
	}
	if err := update.Exec(ctx); err != nil {
		return err
	}
	ip, agent := origin(ctx)
	return tx.LoginAudit.Create().SetNillableOrganizationID(opt.NonZero(account.OrganizationID)).SetNillableUserID(opt.NonZero(account.ID)).
		SetOccurredAt(tx.Now).SetEmail(email).SetResult(result).
		SetNillableDeviceID(deviceID).SetNillableIPAddress(ip).SetNillableUserAgent(agent).Exec(ctx)
}

// byEmail looks in every organization, and gives the zero User for an unknown email.
func byEmail(ctx context.Context, c *ent.Client, email string, mode where.Predicate) (*ent.User, error) {
	account, err := c.User.Query().Where(hasEmail(check.Clean(email)), mode).First(beforeSignIn(ctx))
	if ent.IsNotFound(err) {
		return &ent.User{}, nil
	}
	return account, err
}

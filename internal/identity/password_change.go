package identity

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/signin"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
)

// ChangePassword ends all of the viewer's sign-ins and begins a new one. It is
// an attempt like any other, so guessing here also leads to a lockout.
func (s *Service) ChangePassword(ctx context.Context, current, next string) (*Login, error) {
	if err := inPerson(ctx); err != nil {
		return nil, err
	}
	me, err := s.Me(ctx)
	if err != nil {
		return nil, err
	}
	hash, err := s.hashNew(ctx, "newPassword", next)
	if err != nil {
		return nil, err
	}
	present, err := s.db.SignIn.Query().Where(signin.ID(viewer.From(ctx).SignInID), signin.EndedAtIsNil()).Only(ctx)
	if ent.IsNotFound(err) {
		return nil, errBadToken
	} else if err != nil {
		return nil, err
	}
	var begun *renewed
	err = s.attempt(ctx, me.Email, current, present.DeviceID, func(ctx context.Context, tx *database.Tx, account *ent.User) (err error) {
		if err := setPassword(ctx, tx, account, hash, signin.EndReasonPasswordChanged); err != nil {
			return err
		}
		begun, err = beginSignIn(ctx, tx, account, present.DeviceID)
		return err
	})
	if apperr.Is(err, apperr.Unauthenticated) {
		return nil, apperr.Invalid("currentPassword", "The current password is wrong, or the account is locked for now.")
	} else if err != nil {
		return nil, err
	}
	return s.loginFor(ctx, begun)
}

func (s *Service) hashNew(ctx context.Context, field, password string) (string, error) {
	var problems check.List
	check.Required(&problems, field, password, validPassword)
	if err := problems.Err(); err != nil {
		return "", err
	}
	return s.passwords.hash(ctx, password)
}

// setPassword also ends every sign-in, open link and lockout.
func setPassword(ctx context.Context, tx *database.Tx, account *ent.User, hash string, reason signin.EndReason) error {
	err := tx.User.UpdateOne(account).SetPasswordHash(hash).SetPasswordChangedAt(tx.Now).
		ClearLinkStamp().SetFailedLogins(0).ClearLockedUntil().Exec(ctx)
	if err != nil {
		return err
	}
	return endSignIns(ctx, tx, account, reason)
}

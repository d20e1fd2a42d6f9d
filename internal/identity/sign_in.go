package identity

import (
	"context"
	"time"

	"assettracker/ent"
	"assettracker/ent/loginaudit"
	"assettracker/ent/predicate"
	"assettracker/ent/signin"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// MySignIns lists the viewer's own sign-ins, newest first.
func (s *Service) MySignIns(ctx context.Context, includeEnded bool, args page.Args) (*page.Connection[*ent.SignIn], error) {
	if err := inPerson(ctx); err != nil {
		return nil, err
	}
	return s.SignIns(ctx, ent.KindUser.ID(viewer.From(ctx).UserID), includeEnded, args)
}

// SignIns lists a user's sign-ins, newest first.
func (s *Service) SignIns(ctx context.Context, userID gid.ID, includeEnded bool, args page.Args) (*page.Connection[*ent.SignIn], error) {
	account, err := s.db.User.Find(ctx, userID)
	if err != nil {
		return nil, err
	}
	query := s.db.SignIn.Query().Where(signInsOf(account))
	if !includeEnded {
		query.Where(lasting(clock.Now(ctx)))
	}
	return page.Fetch(ctx, query, args, page.Newest[*ent.SignIn]())
}

// RevokeMySignIn ends one of the viewer's own sign-ins. Another's is NOT_FOUND.
func (s *Service) RevokeMySignIn(ctx context.Context, id gid.ID) (gid.ID, error) {
	if err := inPerson(ctx); err != nil {
		return id, err
	}
	me := viewer.From(ctx).UserID
	ended, err := ending(ctx, s.db.Client, signin.EndReasonRevoked).Where(signin.ID(id.Key(ent.KindSignIn)), signin.UserID(me)).Save(ctx)
	if err == nil && ended == 0 {
		err = ent.KindSignIn.NotFound()
	}
	return id, err
}

// RevokeSignIn ends a sign-in of any user who is no stronger than the viewer.
func (s *Service) RevokeSignIn(ctx context.Context, id gid.ID) (gid.ID, error) {
	signIn, err := s.db.SignIn.Find(ctx, id)
	if err != nil {
		return id, err
	}
	_, err = s.manage(ctx, ent.KindUser.ID(signIn.UserID), func(ctx context.Context, c *change) error {
		if ended, err := ending(ctx, c.tx.Client, signin.EndReasonRevoked).Where(signin.ID(signIn.ID)).Save(ctx); err != nil {
			return err
		} else if ended == 0 {
			return ent.KindSignIn.NotFound()
		}
		return database.Audit(ctx, c.tx, database.Entry[map[string]int64]{
			Kind: ent.KindSignIn, Key: signIn.ID, Code: c.account.Email, Action: database.Deleted,
			Values: map[string]int64{signin.FieldUserID: signIn.UserID},
		})
	})
	return id, err
}

// lasting holds for a sign-in that has neither ended nor expired.
func lasting(now time.Time) predicate.SignIn {
	return signin.And(signin.EndedAtIsNil(), signin.ExpiresAtGT(now))
}

// ending starts the update that ends sign-ins. The caller says which.
func ending(ctx context.Context, c *ent.Client, reason signin.EndReason) *ent.SignInUpdate {
	now := clock.Now(ctx)
	update := c.SignIn.Update().Where(lasting(now)).SetEndedAt(now).SetEndReason(reason)
	if reason == signin.EndReasonRevoked || reason == signin.EndReasonUserDeactivated {
		update.SetNillableEndedBy(opt.NonZero(viewer.From(ctx).UserID))
	}
	return update
}

func endSignIns(ctx context.Context, tx *database.Tx, account *ent.User, reason signin.EndReason) error {
	return ending(ctx, tx.Client, reason).Where(signInsOf(account)).Exec(ctx)
}

// EndOf says when and why a sign-in ended. Both are nil while it lasts.
func EndOf(signIn *ent.SignIn, now time.Time) (*time.Time, *signin.EndReason) {
	if signIn.EndedAt == nil && !signIn.ExpiresAt.After(now) {
		return &signIn.ExpiresAt, new(signin.EndReasonExpired)
	}
	return signIn.EndedAt, signIn.EndReason
}

// signInsOf names the organization too, for the index's sake under system access.
func signInsOf(account *ent.User) predicate.SignIn {
	return signin.And(signin.OrganizationID(account.OrganizationID), signin.UserID(account.ID))
}

// LoginAuditFilter narrows the list of attempts.
type LoginAuditFilter struct {
	UserID   *gid.ID
	Results  []loginaudit.Result
	From, To *civil.Date
}

// LoginAudits lists the attempts on the organization's accounts, newest first.
func (s *Service) LoginAudits(ctx context.Context, filter *LoginAuditFilter, args page.Args) (*page.Connection[*ent.LoginAudit], error) {
	f := opt.Value(filter)
	var problems check.List
	query := s.db.LoginAudit.Query().Where(
		where.Is(loginaudit.FieldUserID, check.Optional(&problems, "userId", f.UserID, check.Ref(ctx, s.db.User.Find))),
		where.In(loginaudit.FieldResult, f.Results),
		where.Days(loginaudit.FieldOccurredAt, f.From, f.To, viewer.From(ctx).TimeZone),
	)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return page.Fetch(ctx, query, args, page.Newest[*ent.LoginAudit]())
}

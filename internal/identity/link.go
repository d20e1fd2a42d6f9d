package identity

import (
	"context"
	"crypto/rand"
	"time"

	"assettracker/ent"
	"assettracker/ent/signin"
	"assettracker/ent/user"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// LinkKind says what a link is for.
type LinkKind string

// The links that set a password.
const (
	InvitationLink LinkKind = "invitation"
	ResetLink      LinkKind = "reset"
)

var linkLifetimes = map[LinkKind]time.Duration{InvitationLink: 7 * 24 * time.Hour, ResetLink: time.Hour}

// Link lets whoever holds its token choose the user's password, once.
type Link struct {
	Kind      LinkKind
	Token     string
	ExpiresAt time.Time
	User      *ent.User
}

// linkClaims are good only while the user's row holds the same stamp, which is
// how a signed link works once.
type linkClaims struct {
	UserID int64  `json:"user"`
	Stamp  string `json:"stamp"`
	// Issuer is who was shown the token, if that was a user.
	Issuer viewer.Credential `json:"issuer,omitzero"`
}

// issueLink voids the account's earlier links.
func (s *Service) issueLink(ctx context.Context, tx *database.Tx, kind LinkKind, account *ent.User) (*Link, error) {
	account, err := tx.User.UpdateOne(account).SetLinkStamp(rand.Text()).Save(ctx)
	if err != nil {
		return nil, err
	}
	return s.signLink(ctx, tx, kind, account)
}

func (s *Service) signLink(ctx context.Context, tx *database.Tx, kind LinkKind, account *ent.User) (*Link, error) {
	v := viewer.From(ctx)
	link := &Link{Kind: kind, ExpiresAt: tx.Now.Add(linkLifetimes[kind]).Truncate(time.Second), User: account}
	claims := linkClaims{account.ID, *account.LinkStamp, viewer.Credential{UserID: v.UserID, APITokenID: v.APITokenID}}
	var err error
	if link.Token, err = s.links[kind].Sign(claims, link.ExpiresAt); err != nil {
		return nil, err
	}
	err = database.Audit(ctx, tx, database.Entry[map[string]LinkKind]{
		Kind: ent.KindUser, Key: account.ID, Code: account.Email, Action: database.Updated, Values: map[string]LinkKind{"link_issued": kind},
	})
	if err != nil || s.opts.SendLink == nil {
		return link, err
	}
	return link, s.opts.SendLink(ctx, tx, link)
}

var errBadLink = apperr.New(apperr.Unauthenticated, "This link is invalid, has expired or was already used.")

// redeem sets the password that a link is for and signs its user in.
func (s *Service) redeem(ctx context.Context, kind LinkKind, token, password string) (*Login, error) {
	claims, _, ok := s.links[kind].Verify(token)
	if !ok {
		return nil, errBadLink
	}
	account, err := linked(ctx, s.db.Client, claims, where.Always)
	if err != nil {
		return nil, err
	}
	hash, err := s.hashNew(ctx, "password", password)
	if err != nil {
		return nil, err
	}
	if err := s.checkIssuer(ctx, claims.Issuer, account); apperr.Is(err, apperr.Unauthenticated) || apperr.Is(err, apperr.Forbidden) {
		return nil, errBadLink
	} else if err != nil {
		return nil, err
	}
	// The audit log names the link's user as the one who set the password.
	owner := viewer.With(ctx, &viewer.Viewer{Credential: viewer.Credential{UserID: account.ID}, OrganizationID: account.OrganizationID})
	begun, err := database.InTx(owner, s.db, func(ctx context.Context, tx *database.Tx) (*renewed, error) {
		if _, err := linked(ctx, tx.Client, claims, where.Locked); err != nil {
			return nil, err
		}
		if err := setPassword(ctx, tx, account, hash, signin.EndReasonPasswordReset); err != nil {
			return nil, err
		}
		return beginSignIn(ctx, tx, account, nil)
	})
	if err != nil {
		return nil, err
	}
	return s.loginFor(ctx, begun)
}

func linked(ctx context.Context, c *ent.Client, claims linkClaims, mode where.Predicate) (*ent.User, error) {
	account, err := c.User.Query().Where(user.ID(claims.UserID), user.LinkStamp(claims.Stamp), user.IsActive(true), mode).First(beforeSignIn(ctx))
	if ent.IsNotFound(err) {
		return nil, errBadLink
	}
	return account, err
}

// checkIssuer asks again whether the issuer may take the account over. They may
// have kept the token, and since then lost their place or seen the account promoted.
func (s *Service) checkIssuer(ctx context.Context, issuer viewer.Credential, account *ent.User) error {
	if issuer.UserID == 0 {
		return nil
	}
	v, err := s.Resolve(ctx, issuer)
	if err != nil {
		return err
	}
	if v.IsClient() {
		return errBadLink
	}
	ctx = viewer.With(ctx, v)
	a, err := readActor(ctx, s.db.Client)
	if err != nil {
		return err
	}
	target, err := accessOf(ctx, s.db.Client, account)
	if err != nil {
		return err
	}
	return a.mayTakeOver(ctx, target)
}

package graph

import (
	"context"
	"time"

	"assettracker/ent"
	"assettracker/ent/signin"
	"assettracker/graph/generated"
	"assettracker/graph/loader"
	"assettracker/internal/identity"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
)

func (r *apiTokenResolver) Owner(ctx context.Context, obj *ent.APIToken) (*identity.Person, error) {
	return loader.By(ctx, obj, func(t *ent.APIToken) int64 { return t.UserID }, r.s.Identity.PeopleByKeys)
}

func (r *loginAuditResolver) User(ctx context.Context, obj *ent.LoginAudit) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(a *ent.LoginAudit) *int64 { return a.UserID }, r.s.Identity.PeopleByKeys)
}

func (r *mutationResolver) Login(ctx context.Context, email string, password string, deviceID *string) (*identity.Login, error) {
	return r.s.Identity.Login(ctx, email, password, deviceID)
}

func (r *mutationResolver) RefreshLogin(ctx context.Context, refreshToken string, deviceID *string) (*identity.Login, error) {
	return r.s.Identity.Refresh(ctx, refreshToken, deviceID)
}

func (r *mutationResolver) Logout(ctx context.Context, refreshToken string) (bool, error) {
	return r.s.Identity.Logout(ctx, refreshToken)
}

func (r *mutationResolver) ChangePassword(ctx context.Context, currentPassword string, newPassword string) (*identity.Login, error) {
	return r.s.Identity.ChangePassword(ctx, currentPassword, newPassword)
}

func (r *mutationResolver) IssuePasswordReset(ctx context.Context, userID gid.ID) (*identity.Link, error) {
	return r.s.Identity.IssueResetLink(ctx, userID)
}

func (r *mutationResolver) ResetPassword(ctx context.Context, token string, password string) (*identity.Login, error) {
	return r.s.Identity.ResetPassword(ctx, token, password)
}

func (r *mutationResolver) UnlockUser(ctx context.Context, id gid.ID) (*ent.User, error) {
	return r.s.Identity.Unlock(ctx, id)
}

func (r *mutationResolver) RevokeMySignIn(ctx context.Context, id gid.ID) (*gid.ID, error) {
	return deleted(r.s.Identity.RevokeMySignIn(ctx, id))
}

func (r *mutationResolver) RevokeSignIn(ctx context.Context, id gid.ID) (*gid.ID, error) {
	return deleted(r.s.Identity.RevokeSignIn(ctx, id))
}

func (r *mutationResolver) CreateAPIToken(ctx context.Context, input identity.CreateAPITokenInput) (*identity.NewAPIToken, error) {
	return r.s.Identity.CreateAPIToken(ctx, input)
}

func (r *mutationResolver) RevokeAPIToken(ctx context.Context, id gid.ID) (*gid.ID, error) {
	return deleted(r.s.Identity.RevokeAPIToken(ctx, id))
}

func (r *queryResolver) MySignIns(ctx context.Context, includeEnded *bool) (*page.Connection[*ent.SignIn], error) {
	return r.s.Identity.MySignIns(ctx, opt.Value(includeEnded), paging(ctx))
}

func (r *queryResolver) SignIns(ctx context.Context, userID gid.ID, includeEnded *bool) (*page.Connection[*ent.SignIn], error) {
	return r.s.Identity.SignIns(ctx, userID, opt.Value(includeEnded), paging(ctx))
}

func (r *queryResolver) LoginAudits(ctx context.Context, filter *identity.LoginAuditFilter) (*page.Connection[*ent.LoginAudit], error) {
	return r.s.Identity.LoginAudits(ctx, filter, paging(ctx))
}

func (r *queryResolver) MyAPITokens(ctx context.Context) (*page.Connection[*ent.APIToken], error) {
	return r.s.Identity.MyAPITokens(ctx, paging(ctx))
}

func (r *queryResolver) APITokens(ctx context.Context, userID *gid.ID) (*page.Connection[*ent.APIToken], error) {
	return r.s.Identity.APITokens(ctx, userID, paging(ctx))
}

func (r *signInResolver) IsCurrent(ctx context.Context, obj *ent.SignIn) (bool, error) {
	return obj.ID == viewer.From(ctx).SignInID, nil
}

func (r *signInResolver) EndedAt(ctx context.Context, obj *ent.SignIn) (*time.Time, error) {
	at, _ := identity.EndOf(obj, time.Now())
	return at, nil
}

func (r *signInResolver) EndReason(ctx context.Context, obj *ent.SignIn) (*signin.EndReason, error) {
	_, reason := identity.EndOf(obj, time.Now())
	return reason, nil
}

func (r *signInResolver) EndedBy(ctx context.Context, obj *ent.SignIn) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(s *ent.SignIn) *int64 { return s.EndedBy }, r.s.Identity.PeopleByKeys)
}

func (r *Resolver) ApiToken() generated.ApiTokenResolver { return &apiTokenResolver{r} }

func (r *Resolver) LoginAudit() generated.LoginAuditResolver { return &loginAuditResolver{r} }

func (r *Resolver) SignIn() generated.SignInResolver { return &signInResolver{r} }

type (
	apiTokenResolver   struct{ *Resolver }
	loginAuditResolver struct{ *Resolver }
	signInResolver     struct{ *Resolver }
)

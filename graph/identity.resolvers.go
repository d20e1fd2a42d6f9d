package graph

import (
	"context"
	"time"

	"assettracker/ent"
	"assettracker/ent/user"
	"assettracker/graph/generated"
	"assettracker/graph/loader"
	"assettracker/internal/identity"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/settings"
)

func (r *mutationResolver) SignUp(ctx context.Context, input identity.SignUpInput) (*identity.Login, error) {
	return r.s.Identity.SignUp(ctx, input)
}

func (r *mutationResolver) UpdateOrganization(ctx context.Context, input identity.UpdateOrganizationInput) (*ent.Organization, error) {
	return r.s.Identity.UpdateOrganization(ctx, input)
}

func (r *mutationResolver) InviteUser(ctx context.Context, input identity.InviteInput) (*identity.Link, error) {
	return r.s.Identity.Invite(ctx, input)
}

func (r *mutationResolver) ResendInvitation(ctx context.Context, userID gid.ID) (*identity.Link, error) {
	return r.s.Identity.ResendInvitation(ctx, userID)
}

func (r *mutationResolver) RevokeInvitation(ctx context.Context, userID gid.ID) (*ent.User, error) {
	return r.s.Identity.RevokeInvitation(ctx, userID)
}

func (r *mutationResolver) AcceptInvitation(ctx context.Context, token string, password string) (*identity.Login, error) {
	return r.s.Identity.AcceptInvitation(ctx, token, password)
}

func (r *mutationResolver) CreateUser(ctx context.Context, input identity.CreateUserInput) (*ent.User, error) {
	return r.s.Identity.CreateUser(ctx, input)
}

func (r *mutationResolver) UpdateProfile(ctx context.Context, input identity.ProfileInput) (*ent.User, error) {
	return r.s.Identity.UpdateProfile(ctx, input)
}

func (r *mutationResolver) UpdateUser(ctx context.Context, id gid.ID, input identity.UpdateUserInput) (*ent.User, error) {
	return r.s.Identity.UpdateUser(ctx, id, input)
}

func (r *mutationResolver) ChangeUserRole(ctx context.Context, id gid.ID, role user.Role) (*ent.User, error) {
	return r.s.Identity.ChangeRole(ctx, id, role)
}

func (r *mutationResolver) SetUserClient(ctx context.Context, id gid.ID, clientID *gid.ID) (*ent.User, error) {
	return r.s.Identity.SetClient(ctx, id, clientID)
}

func (r *mutationResolver) DeactivateUser(ctx context.Context, id gid.ID) (*ent.User, error) {
	return r.s.Identity.Deactivate(ctx, id)
}

func (r *mutationResolver) ReactivateUser(ctx context.Context, id gid.ID) (*ent.User, error) {
	return r.s.Identity.Reactivate(ctx, id)
}

func (r *queryResolver) Viewer(ctx context.Context) (*ent.User, error) {
	return r.s.Identity.Me(ctx)
}

func (r *queryResolver) Organization(ctx context.Context) (*ent.Organization, error) {
	return r.s.Identity.Organization(ctx)
}

func (r *queryResolver) User(ctx context.Context, id gid.ID) (*ent.User, error) {
	return r.s.Identity.User(ctx, id)
}

func (r *queryResolver) Users(ctx context.Context, filter *identity.UserFilter) (*page.Connection[*ent.User], error) {
	return r.s.Identity.Users(ctx, filter, paging(ctx))
}

func (r *queryResolver) People(ctx context.Context, search *string) (*page.Connection[*identity.Person], error) {
	return r.s.Identity.People(ctx, search, paging(ctx))
}

func (r *userResolver) HasPassword(ctx context.Context, obj *ent.User) (bool, error) {
	return obj.PasswordHash != nil, nil
}

func (r *userResolver) Client(ctx context.Context, obj *ent.User) (*ent.Customer, error) {
	return loader.Ref(ctx, obj, func(u *ent.User) *int64 { return u.ClientID }, r.s.Catalog.Clients.ByKeys)
}

func (r *userResolver) TimeZone(ctx context.Context, obj *ent.User) (string, error) {
	return viewer.From(ctx).TimeZone.String(), nil
}

func (r *userResolver) Languages(ctx context.Context, obj *ent.User) (*settings.Languages, error) {
	return loader.By(ctx, obj, func(u *ent.User) int64 { return u.OrganizationID }, r.s.Settings.LanguagesByKeys)
}

func (r *userResolver) Manager(ctx context.Context, obj *ent.User) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(u *ent.User) *int64 { return u.ManagerID }, r.s.Identity.PeopleByKeys)
}

func (r *userResolver) Department(ctx context.Context, obj *ent.User) (*ent.Department, error) {
	return loader.Ref(ctx, obj, func(u *ent.User) *int64 { return u.DepartmentID }, r.s.Catalog.Departments.ByKeys)
}

func (r *userResolver) DefaultWarehouse(ctx context.Context, obj *ent.User) (*ent.Warehouse, error) {
	return loader.Ref(ctx, obj, func(u *ent.User) *int64 { return u.DefaultWarehouseID }, r.s.Catalog.Warehouses.ByKeys)
}

func (r *userResolver) DefaultZone(ctx context.Context, obj *ent.User) (*ent.Zone, error) {
	return loader.Ref(ctx, obj, func(u *ent.User) *int64 { return u.DefaultZoneID }, r.s.Catalog.Zones.ByKeys)
}

func (r *userResolver) LockedUntil(ctx context.Context, obj *ent.User) (*time.Time, error) {
	return identity.LockedUntil(obj, time.Now()), nil
}

func (r *Resolver) Mutation() generated.MutationResolver { return &mutationResolver{r} }

func (r *Resolver) User() generated.UserResolver { return &userResolver{r} }

type (
	mutationResolver struct{ *Resolver }
	userResolver     struct{ *Resolver }
)

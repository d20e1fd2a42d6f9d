package identity

import (
	"context"
	"log/slog"

	"assettracker/ent"
	"assettracker/ent/apitoken"
	"assettracker/ent/signin"
	"assettracker/ent/user"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Me is the viewer's own user.
func (s *Service) Me(ctx context.Context) (*ent.User, error) {
	return s.db.User.Get(ctx, viewer.From(ctx).UserID)
}

// User gives one user, or NOT_FOUND.
func (s *Service) User(ctx context.Context, id gid.ID) (*ent.User, error) {
	return s.db.User.Find(ctx, id)
}

// UserFilter narrows the list of users.
type UserFilter struct {
	Search                                    *string
	IsActive, HasPassword                     *bool
	Role                                      *user.Role
	UserType                                  *user.UserType
	RoleID, DepartmentID, ManagerID, ClientID *gid.ID
}

// Users lists the organization's users, oldest first.
func (s *Service) Users(ctx context.Context, filter *UserFilter, args page.Args) (*page.Connection[*ent.User], error) {
	f := opt.Value(filter)
	var problems check.List
	query := s.db.User.Query().Where(
		where.Search(f.Search, user.FieldEmail, user.FieldUserName, user.FieldFullName, user.FieldFullNameSecondary),
		where.Is(user.FieldIsActive, f.IsActive),
		where.Is(user.FieldRole, f.Role),
		where.Is(user.FieldUserType, f.UserType),
		where.Is(user.FieldDepartmentID, check.Optional(&problems, "departmentId", f.DepartmentID, check.Ref(ctx, s.db.Department.Find))),
		where.Is(user.FieldManagerID, check.Optional(&problems, "managerId", f.ManagerID, check.Ref(ctx, s.db.User.Find))),
		where.Is(user.FieldClientID, check.Optional(&problems, "clientId", f.ClientID, check.Ref(ctx, s.db.Customer.Find))),
	)
	if f.HasPassword != nil {
		query.Where(where.Expr("(password_hash IS NOT NULL) = ?", *f.HasPassword))
	}
	if key := check.Optional(&problems, "roleId", f.RoleID, check.Ref(ctx, s.db.Role.Find)); key != nil {
		query.Where(hasRole(*key))
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return page.Fetch(ctx, query, args, page.Oldest[*ent.User]())
}

// ChangeRole sets a user's built-in role.
func (s *Service) ChangeRole(ctx context.Context, id gid.ID, role user.Role) (*ent.User, error) {
	return s.manage(ctx, id, func(ctx context.Context, c *change) error {
		if role == c.account.Role {
			return nil
		}
		if err := c.mayAdd(ctx, sorted(builtInRoles[role]), always); err != nil {
			return err
		}
		return c.tx.User.UpdateOne(c.account).SetRole(role).Exec(ctx)
	})
}

// SetClient ties a user to a client or, with none, makes them one of the staff.
func (s *Service) SetClient(ctx context.Context, id gid.ID, clientID *gid.ID) (*ent.User, error) {
	return s.manage(ctx, id, func(ctx context.Context, c *change) (err error) {
		if clientID != nil && c.account.Role != user.RoleUser {
			return apperr.New(apperr.Conflict, "An admin cannot be a client user. Change their role to USER first.")
		}
		var problems check.List
		update := c.tx.User.UpdateOne(c.account)
		m := update.Mutation()
		check.Patch(&problems, "clientId", opt.OrNull(clientID), check.Ref(ctx, c.tx.Customer.Find), m.SetClientID, m.ClearClientID)
		if err := problems.Err(); err != nil {
			return err
		}
		after := *c.before
		if after.account, err = update.Save(ctx); err != nil {
			return err
		}
		return c.actor.mayTakeOver(ctx, &after)
	})
}

// Deactivate shuts a user out. Their sign-ins, API tokens and links end for
// good, so reactivating revives none of them.
func (s *Service) Deactivate(ctx context.Context, id gid.ID) (*ent.User, error) {
	if id.Key(ent.KindUser) == viewer.From(ctx).UserID {
		slog.InfoContext(ctx, "self-deactivation blocked")
		return nil, apperr.New(apperr.Forbidden, "You cannot deactivate your own account.")
	}
	return s.manage(ctx, id, func(ctx context.Context, c *change) error {
		if err := c.tx.User.UpdateOne(c.account).SetIsActive(false).ClearLinkStamp().Exec(ctx); err != nil {
			return err
		}
		if _, err := c.tx.APIToken.Delete().Where(apitoken.UserID(c.account.ID)).Exec(ctx); err != nil {
			return err
		}
		return endSignIns(ctx, c.tx, c.account, signin.EndReasonUserDeactivated)
	})
}

// Reactivate lets a user sign in again, with all the permissions that they had.
func (s *Service) Reactivate(ctx context.Context, id gid.ID) (*ent.User, error) {
	return s.manage(ctx, id, func(ctx context.Context, c *change) error {
		if err := c.actor.mayTakeOver(ctx, c.before); err != nil {
			return err
		}
		return c.tx.User.UpdateOne(c.account).SetIsActive(true).Exec(ctx)
	})
}

// taken explains a clash with another row's unique value, and passes on any other error.
func taken(err error) error {
	switch {
	case database.IsDuplicate(err, "users_email"):
		return apperr.New(apperr.Conflict, "This email address is already in use.").On("email")
	case database.IsDuplicate(err, "users_user_name"):
		return apperr.New(apperr.Conflict, "This user name is already in use.").On("userName")
	case database.IsDuplicate(err, "roles_name"):
		return apperr.New(apperr.Conflict, "A role already has this name.").On("name")
	}
	return err
}

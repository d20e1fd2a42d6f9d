package custody

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/checkout"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
	"assettracker/internal/workflow"
)

// Filter picks check-outs, by the same rules as a filter of assets.
type Filter struct {
	Search                                       *string
	Statuses                                     []checkout.Status
	AssetIDs, CustodianIDs, CheckedOutByIDs      []gid.ID
	CheckedOutFrom, CheckedOutTo, DueFrom, DueTo *civil.Date
}

// Get gives one check-out, or NOT_FOUND.
func (s *Service) Get(ctx context.Context, id gid.ID) (*ent.CheckOut, error) {
	return s.db.CheckOut.Find(ctx, id)
}

// List gives a page of the check-outs that match, newest first.
func (s *Service) List(ctx context.Context, f Filter, args page.Args) (*page.Connection[*ent.CheckOut], error) {
	var problems check.List
	query := s.db.CheckOut.Query().Where(
		where.Search(f.Search, checkout.FieldCode, checkout.FieldPurpose),
		InStatus(ctx, f.Statuses),
		where.In(checkout.FieldAssetID, check.Refs(ctx, &problems, "assetIds", f.AssetIDs, ent.KindAsset, s.db.Asset.ByKeys)),
		where.In(checkout.FieldCustodianID, check.Refs(ctx, &problems, "custodianIds", f.CustodianIDs, ent.KindUser, s.db.User.ByKeys)),
		where.In(checkout.FieldCheckedOutBy, check.Refs(ctx, &problems, "checkedOutByIds", f.CheckedOutByIDs, ent.KindUser, s.db.User.ByKeys)),
		workflow.Days(ctx, &problems, checkout.FieldCreatedAt, "checkedOutTo", f.CheckedOutFrom, f.CheckedOutTo),
		workflow.Days(ctx, &problems, checkout.FieldExpectedReturnAt, "dueTo", f.DueFrom, f.DueTo),
	)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return page.Fetch(database.PlanEachTime(ctx), query, args, page.Newest[*ent.CheckOut]())
}

// HeldBy gives a page of what a person, by default the viewer, has not yet
// brought back, newest first. An unknown person is NOT_FOUND.
func (s *Service) HeldBy(ctx context.Context, user *gid.ID, args page.Args) (*page.Connection[*ent.CheckOut], error) {
	custodian := viewer.From(ctx).UserID
	if user != nil {
		row, err := s.db.User.Find(ctx, *user)
		if err != nil {
			return nil, err
		}
		custodian = row.ID
	}
	query := s.db.CheckOut.Query().Where(checkout.CustodianID(custodian), isActive)
	return page.Fetch(ctx, query, args, page.Newest[*ent.CheckOut]())
}

// HeldByEach is HeldBy for several users, by key.
func (s *Service) HeldByEach(ctx context.Context, users []int64, args page.Args) (map[int64]*page.Connection[*ent.CheckOut], error) {
	parents := page.Parents[*ent.CheckOut]{Column: checkout.FieldCustodianID, Keys: users, Of: func(loan *ent.CheckOut) int64 { return loan.CustodianID }}
	return page.FetchEach(ctx, s.db.CheckOut.Query().Where(isActive), parents, args, page.Newest[*ent.CheckOut]())
}

// The status is written out, so that a prepared plan can use the partial indexes.
var isActive = where.Expr("status = 'active'")

// ActiveOn gives the active or overdue check-out of each asset that has one.
func (s *Service) ActiveOn(ctx context.Context, assets []int64) (map[int64]*ent.CheckOut, error) {
	return s.activeOn(ctx, assets, where.Always)
}

func (s *Service) activeOn(ctx context.Context, assets []int64, mode where.Predicate) (map[int64]*ent.CheckOut, error) {
	loans, err := s.db.For(ctx).CheckOut.Query().Where(where.In(checkout.FieldAssetID, assets), isActive, mode).Order(checkout.ByID()).All(ctx)
	return byAsset(loans), err
}

func byAsset(loans []*ent.CheckOut) map[int64]*ent.CheckOut {
	found := make(map[int64]*ent.CheckOut, len(loans))
	for _, loan := range loans {
		found[loan.AssetID] = loan
	}
	return found
}

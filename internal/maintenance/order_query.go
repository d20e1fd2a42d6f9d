package maintenance

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/workorder"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
	"assettracker/internal/workflow"
)

// OrderFilter picks work orders, by the same rules as a filter of assets.
type OrderFilter struct {
	Search                                             *string
	Statuses                                           []workorder.Status
	Types                                              []workorder.Type
	Priorities                                         []workorder.Priority
	Origins                                            []workorder.Origin
	AssetIDs, PlanIDs, UserIDs, VendorIDs              []gid.ID
	CreatedFrom, CreatedTo, ScheduledFrom, ScheduledTo *civil.Date
}

var newestOrders = page.Newest[*ent.WorkOrder]()

// Get gives one work order, or NOT_FOUND.
func (s *WorkOrders) Get(ctx context.Context, id gid.ID) (*ent.WorkOrder, error) {
	return s.db.WorkOrder.Find(ctx, id)
}

// ByKeys gives the work orders that exist among the keys.
func (s *WorkOrders) ByKeys(ctx context.Context, keys []int64) (map[int64]*ent.WorkOrder, error) {
	return s.db.WorkOrder.ByKeys(ctx, keys)
}

// List gives a page of the work orders that match, newest first.
func (s *WorkOrders) List(ctx context.Context, f OrderFilter, args page.Args) (*page.Connection[*ent.WorkOrder], error) {
	var problems check.List
	query := s.db.WorkOrder.Query().Where(
		where.Search(f.Search, workorder.FieldCode, workorder.FieldSummary),
		where.In(workorder.FieldStatus, f.Statuses),
		where.In(workorder.FieldType, f.Types),
		where.In(workorder.FieldPriority, f.Priorities),
		where.In(workorder.FieldOrigin, f.Origins),
		where.In(workorder.FieldAssetID, check.Refs(ctx, &problems, "assetIds", f.AssetIDs, ent.KindAsset, s.db.Asset.ByKeys)),
		where.In(workorder.FieldPlanID, check.Refs(ctx, &problems, "planIds", f.PlanIDs, ent.KindMaintenancePlan, s.db.MaintenancePlan.ByKeys)),
		where.In(workorder.FieldAssignedUserID, check.Refs(ctx, &problems, "userIds", f.UserIDs, ent.KindUser, s.db.User.ByKeys)),
		where.In(workorder.FieldAssignedVendorID, check.Refs(ctx, &problems, "vendorIds", f.VendorIDs, ent.KindVendor, s.db.Vendor.ByKeys)),
		workflow.Days(ctx, &problems, workorder.FieldCreatedAt, "createdTo", f.CreatedFrom, f.CreatedTo),
		workflow.Days(ctx, &problems, workorder.FieldScheduledStart, "scheduledTo", f.ScheduledFrom, f.ScheduledTo),
	)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return page.Fetch(database.PlanEachTime(ctx), query, args, newestOrders)
}

// OfAssets gives a page of each asset's work orders, newest first.
func (s *WorkOrders) OfAssets(ctx context.Context, assets []int64, statuses []workorder.Status, args page.Args) (map[int64]*page.Connection[*ent.WorkOrder], error) {
	parents := page.Parents[*ent.WorkOrder]{Column: workorder.FieldAssetID, Keys: assets, Of: func(o *ent.WorkOrder) int64 { return o.AssetID }}
	return page.FetchEach(ctx, s.db.WorkOrder.Query().Where(where.In(workorder.FieldStatus, statuses)), parents, args, newestOrders)
}

// OfPlans gives a page of each plan's work orders, newest first.
func (s *WorkOrders) OfPlans(ctx context.Context, plans []int64, statuses []workorder.Status, args page.Args) (map[int64]*page.Connection[*ent.WorkOrder], error) {
	parents := page.Parents[*ent.WorkOrder]{Column: workorder.FieldPlanID, Keys: plans, Of: func(o *ent.WorkOrder) int64 { return *o.PlanID }}
	return page.FetchEach(ctx, s.db.WorkOrder.Query().Where(where.In(workorder.FieldStatus, statuses)), parents, args, newestOrders)
}

// UnfinishedOf gives a page of the unfinished work orders that are assigned to each user, newest first.
func (s *WorkOrders) UnfinishedOf(ctx context.Context, users []int64, args page.Args) (map[int64]*page.Connection[*ent.WorkOrder], error) {
	parents := page.Parents[*ent.WorkOrder]{Column: workorder.FieldAssignedUserID, Keys: users, Of: func(o *ent.WorkOrder) int64 { return *o.AssignedUserID }}
	return page.FetchEach(ctx, s.db.WorkOrder.Query().Where(where.In(workorder.FieldStatus, unfinished)), parents, args, newestOrders)
}

// openOn gives an unfinished work order for each asset that has any.
func (s *WorkOrders) openOn(ctx context.Context, assets []int64) (map[int64]*ent.WorkOrder, error) {
	query := s.db.For(ctx).WorkOrder.Query().Where(where.In(workorder.FieldAssetID, assets), where.In(workorder.FieldStatus, unfinished))
	query.Project([]string{workorder.FieldAssetID, workorder.FieldCode})
	orders, err := query.Order(newestOrders.Sort).All(ctx)
	found := make(map[int64]*ent.WorkOrder, len(orders))
	for _, o := range orders {
		found[o.AssetID] = o
	}
	return found, err
}

package transfer

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/transfer"
	"assettracker/ent/transferline"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
	"assettracker/internal/workflow"
)

// Filter picks transfers, by the same rules as a filter of assets.
type Filter struct {
	Search   *string
	Statuses []transfer.Status
	// AssetIDs and the origins match a transfer that has such a line.
	AssetIDs, FromWarehouseIDs, FromZoneIDs, FromDepartmentIDs []gid.ID
	ToWarehouseIDs, ToZoneIDs, ToDepartmentIDs, RequestedByIDs []gid.ID
	RequestedFrom, RequestedTo                                 *civil.Date
}

// Get gives one transfer, or NOT_FOUND.
func (s *Service) Get(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return s.db.Transfer.Find(ctx, id)
}

// ByKeys gives the transfers that exist among the keys.
func (s *Service) ByKeys(ctx context.Context, keys []int64) (map[int64]*ent.Transfer, error) {
	return s.db.For(ctx).Transfer.ByKeys(ctx, keys)
}

// Remainders gives, for each transfer that was completed in part, the one that took over its other lines.
func (s *Service) Remainders(ctx context.Context, keys []int64) (map[int64]*ent.Transfer, error) {
	rows, err := s.db.Transfer.Query().Where(where.In(transfer.FieldRemainderOfID, keys)).All(ctx)
	remainders := make(map[int64]*ent.Transfer, len(rows))
	for _, t := range rows {
		remainders[*t.RemainderOfID] = t
	}
	return remainders, err
}

// Line gives one line, or NOT_FOUND.
func (s *Service) Line(ctx context.Context, id gid.ID) (*ent.TransferLine, error) {
	return s.db.TransferLine.Find(ctx, id)
}

// List gives a page of the transfers that match, newest first.
func (s *Service) List(ctx context.Context, f Filter, args page.Args) (*page.Connection[*ent.Transfer], error) {
	var problems check.List
	query := s.db.Transfer.Query().Where(
		where.Search(f.Search, transfer.FieldCode, transfer.FieldReason),
		where.In(transfer.FieldStatus, f.Statuses),
		where.In(transfer.FieldToWarehouseID, check.Refs(ctx, &problems, "toWarehouseIds", f.ToWarehouseIDs, ent.KindWarehouse, s.db.Warehouse.ByKeys)),
		where.In(transfer.FieldToZoneID, check.Refs(ctx, &problems, "toZoneIds", f.ToZoneIDs, ent.KindZone, s.db.Zone.ByKeys)),
		where.In(transfer.FieldToDepartmentID, check.Refs(ctx, &problems, "toDepartmentIds", f.ToDepartmentIDs, ent.KindDepartment, s.db.Department.ByKeys)),
		where.In(transfer.FieldRequestedBy, check.Refs(ctx, &problems, "requestedByIds", f.RequestedByIDs, ent.KindUser, s.db.User.ByKeys)),
		workflow.Days(ctx, &problems, transfer.FieldCreatedAt, "requestedTo", f.RequestedFrom, f.RequestedTo),
		s.hasLine(ctx, &problems, f),
	)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return page.Fetch(database.PlanEachTime(ctx), query, args, page.Newest[*ent.Transfer]())
}

func (s *Service) hasLine(ctx context.Context, problems *check.List, f Filter) where.Predicate {
	if f.AssetIDs == nil && f.FromWarehouseIDs == nil && f.FromZoneIDs == nil && f.FromDepartmentIDs == nil {
		return where.Always
	}
	return workflow.Has(ctx, transferline.Table, transferline.FieldTransferID,
		where.In(transferline.FieldAssetID, check.Refs(ctx, problems, "assetIds", f.AssetIDs, ent.KindAsset, s.assets.ByKeys)),
		where.In(transferline.FieldFromWarehouseID, check.Refs(ctx, problems, "fromWarehouseIds", f.FromWarehouseIDs, ent.KindWarehouse, s.db.Warehouse.ByKeys)),
		where.In(transferline.FieldFromZoneID, check.Refs(ctx, problems, "fromZoneIds", f.FromZoneIDs, ent.KindZone, s.db.Zone.ByKeys)),
		where.In(transferline.FieldFromDepartmentID, check.Refs(ctx, problems, "fromDepartmentIds", f.FromDepartmentIDs, ent.KindDepartment, s.db.Department.ByKeys)),
	)
}

// LineFilter picks lines of a transfer.
type LineFilter struct {
	IsReceived       *bool
	ReceivedStatuses []transferline.ReceivedStatus
}

// Lines gives a page of each transfer's lines, in the order that they were added.
func (s *Service) Lines(ctx context.Context, transfers []int64, f LineFilter, args page.Args) (map[int64]*page.Connection[*ent.TransferLine], error) {
	query := s.db.TransferLine.Query().Where(where.In(transferline.FieldReceivedStatus, f.ReceivedStatuses))
	if f.IsReceived != nil {
		query.Where(where.Expr("(received_status IS NOT NULL) = ?", *f.IsReceived))
	}
	parents := page.Parents[*ent.TransferLine]{Column: transferline.FieldTransferID, Keys: transfers, Of: func(l *ent.TransferLine) int64 { return l.TransferID }}
	return page.FetchEach(ctx, query, parents, args, page.Oldest[*ent.TransferLine]())
}

// OpenOn gives the submitted or in-transit transfer of each asset that has one.
func (s *Service) OpenOn(ctx context.Context, assets []int64) (map[int64]*ent.Transfer, error) {
	lines, err := s.db.For(ctx).TransferLine.Query().
		Where(where.In(transferline.FieldAssetID, assets), transferline.IsOpen(true)).All(database.PlanEachTime(ctx))
	if err != nil {
		return nil, err
	}
	keys := make([]int64, len(lines))
	for i, line := range lines {
		keys[i] = line.TransferID
	}
	transfers, err := s.ByKeys(ctx, keys)
	open := make(map[int64]*ent.Transfer, len(lines))
	for _, line := range lines {
		open[line.AssetID] = transfers[line.TransferID]
	}
	return open, err
}

package report

import (
	"context"
	"time"

	"entgo.io/ent/dialect/sql"

	"assettracker/ent"
	"assettracker/ent/transfer"
	"assettracker/ent/transferline"
	"assettracker/internal/permission"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
)

// TransferRow is a row of the transfer history.
type TransferRow struct {
	LineID             gid.ID
	TransferID         gid.ID
	Code               string
	Status             transfer.Status
	RequestedAt        time.Time
	RequesterName      string
	AssetID            gid.ID
	LabelID            string
	AssetTypeName      string
	FromWarehouseName  *string
	FromZoneName       *string
	FromZonePath       *string
	FromDepartmentName *string
	FromDepartmentPath *string
	ToWarehouseName    *string
	ToZoneName         *string
	ToZonePath         *string
	ToDepartmentName   *string
	ToDepartmentPath   *string
	ApproverName       *string
	ApprovedAt         *time.Time
	ReceivedStatus     *transferline.ReceivedStatus
	ReceiverName       *string
	ReceivedAt         *time.Time
	CompletedAt        *time.Time
	Reason             string
	Notes              *string
}

// TransferHistory has a row for each line of each transfer.
var TransferHistory = &Definition[TransferRow]{
	title:      "Transfer history",
	permission: permission.ReportTransferHistory,
	relation: func(ctx context.Context, c *ent.Client) (sql.Querier, error) {
		return around(ctx, c.TransferLine.Query(), `
			SELECT l.*, a.label_id, a.asset_type_id, t.code, t.status, t.reason, t.created_at, t.requested_by, t.approved_by, t.approved_at,
				t.completed_at, t.to_warehouse_id, t.to_zone_id, t.to_department_id FROM (?) l
			JOIN transfers t ON t.organization_id = l.organization_id AND t.id = l.transfer_id
			LEFT JOIN assets a ON a.organization_id = l.organization_id AND a.id = l.asset_id`)
	},
	filter: func(ctx context.Context, s *sieve) where.Predicate {
		return where.All(s.search("code", "label_id", "reason"), s.dates(ctx, "created_at"), s.ofAssets(ctx),
			s.people(ctx, "requested_by", "approved_by", "received_by"), s.warehouses(ctx, "from_warehouse_id", "to_warehouse_id"),
			where.In("status", take(&s.TransferStatuses)), where.In("received_status", take(&s.ReceivedStatuses)))
	},
	order: page.By(
		page.Int("transfer_id", func(r *TransferRow) int64 { return r.TransferID.Key(ent.KindTransfer) }),
		page.Int("id", func(r *TransferRow) int64 { return r.LineID.Key(ent.KindTransferLine) }),
	),
	columns: []column[TransferRow]{
		id("id", ent.KindTransferLine, func(r *TransferRow) *gid.ID { return &r.LineID }),
		id("transfer_id", ent.KindTransfer, func(r *TransferRow) *gid.ID { return &r.TransferID }),
		read("Transfer", "code", text, func(r *TransferRow) *string { return &r.Code }),
		read("Status", "status", enum[transfer.Status](), func(r *TransferRow) *transfer.Status { return &r.Status }),
		read("Requested", "created_at", moment, func(r *TransferRow) *time.Time { return &r.RequestedAt }),
		read("Requester", "requested_by", text, func(r *TransferRow) *string { return &r.RequesterName }).naming(ent.KindUser).detail(),
		id("asset_id", ent.KindAsset, func(r *TransferRow) *gid.ID { return &r.AssetID }),
		read("Label ID", "label_id", text, func(r *TransferRow) *string { return &r.LabelID }),
		read("Asset Type", "asset_type_id", text, func(r *TransferRow) *string { return &r.AssetTypeName }).naming(ent.KindAssetType).detail(),
		named("From Warehouse", "from_warehouse_id", ent.KindWarehouse, func(r *TransferRow) **string { return &r.FromWarehouseName }),
		named("", "from_zone_id", ent.KindZone, func(r *TransferRow) **string { return &r.FromZoneName }),
		path("From Zone", "from_zone_id", ent.KindZone, func(r *TransferRow) **string { return &r.FromZonePath }),
		named("", "from_department_id", ent.KindDepartment, func(r *TransferRow) **string { return &r.FromDepartmentName }),
		path("From Department", "from_department_id", ent.KindDepartment, func(r *TransferRow) **string { return &r.FromDepartmentPath }).detail(),
		named("To Warehouse", "to_warehouse_id", ent.KindWarehouse, func(r *TransferRow) **string { return &r.ToWarehouseName }),
		named("", "to_zone_id", ent.KindZone, func(r *TransferRow) **string { return &r.ToZoneName }),
		path("To Zone", "to_zone_id", ent.KindZone, func(r *TransferRow) **string { return &r.ToZonePath }),
		named("", "to_department_id", ent.KindDepartment, func(r *TransferRow) **string { return &r.ToDepartmentName }),
		path("To Department", "to_department_id", ent.KindDepartment, func(r *TransferRow) **string { return &r.ToDepartmentPath }),
		named("Approver", "approved_by", ent.KindUser, func(r *TransferRow) **string { return &r.ApproverName }).detail(),
		read("Approved", "approved_at", optional(moment), func(r *TransferRow) **time.Time { return &r.ApprovedAt }).detail(),
		read("Received As", "received_status", optional(enum[transferline.ReceivedStatus]()), func(r *TransferRow) **transferline.ReceivedStatus { return &r.ReceivedStatus }),
		named("Receiver", "received_by", ent.KindUser, func(r *TransferRow) **string { return &r.ReceiverName }).detail(),
		read("Received", "received_at", optional(moment), func(r *TransferRow) **time.Time { return &r.ReceivedAt }).detail(),
		read("Completed", "completed_at", optional(moment), func(r *TransferRow) **time.Time { return &r.CompletedAt }),
		read("Reason", "reason", text, func(r *TransferRow) *string { return &r.Reason }),
		read("Notes", "notes", remark, func(r *TransferRow) **string { return &r.Notes }).detail(),
	},
	chart: chart{title: "Lines by the status of their transfer", groupBy: "status"},
}

package report

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"entgo.io/ent/dialect/sql"
	"github.com/shopspring/decimal"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/download"
	"assettracker/internal/exchange"
	"assettracker/internal/permission"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/pdf"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// AssetRow is a row of the asset inventory.
type AssetRow struct {
	stored.Snapshot
	UpdatedAt  time.Time
	LastSeenAt *time.Time
}

// stateColumns serve today's inventory and that of any past moment.
var stateColumns = []column[AssetRow]{
	key("id", func(r *AssetRow, key int64) { r.AssetID = key }),
	read("Label ID", "label_id", text, func(r *AssetRow) *string { return &r.LabelID }),
	read("Name", "name", remark, func(r *AssetRow) **string { return &r.Name }),
	read("Asset Type", "asset_type_id", text, func(r *AssetRow) *string { return &r.AssetTypeName }).naming(ent.KindAssetType),
	read("Owner", "client_id", owner, func(r *AssetRow) **string { return &r.ClientName }).naming(ent.KindCustomer),
	named("Warehouse", "warehouse_id", ent.KindWarehouse, func(r *AssetRow) **string { return &r.WarehouseName }),
	named("Zone", "zone_id", ent.KindZone, func(r *AssetRow) **string { return &r.ZoneName }),
	read("Status", "status", enum[stored.Status](), func(r *AssetRow) *stored.Status { return &r.Status }),
	named("Status Label", "status_label_id", ent.KindStatusLabel, func(r *AssetRow) **string { return &r.StatusLabelName }),
	read("Retired", "is_retired", flag, func(r *AssetRow) *bool { return &r.IsRetired }).detail(),
	named("Department", "department_id", ent.KindDepartment, func(r *AssetRow) **string { return &r.DepartmentName }).detail(),
	named("Custodian", "custodian_id", ent.KindUser, func(r *AssetRow) **string { return &r.CustodianName }),
	read("Serial Number", "serial_number", remark, func(r *AssetRow) **string { return &r.SerialNumber }).detail(),
	read("Critical", "is_critical", flag, func(r *AssetRow) *bool { return &r.IsCritical }).detail(),
	read("Condition", "condition_rating", optional(whole), func(r *AssetRow) **int { return &r.ConditionRating }).detail(),
	read("Purchase Date", "purchase_date", optional(date), func(r *AssetRow) **civil.Date { return &r.PurchaseDate }).detail(),
	read("Warranty End", "warranty_end", optional(date), func(r *AssetRow) **civil.Date { return &r.WarrantyEnd }).detail(),
	read("Price", "price", optional(money), func(r *AssetRow) **decimal.Decimal { return &r.Price }).summed(perCurrency),
	read("Currency", currencyColumn, remark, func(r *AssetRow) **string { return &r.CurrencyCode }),
	read("Notes", "notes", remark, func(r *AssetRow) **string { return &r.Notes }).detail(),
}

var byStatus = chart{title: "Assets by status", groupBy: "status"}

// AssetInventory has a row for each asset, as it is now.
var AssetInventory = &Definition[AssetRow]{
	title:      "Asset inventory",
	permission: permission.ReportAssetInventory,
	relation: func(ctx context.Context, c *ent.Client) (sql.Querier, error) {
		return around(ctx, c.Asset.Query(), `
			SELECT a.*, d.purchase_date, d.warranty_end, d.price, d.currency_code, s.seen_at FROM (?) a
			LEFT JOIN asset_details d ON d.asset_id = a.id
			LEFT JOIN asset_sightings s ON s.organization_id = a.organization_id AND s.asset_id = a.id`)
	},
	filter: func(ctx context.Context, s *sieve) where.Predicate {
		return where.All(s.asAssets(ctx, take(&s.Assets)), s.asAssets(ctx, &asset.Filter{Search: take(&s.Search)}),
			s.dates(ctx, "created_at"), s.people(ctx, "custodian_id"), s.warehouses(ctx, "warehouse_id"))
	},
	order: page.By(page.Text("label_id", func(r *AssetRow) string { return r.LabelID })),
	columns: slices.Concat(stateColumns, []column[AssetRow]{
		read("Last Seen", "seen_at", optional(moment), func(r *AssetRow) **time.Time { return &r.LastSeenAt }),
		read("Last Updated", "updated_at", moment, func(r *AssetRow) *time.Time { return &r.UpdatedAt }).detail(),
	}),
	chart: byStatus, isStock: true,
}

// inventoryFile is what a link to the inventory at a moment stands for.
type inventoryFile struct {
	At     time.Time
	Filter *asset.Filter
	Format exchange.Format
}

func mayExportPast(ctx context.Context, _ inventoryFile) error {
	return requireAll(ctx, permission.Asset.Export, permission.AssetHistoryRead)
}

// ExportAsOf links to the inventory at a moment. A moment in the future becomes
// now, so that no file speaks of what has not happened.
func (s *Service) ExportAsOf(ctx context.Context, at time.Time, f *asset.Filter, format *exchange.Format) (*download.Link, error) {
	if now := clock.Now(ctx); at.After(now) {
		at = now
	}
	file := inventoryFile{at, f, *cmp.Or(format, new(exchange.CSV))}
	if err := mayExportPast(ctx, file); err != nil {
		return nil, err
	}
	if _, err := s.ledger.InventoryAt(ctx, at, f); err != nil {
		return nil, err
	}
	name := "assets_as_of_" + at.In(viewer.From(ctx).TimeZone).Format("2006-01-02_150405") + "." + string(file.Format)
	return s.inventories.Link(ctx, file, name, file.Format.ContentType())
}

func (s *Service) writeInventory(ctx context.Context, f inventoryFile, w io.Writer) error {
	return s.write(ctx, f.Format, w, func(ctx context.Context) (content, error) {
		inventory, err := s.ledger.InventoryAt(ctx, f.At, f.Filter)
		if err != nil {
			return nil, err
		}
		each := func(ctx context.Context, limit int, visit func(*AssetRow) error) error {
			return inventory.Each(ctx, limit, func(state *stored.Snapshot) error { return visit(&AssetRow{Snapshot: *state}) })
		}
		return &totalled[AssetRow]{
			listing: listing[AssetRow]{"Past inventory", stateColumns, each}, service: s,
			rows: inventory.Select("status, is_retired, price, " + currencyColumn), chart: byStatus, isStock: true,
			filter: &Filter{Assets: f.Filter}, lead: pdf.Facts{{Name: "As of", Value: when(ctx, f.At)}},
		}, nil
	})
}

package exchange

import (
	"io"
	"slices"

	"github.com/shopspring/decimal"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
)

const (
	// LabelKey is the column that says which asset a row is.
	LabelKey  tabular.Key = "label_id"
	statusKey tabular.Key = "status"
)

const byPath = "Its name, its code, or its path from the top, as in Parent " + pathMark + " Child."

var (
	warehouseName = reference(ent.KindWarehouse, "A warehouse's name or code.")
	statusLabel   = naming(ent.KindStatusLabel, "A status label's key or name.", func(e *entry) *string { return &e.name })
)

func owner() codec[gid.ID] {
	c := reference(ent.KindCustomer, "A client's name or code. Blank or "+company+" is the company's own.")
	c.none = company
	return c
}

// defaultColumns are those of every export. Warehouse must come before Zone.
var defaultColumns = []column[asset.Input]{
	bind("Label ID", "label_id", identifier, func(in *asset.Input) *opt.Field[string] { return &in.LabelID }, "label").required(),
	bind("Asset Type", "asset_type_id", reference(ent.KindAssetType, "An asset type. "+byPath), func(in *asset.Input) *opt.Field[gid.ID] { return &in.AssetTypeID }, "type").required(),
	bindAs("client", "Owner", "client_id", owner(), func(in *asset.Input) *opt.Field[gid.ID] { return &in.ClientID }, "client_name"),
	bind("Warehouse", "warehouse_id", warehouseName, func(in *asset.Input) *opt.Field[gid.ID] { return &in.WarehouseID }, "warehouse_name"),
	bind("Zone", "zone_id", reference(ent.KindZone, "A zone of the row's warehouse. "+byPath), func(in *asset.Input) *opt.Field[gid.ID] { return &in.ZoneID }, "zone_name"),
	bind("Status", "status", oneOf(stored.Statuses...), func(in *asset.Input) *opt.Field[stored.Status] { return &in.Status }).required(),
	bind("Notes", "notes", text, func(in *asset.Input) *opt.Field[string] { return &in.Notes }),
	lastUpdatedColumn,
}

var lastUpdatedColumn = describe[asset.Input]("Last Updated", "updated_at", moment).onlyExported()

var extraColumns = []column[asset.Input]{
	bind("Name", "name", text, func(in *asset.Input) *opt.Field[string] { return &in.Name }, "asset_name", "name_primary"),
	bind("Name Secondary", "name_secondary", text, func(in *asset.Input) *opt.Field[string] { return &in.NameSecondary }),
	bind("Description", "description", text, func(in *asset.Input) *opt.Field[string] { return &in.Description }, "description_primary"),
	bind("Description Secondary", "description_secondary", text, func(in *asset.Input) *opt.Field[string] { return &in.DescriptionSecondary }),
	bind("Image", "image_id", picture, func(in *asset.Input) *opt.Field[gid.ID] { return &in.ImageID }, "image_id"),
	bind("Status Label", "status_label_id", statusLabel, func(in *asset.Input) *opt.Field[string] { return &in.StatusLabelKey }, "status_label_key"),
	bind("Department", "department_id", reference(ent.KindDepartment, "A department. "+byPath), func(in *asset.Input) *opt.Field[gid.ID] { return &in.DepartmentID }),
	bind("Custodian", "custodian_id", person, func(in *asset.Input) *opt.Field[gid.ID] { return &in.CustodianID }),
	bind("Serial Number", "serial_number", identifier, func(in *asset.Input) *opt.Field[string] { return &in.SerialNumber }, "serial", "serial_no"),
	bind("Is Critical", "is_critical", flag, func(in *asset.Input) *opt.Field[bool] { return &in.IsCritical }, "critical"),
	bind("Condition Rating", "condition_rating", whole, func(in *asset.Input) *opt.Field[int] { return &in.ConditionRating }),
	bind("Acquisition Method", "acquisition_method", oneOf(stored.Acquisitions...), func(in *asset.Input) *opt.Field[stored.Acquisition] { return &in.AcquisitionMethod }),
	bind("Manufacturer", "manufacturer_id", reference(ent.KindManufacturer, "A manufacturer's name or code."), func(in *asset.Input) *opt.Field[gid.ID] { return &in.ManufacturerID }),
	bind("Vendor", "vendor_id", reference(ent.KindVendor, "A vendor's name or code."), func(in *asset.Input) *opt.Field[gid.ID] { return &in.VendorID }, "supplier"),
	bind("Model", "model", text, func(in *asset.Input) *opt.Field[string] { return &in.Model }),
	bind("Inches", "inches", amount, func(in *asset.Input) *opt.Field[decimal.Decimal] { return &in.Inches }),
	bind("Color", "color", text, func(in *asset.Input) *opt.Field[string] { return &in.Color }),
	bind("Weight", "weight", amount, func(in *asset.Input) *opt.Field[decimal.Decimal] { return &in.Weight }),
	bind("Price", "price", amount, func(in *asset.Input) *opt.Field[decimal.Decimal] { return &in.Price }, "purchase_cost", "purchase_price"),
	bind("Currency Code", "currency_code", text, func(in *asset.Input) *opt.Field[string] { return &in.CurrencyCode }, "currency"),
	bind("Purchase Date", "purchase_date", date, func(in *asset.Input) *opt.Field[civil.Date] { return &in.PurchaseDate }),
	bind("Purchase Order Number", "purchase_order_number", identifier, func(in *asset.Input) *opt.Field[string] { return &in.PurchaseOrderNumber }, "order_number", "po_number"),
	bind("Warranty Start", "warranty_start", date, func(in *asset.Input) *opt.Field[civil.Date] { return &in.WarrantyStart }),
	bind("Warranty End", "warranty_end", date, func(in *asset.Input) *opt.Field[civil.Date] { return &in.WarrantyEnd }),
	bind("Expected Useful Life Months", "expected_useful_life_months", whole, func(in *asset.Input) *opt.Field[int] { return &in.ExpectedUsefulLifeMonths }),
	bind("Custom Fields", "custom_fields", object, func(in *asset.Input) *opt.Field[stored.JSON] { return &in.CustomFields }),
}

var assetColumns = slices.Concat(defaultColumns, extraColumns)

// AssetColumn is the key of a column that an export has only on request.
type AssetColumn string

// MarshalGQL writes the GraphQL enum.
func (c AssetColumn) MarshalGQL(w io.Writer) { stored.MarshalEnum(w, c) }

// UnmarshalGQL reads the GraphQL enum.
func (c *AssetColumn) UnmarshalGQL(v any) error {
	return stored.UnmarshalEnum(c, v, allExtraColumns()...)
}

func allExtraColumns() []AssetColumn {
	keys := make([]AssetColumn, len(extraColumns))
	for i, c := range extraColumns {
		keys[i] = AssetColumn(c.Key)
	}
	return keys
}

// optionalWhere gives the asset's columns, with those that lax picks not required.
func optionalWhere(lax func(tabular.Key) bool) []column[asset.Input] {
	columns := slices.Clone(assetColumns)
	for i := range columns {
		columns[i].Required = columns[i].Required && !lax(columns[i].Key)
	}
	return columns
}

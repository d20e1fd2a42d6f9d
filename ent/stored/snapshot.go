package stored

import (
	"cmp"
	"database/sql/driver"
	"slices"

	"github.com/lib/pq"
	"github.com/shopspring/decimal"

	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
)

// Snapshot is an asset at one moment, with the names that its references had
// when the snapshot was written. Stored history depends on the JSON names, and
// on an absent value being left out: add fields, never rename one.
//
// Copies share what the pointers point at, so replace a pointer rather than
// writing through it.
type Snapshot struct {
	AssetID int64   `json:"assetId,omitempty"`
	LabelID string  `json:"labelId"`
	Status  Status  `json:"status"`
	Notes   *string `json:"notes,omitempty"`

	StatusLabelID   *int64  `json:"statusLabelId,omitempty"`
	StatusLabelKey  *string `json:"statusLabelKey,omitempty"`
	StatusLabelName *string `json:"statusLabelName,omitempty"`
	IsRetired       bool    `json:"isRetired,omitempty"`

	AssetTypeID    int64   `json:"assetTypeId"`
	AssetTypeName  string  `json:"assetTypeName,omitempty"`
	ClientID       *int64  `json:"clientId,omitempty"`
	ClientName     *string `json:"clientName,omitempty"`
	WarehouseID    *int64  `json:"warehouseId,omitempty"`
	WarehouseName  *string `json:"warehouseName,omitempty"`
	ZoneID         *int64  `json:"zoneId,omitempty"`
	ZoneName       *string `json:"zoneName,omitempty"`
	DepartmentID   *int64  `json:"departmentId,omitempty"`
	DepartmentName *string `json:"departmentName,omitempty"`
	CustodianID    *int64  `json:"custodianId,omitempty"`
	CustodianName  *string `json:"custodianName,omitempty"`

	// A path is the names from the top of a tree. A row at the top has none.
	AssetTypePath  *string `json:"assetTypePath,omitempty"`
	ZonePath       *string `json:"zonePath,omitempty"`
	DepartmentPath *string `json:"departmentPath,omitempty"`

	Name                 *string      `json:"name,omitempty"`
	NameSecondary        *string      `json:"nameSecondary,omitempty"`
	Description          *string      `json:"description,omitempty"`
	DescriptionSecondary *string      `json:"descriptionSecondary,omitempty"`
	ImageID              *int64       `json:"imageId,omitempty"`
	SerialNumber         *string      `json:"serialNumber,omitempty"`
	IsCritical           bool         `json:"isCritical,omitempty"`
	ConditionRating      *int         `json:"conditionRating,omitempty"`
	AcquisitionMethod    *Acquisition `json:"acquisitionMethod,omitempty"`

	ManufacturerID           *int64           `json:"manufacturerId,omitempty"`
	ManufacturerName         *string          `json:"manufacturerName,omitempty"`
	VendorID                 *int64           `json:"vendorId,omitempty"`
	VendorName               *string          `json:"vendorName,omitempty"`
	Model                    *string          `json:"model,omitempty"`
	Inches                   *decimal.Decimal `json:"inches,omitempty"`
	Color                    *string          `json:"color,omitempty"`
	Weight                   *decimal.Decimal `json:"weight,omitempty"`
	Price                    *decimal.Decimal `json:"price,omitempty"`
	CurrencyCode             *string          `json:"currencyCode,omitempty"`
	PurchaseDate             *civil.Date      `json:"purchaseDate,omitempty"`
	PurchaseOrderNumber      *string          `json:"purchaseOrderNumber,omitempty"`
	WarrantyStart            *civil.Date      `json:"warrantyStart,omitempty"`
	WarrantyEnd              *civil.Date      `json:"warrantyEnd,omitempty"`
	ExpectedUsefulLifeMonths *int             `json:"expectedUsefulLifeMonths,omitempty"`
	CustomFields             *JSON            `json:"customFields,omitempty"`

	// IsMasked marks what a client user is shown in place of another owner's state.
	IsMasked bool `json:"-"`
}

// Asset is AssetID as the API shows it.
func (s *Snapshot) Asset() gid.ID { return gid.Kind("asset").ID(s.AssetID) }

// AssetType is AssetTypeID as the API shows it.
func (s *Snapshot) AssetType() gid.ID { return gid.Kind("asset_type").ID(s.AssetTypeID) }

// StatusLabel is StatusLabelID as the API shows it.
func (s *Snapshot) StatusLabel() *gid.ID { return gid.Kind("status_label").Optional(s.StatusLabelID) }

// Client is ClientID as the API shows it.
func (s *Snapshot) Client() *gid.ID { return gid.Kind("client").Optional(s.ClientID) }

// Warehouse is WarehouseID as the API shows it.
func (s *Snapshot) Warehouse() *gid.ID { return gid.Kind("warehouse").Optional(s.WarehouseID) }

// Zone is ZoneID as the API shows it.
func (s *Snapshot) Zone() *gid.ID { return gid.Kind("zone").Optional(s.ZoneID) }

// Department is DepartmentID as the API shows it.
func (s *Snapshot) Department() *gid.ID { return gid.Kind("department").Optional(s.DepartmentID) }

// Custodian is CustodianID as the API shows it.
func (s *Snapshot) Custodian() *gid.ID { return gid.Kind("user").Optional(s.CustodianID) }

// Image is ImageID as the API shows it.
func (s *Snapshot) Image() *gid.ID { return gid.Kind("document").Optional(s.ImageID) }

// Manufacturer is ManufacturerID as the API shows it.
func (s *Snapshot) Manufacturer() *gid.ID { return gid.Kind("manufacturer").Optional(s.ManufacturerID) }

// Vendor is VendorID as the API shows it.
func (s *Snapshot) Vendor() *gid.ID { return gid.Kind("vendor").Optional(s.VendorID) }

// FullAssetTypeName is the type's path or, with none, its name.
func (s *Snapshot) FullAssetTypeName() string { return *cmp.Or(s.AssetTypePath, &s.AssetTypeName) }

// FullZoneName is the zone's path or, with none, its name.
func (s *Snapshot) FullZoneName() *string { return cmp.Or(s.ZonePath, s.ZoneName) }

// FullDepartmentName is the department's path or, with none, its name.
func (s *Snapshot) FullDepartmentName() *string { return cmp.Or(s.DepartmentPath, s.DepartmentName) }

// Field names an editable part of an asset, as the AssetField enum spells it.
type Field string

// Fields is a text[] column of them.
type Fields []Field

// Overlaps reports whether the two lists have a field in common.
func (f Fields) Overlaps(other Fields) bool {
	return slices.ContainsFunc(f, func(name Field) bool { return slices.Contains(other, name) })
}

// Value implements driver.Valuer.
func (f Fields) Value() (driver.Value, error) { return pq.StringArray(names(f)).Value() }

// Scan implements sql.Scanner.
func (f *Fields) Scan(src any) error {
	var stored pq.StringArray
	err := stored.Scan(src)
	*f = make(Fields, len(stored))
	for i, name := range stored {
		(*f)[i] = Field(name)
	}
	return err
}

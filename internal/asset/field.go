package asset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"assettracker/ent/stored"
	"assettracker/internal/platform/civil"
)

type snapshot = stored.Snapshot

// field is one member of a snapshot. This table drives the SQL that writes an
// asset, the list of changed fields, reverting and the hash.
type field struct {
	// json is its name in a stored snapshot.
	json string
	// name is its AssetField. It is empty for what the door derives.
	name stored.Field
	column
	access
}

// column is where a field is kept. Names of references have none.
type column struct {
	table            table
	sqlName, sqlType string
}

type table uint8

const (
	inAssets table = iota + 1
	inDetails
)

type access struct {
	// text is the value as it is hashed, and empty if there is none.
	text func(*snapshot) string
	copy func(to, from *snapshot)
}

var fields = []field{
	{"assetId", "", column{}, value(func(s *snapshot) *int64 { return &s.AssetID })},
	{"labelId", "LABEL_ID", column{inAssets, "label_id", "text"}, value(func(s *snapshot) *string { return &s.LabelID })},
	{"status", "STATUS", column{inAssets, "status", "text"}, value(func(s *snapshot) *stored.Status { return &s.Status })},
	{"statusLabelId", "STATUS_LABEL", column{inAssets, "status_label_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.StatusLabelID })},
	{"statusLabelKey", "", column{}, optional(func(s *snapshot) **string { return &s.StatusLabelKey })},
	{"statusLabelName", "", column{}, optional(func(s *snapshot) **string { return &s.StatusLabelName })},
	{"isRetired", "", column{inAssets, "is_retired", "boolean"}, value(func(s *snapshot) *bool { return &s.IsRetired })},
	{"assetTypeId", "ASSET_TYPE", column{inAssets, "asset_type_id", "bigint"}, value(func(s *snapshot) *int64 { return &s.AssetTypeID })},
	{"assetTypeName", "", column{}, value(func(s *snapshot) *string { return &s.AssetTypeName })},
	{"assetTypePath", "", column{}, optional(func(s *snapshot) **string { return &s.AssetTypePath })},
	{"clientId", "CLIENT", column{inAssets, "client_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.ClientID })},
	{"clientName", "", column{}, optional(func(s *snapshot) **string { return &s.ClientName })},
	{"warehouseId", "WAREHOUSE", column{inAssets, "warehouse_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.WarehouseID })},
	{"warehouseName", "", column{}, optional(func(s *snapshot) **string { return &s.WarehouseName })},
	{"zoneId", "ZONE", column{inAssets, "zone_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.ZoneID })},
	{"zoneName", "", column{}, optional(func(s *snapshot) **string { return &s.ZoneName })},
	{"zonePath", "", column{}, optional(func(s *snapshot) **string { return &s.ZonePath })},
	{"departmentId", "DEPARTMENT", column{inAssets, "department_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.DepartmentID })},
	{"departmentName", "", column{}, optional(func(s *snapshot) **string { return &s.DepartmentName })},
	{"departmentPath", "", column{}, optional(func(s *snapshot) **string { return &s.DepartmentPath })},
	{"custodianId", "CUSTODIAN", column{inAssets, "custodian_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.CustodianID })},
	{"custodianName", "", column{}, optional(func(s *snapshot) **string { return &s.CustodianName })},
	{"notes", "NOTES", column{inAssets, "notes", "text"}, optional(func(s *snapshot) **string { return &s.Notes })},
	{"name", "NAME", column{inAssets, "name", "text"}, optional(func(s *snapshot) **string { return &s.Name })},
	{"nameSecondary", "NAME_SECONDARY", column{inAssets, "name_secondary", "text"}, optional(func(s *snapshot) **string { return &s.NameSecondary })},
	{"description", "DESCRIPTION", column{inAssets, "description", "text"}, optional(func(s *snapshot) **string { return &s.Description })},
	{"descriptionSecondary", "DESCRIPTION_SECONDARY", column{inAssets, "description_secondary", "text"}, optional(func(s *snapshot) **string { return &s.DescriptionSecondary })},
	{"imageId", "IMAGE", column{inAssets, "image_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.ImageID })},
	{"serialNumber", "SERIAL_NUMBER", column{inAssets, "serial_number", "text"}, optional(func(s *snapshot) **string { return &s.SerialNumber })},
	{"isCritical", "IS_CRITICAL", column{inAssets, "is_critical", "boolean"}, value(func(s *snapshot) *bool { return &s.IsCritical })},
	{"conditionRating", "CONDITION_RATING", column{inAssets, "condition_rating", "bigint"}, optional(func(s *snapshot) **int { return &s.ConditionRating })},
	{"acquisitionMethod", "ACQUISITION_METHOD", column{inAssets, "acquisition_method", "text"}, optional(func(s *snapshot) **stored.Acquisition { return &s.AcquisitionMethod })},

	{"manufacturerId", "MANUFACTURER", column{inDetails, "manufacturer_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.ManufacturerID })},
	{"manufacturerName", "", column{}, optional(func(s *snapshot) **string { return &s.ManufacturerName })},
	{"vendorId", "VENDOR", column{inDetails, "vendor_id", "bigint"}, optional(func(s *snapshot) **int64 { return &s.VendorID })},
	{"vendorName", "", column{}, optional(func(s *snapshot) **string { return &s.VendorName })},
	{"model", "MODEL", column{inDetails, "model", "text"}, optional(func(s *snapshot) **string { return &s.Model })},
	{"inches", "INCHES", column{inDetails, "inches", "numeric"}, optional(func(s *snapshot) **decimal.Decimal { return &s.Inches })},
	{"color", "COLOR", column{inDetails, "color", "text"}, optional(func(s *snapshot) **string { return &s.Color })},
	{"weight", "WEIGHT", column{inDetails, "weight", "numeric"}, optional(func(s *snapshot) **decimal.Decimal { return &s.Weight })},
	{"price", "PRICE", column{inDetails, "price", "numeric"}, optional(func(s *snapshot) **decimal.Decimal { return &s.Price })},
	{"currencyCode", "CURRENCY_CODE", column{inDetails, "currency_code", "text"}, optional(func(s *snapshot) **string { return &s.CurrencyCode })},
	{"purchaseDate", "PURCHASE_DATE", column{inDetails, "purchase_date", "date"}, optional(func(s *snapshot) **civil.Date { return &s.PurchaseDate })},
	{"purchaseOrderNumber", "PURCHASE_ORDER_NUMBER", column{inDetails, "purchase_order_number", "text"}, optional(func(s *snapshot) **string { return &s.PurchaseOrderNumber })},
	{"warrantyStart", "WARRANTY_START", column{inDetails, "warranty_start", "date"}, optional(func(s *snapshot) **civil.Date { return &s.WarrantyStart })},
	{"warrantyEnd", "WARRANTY_END", column{inDetails, "warranty_end", "date"}, optional(func(s *snapshot) **civil.Date { return &s.WarrantyEnd })},
	{"expectedUsefulLifeMonths", "EXPECTED_USEFUL_LIFE_MONTHS", column{inDetails, "expected_useful_life_months", "bigint"}, optional(func(s *snapshot) **int { return &s.ExpectedUsefulLifeMonths })},
	{"customFields", "CUSTOM_FIELDS", column{inDetails, "custom_fields", "text"}, optional(func(s *snapshot) **stored.JSON { return &s.CustomFields })},
}

// input is the field's name in an input.
func (f *field) input() string {
	if f.name == "STATUS_LABEL" {
		return "statusLabelKey"
	}
	return f.json
}

// value is the access to a member whose zero value means that it is absent.
func value[T comparable](member func(*snapshot) *T) access {
	return access{
		text: func(s *snapshot) string {
			var zero T
			if *member(s) == zero {
				return ""
			}
			return format(member(s))
		},
		copy: func(to, from *snapshot) { *member(to) = *member(from) },
	}
}

func optional[T any](member func(*snapshot) **T) access {
	return access{
		text: func(s *snapshot) string {
			if *member(s) == nil {
				return ""
			}
			return format(*member(s))
		},
		copy: func(to, from *snapshot) { *member(to) = *member(from) },
	}
}

// format writes a value as its JSON does, without the quotes.
func format[T any](v *T) string {
	switch v := any(v).(type) {
	case *string:
		return *v
	case *int64:
		return strconv.FormatInt(*v, 10)
	case *stored.Status:
		return string(*v)
	}
	return fmt.Sprint(*v)
}

// Diff lists the fields in which two states differ. A reference that was only
// renamed is no difference.
func Diff(a, b *stored.Snapshot) stored.Fields {
	changed := stored.Fields{}
	for i := range fields {
		if f := &fields[i]; f.name != "" && f.text(a) != f.text(b) {
			changed = append(changed, f.name)
		}
	}
	return changed
}

// CopyFields gives the named fields of one state to another.
func CopyFields(to, from *stored.Snapshot, names stored.Fields) {
	for i := range fields {
		if f := &fields[i]; slices.Contains(names, f.name) {
			f.copy(to, from)
		}
	}
}

// detailsDiffer reports whether the details' row needs writing.
func detailsDiffer(a, b *snapshot) bool {
	for i := range fields {
		if f := &fields[i]; f.table == inDetails && f.text(a) != f.text(b) {
			return true
		}
	}
	return false
}

// columns lists what pattern makes of each column of a table. In the pattern,
// COLUMN is its name, JSON its name in a snapshot and TYPE its SQL type, and
// VALUE reads it from a record s.
func columns(t table, pattern string) string {
	var parts []string
	for _, f := range fields {
		if f.table != t {
			continue
		}
		value := `s."` + f.json + `"`
		if f.sqlType == "boolean" {
			value = "coalesce(" + value + ", false)"
		}
		parts = append(parts, strings.NewReplacer("COLUMN", f.sqlName, "JSON", `"`+f.json+`"`, "TYPE", f.sqlType, "VALUE", value).Replace(pattern))
	}
	return strings.Join(parts, ", ")
}

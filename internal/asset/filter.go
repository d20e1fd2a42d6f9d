package asset

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"entgo.io/ent/dialect/sql"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/assetdetail"
	"assettracker/ent/stored"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Ownership tells the company's own assets from its clients'.
type Ownership string

// The two kinds of owner.
const (
	CompanyOwned Ownership = "COMPANY"
	ClientOwned  Ownership = "CLIENT"
)

// Filter picks assets. Its conditions combine with AND; a nil list is no
// condition and an empty one matches nothing. It survives JSON.
type Filter struct {
	Search                                   *string
	LabelIDs, SerialNumbers, StatusLabelKeys []string
	Statuses                                 []stored.Status
	AcquisitionMethods                       []stored.Acquisition
	Ownership                                *Ownership

	IDs, AssetTypeIDs, ClientIDs, WarehouseIDs, ZoneIDs, DepartmentIDs []gid.ID
	CustodianIDs, ManufacturerIDs, VendorIDs                           []gid.ID
	// IncludeDescendants widens the types, zones and departments to all below them.
	IncludeDescendants *bool

	IsCritical, IsRetired      *bool
	MinCondition, MaxCondition *int

	UpdatedFrom, UpdatedTo, CreatedFrom, CreatedTo               *civil.Date
	PurchasedFrom, PurchasedTo, WarrantyEndsFrom, WarrantyEndsTo *civil.Date

	LastSeen
}

// MaxListed is the longest list that a filter may hold.
const MaxListed = 10_000

// searched is the expression of the assets_search index.
const searched = `search_text((label_id || E'\n' || coalesce(name, '') || E'\n' || coalesce(serial_number, '')) COLLATE "default")`

// Where turns a filter, which may be nil, into a condition on a query of assets
// that joins nothing. An unknown id is BAD_USER_INPUT. It may be called inside
// a transaction.
func (s *Service) Where(ctx context.Context, f *Filter) (where.Predicate, error) {
	return s.where(ctx, f, nil)
}

// where gives a condition on spans instead, if past is set.
func (s *Service) where(ctx context.Context, f *Filter, past *Spans) (where.Predicate, error) {
	if f == nil {
		return where.Always, nil
	}
	if max(len(f.LabelIDs), len(f.SerialNumbers), len(f.StatusLabelKeys), len(f.IDs), len(f.AssetTypeIDs), len(f.ClientIDs), len(f.WarehouseIDs),
		len(f.ZoneIDs), len(f.DepartmentIDs), len(f.CustodianIDs), len(f.ManufacturerIDs), len(f.VendorIDs),
		len(f.LastSeenWarehouseIDs), len(f.LastSeenZoneIDs)) > MaxListed {
		return nil, apperr.New(apperr.TooLarge, "A list in a filter can hold at most %d items.", MaxListed)
	}
	if past != nil && !reflect.ValueOf(f.LastSeen).IsZero() {
		return nil, apperr.Invalid("filter", "Only the latest sighting of an asset is kept, so the past cannot be filtered by when or where it was last seen.")
	}
	var problems check.List
	conditions := append(s.referenceConditions(ctx, &problems, f, past), f.valueConditions(ctx, &problems)...)
	conditions = append(conditions, s.detailCondition(ctx, &problems, f, past), s.lastSeenCondition(ctx, &problems, f))
	return where.All(conditions...), problems.Err()
}

func (f *Filter) valueConditions(ctx context.Context, problems *check.List) []where.Predicate {
	zone := viewer.From(ctx).TimeZone
	CheckRange(problems, "updatedTo", f.UpdatedFrom, f.UpdatedTo)
	CheckRange(problems, "createdTo", f.CreatedFrom, f.CreatedTo)
	conditions := []where.Predicate{
		where.In(entasset.FieldLabelID, cleanEach(f.LabelIDs)),
		where.In(entasset.FieldSerialNumber, cleanEach(f.SerialNumbers)),
		where.In(entasset.FieldStatus, f.Statuses),
		where.In(entasset.FieldAcquisitionMethod, f.AcquisitionMethods),
		where.Is(entasset.FieldIsCritical, f.IsCritical),
		where.Is(entasset.FieldIsRetired, f.IsRetired),
		where.Range(entasset.FieldConditionRating, f.MinCondition, f.MaxCondition),
		where.Days(entasset.FieldUpdatedAt, f.UpdatedFrom, f.UpdatedTo, zone),
		where.Days(entasset.FieldCreatedAt, f.CreatedFrom, f.CreatedTo, zone),
	}
	if pattern := where.Contains(f.Search); pattern != "" {
		conditions = append(conditions, where.Expr(searched+" LIKE search_text(?)", pattern))
	}
	switch opt.Value(f.Ownership) {
	case CompanyOwned:
		conditions = append(conditions, entasset.ClientIDIsNil())
	case ClientOwned:
		conditions = append(conditions, entasset.ClientIDNotNil())
	}
	return conditions
}

func (s *Service) referenceConditions(ctx context.Context, problems *check.List, f *Filter, past *Spans) []where.Predicate {
	widen := func(keys []int64, below func(context.Context, []int64) ([]int64, error)) []int64 {
		if !opt.Value(f.IncludeDescendants) {
			return keys
		}
		keys, err := below(ctx, keys)
		problems.Abort(err)
		return keys
	}
	c, db := s.catalog, s.db.For(ctx)
	types := check.Refs(ctx, problems, "assetTypeIds", f.AssetTypeIDs, ent.KindAssetType, orPast(past, entasset.FieldAssetTypeID, c.AssetTypes.ByKeys))
	zones := check.Refs(ctx, problems, "zoneIds", f.ZoneIDs, ent.KindZone, orPast(past, entasset.FieldZoneID, c.Zones.ByKeys))
	departments := check.Refs(ctx, problems, "departmentIds", f.DepartmentIDs, ent.KindDepartment, orPast(past, entasset.FieldDepartmentID, c.Departments.ByKeys))
	return []where.Predicate{
		where.In(entasset.FieldID, check.Refs(ctx, problems, "ids", f.IDs, ent.KindAsset, orPast(past, entasset.FieldID, db.Asset.ByKeys))),
		where.In(entasset.FieldAssetTypeID, widen(types, c.AssetTypes.WithDescendants)),
		where.In(entasset.FieldZoneID, widen(zones, c.Zones.WithDescendants)),
		where.In(entasset.FieldDepartmentID, widen(departments, c.Departments.WithDescendants)),
		where.In(entasset.FieldClientID, check.Refs(ctx, problems, "clientIds", f.ClientIDs, ent.KindCustomer, orPast(past, entasset.FieldClientID, c.Clients.ByKeys))),
		where.In(entasset.FieldWarehouseID, check.Refs(ctx, problems, "warehouseIds", f.WarehouseIDs, ent.KindWarehouse, orPast(past, entasset.FieldWarehouseID, c.Warehouses.ByKeys))),
		where.In(entasset.FieldCustodianID, check.Refs(ctx, problems, "custodianIds", f.CustodianIDs, ent.KindUser, orPast(past, entasset.FieldCustodianID, db.User.ByKeys))),
		where.In(entasset.FieldStatusLabelID, s.statusLabelKeys(ctx, problems, f.StatusLabelKeys, past)),
	}
}

func (s *Service) statusLabelKeys(ctx context.Context, problems *check.List, wanted []string, past *Spans) []int64 {
	if wanted == nil {
		return nil
	}
	labels, err := s.catalog.AllStatusLabels(ctx)
	problems.Abort(err)
	byKey := make(map[string]int64, len(labels))
	for _, label := range labels {
		byKey[label.Key] = label.ID
	}
	missing := slices.DeleteFunc(slices.Clone(wanted), func(key string) bool { return byKey[key] != 0 })
	recalled, err := recall(ctx, past, "state->>'statusLabelKey'", entasset.FieldStatusLabelID, missing)
	problems.Abort(err)
	maps.Copy(byKey, recalled)
	keys := make([]int64, len(wanted))
	for i, key := range wanted {
		if keys[i] = byKey[key]; keys[i] == 0 && !problems.Has("statusLabelKeys") {
			problems.Add("statusLabelKeys", "The status label at position %d of statusLabelKeys was not found.", i)
		}
	}
	return keys
}

// detailCondition reads the details only if the filter asks about them.
func (s *Service) detailCondition(ctx context.Context, problems *check.List, f *Filter, past *Spans) where.Predicate {
	if f.ManufacturerIDs == nil && f.VendorIDs == nil && f.PurchasedFrom == nil && f.PurchasedTo == nil && f.WarrantyEndsFrom == nil && f.WarrantyEndsTo == nil {
		return where.Always
	}
	CheckRange(problems, "purchasedTo", f.PurchasedFrom, f.PurchasedTo)
	CheckRange(problems, "warrantyEndsTo", f.WarrantyEndsFrom, f.WarrantyEndsTo)
	condition := where.All(
		where.In(assetdetail.FieldManufacturerID, check.Refs(ctx, problems, "manufacturerIds", f.ManufacturerIDs, ent.KindManufacturer, orPast(past, assetdetail.FieldManufacturerID, s.catalog.Manufacturers.ByKeys))),
		where.In(assetdetail.FieldVendorID, check.Refs(ctx, problems, "vendorIds", f.VendorIDs, ent.KindVendor, orPast(past, assetdetail.FieldVendorID, s.catalog.Vendors.ByKeys))),
		where.Range(assetdetail.FieldPurchaseDate, f.PurchasedFrom, f.PurchasedTo),
		where.Range(assetdetail.FieldWarrantyEnd, f.WarrantyEndsFrom, f.WarrantyEndsTo),
	)
	if past != nil {
		return condition
	}
	return func(assets *sql.Selector) {
		details := sql.Dialect(assets.Dialect()).Select(assetdetail.FieldAssetID).From(sql.Table(assetdetail.Table))
		sql.FieldEQ(assetdetail.FieldOrganizationID, viewer.From(ctx).OrganizationID)(details)
		condition(details)
		assets.Where(sql.In(assets.C(entasset.FieldID), details))
	}
}

// CheckRange blames a field for a range of dates that runs backwards.
func CheckRange(problems *check.List, field string, from, to *civil.Date) {
	if from != nil && to != nil && to.Before(*from) {
		problems.Add(field, "The range of dates ends before it starts.")
	}
}

func cleanEach(texts []string) []string {
	if texts == nil {
		return nil
	}
	cleaned := make([]string, len(texts))
	for i, text := range texts {
		cleaned[i] = check.Clean(text)
	}
	return cleaned
}

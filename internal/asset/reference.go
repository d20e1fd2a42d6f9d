package asset

import (
	"context"
	"fmt"
	"strings"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// reference is a field of an asset that points at another row.
type reference struct {
	kind gid.Kind
	// input and title name it in an error.
	input, title string
	key          func(*snapshot) *int64
	setName      func(*snapshot, *string)
	// facts selects a target's name, path, flag, owner, key and implied status.
	facts string
}

// target is what the door needs to know of a row that assets point at.
type target struct {
	id   int64
	name string
	// path is the names from the top of a tree, and empty for a row at the top.
	path string
	// flag is whether a type requires a serial number, a label is terminal, a
	// user is active or a document is a picture.
	flag bool
	// warehouse is a zone's.
	warehouse int64
	// key and implies are a status label's.
	key     string
	implies stored.Status
}

const (
	nameOnly    = "name, '', false, 0, '', ''"
	nameAndPath = "name, CASE WHEN parent_id IS NULL THEN '' ELSE path_name END, "
)

var references = []reference{
	{ent.KindAssetType, "assetTypeId", "Asset type", func(s *snapshot) *int64 { return &s.AssetTypeID },
		func(s *snapshot, name *string) { s.AssetTypeName = opt.Value(name) }, nameAndPath + "requires_serial_number, 0, '', ''"},
	{ent.KindCustomer, "clientId", "Client", func(s *snapshot) *int64 { return s.ClientID },
		func(s *snapshot, name *string) { s.ClientName = name }, nameOnly},
	{ent.KindWarehouse, "warehouseId", "Warehouse", func(s *snapshot) *int64 { return s.WarehouseID },
		func(s *snapshot, name *string) { s.WarehouseName = name }, nameOnly},
	{ent.KindZone, "zoneId", "Zone", func(s *snapshot) *int64 { return s.ZoneID },
		func(s *snapshot, name *string) { s.ZoneName = name }, nameAndPath + "false, warehouse_id, '', ''"},
	{ent.KindDepartment, "departmentId", "Department", func(s *snapshot) *int64 { return s.DepartmentID },
		func(s *snapshot, name *string) { s.DepartmentName = name }, nameAndPath + "false, 0, '', ''"},
	{ent.KindUser, "custodianId", "Custodian", func(s *snapshot) *int64 { return s.CustodianID },
		func(s *snapshot, name *string) { s.CustodianName = name }, "coalesce(full_name, split_part(email, '@', 1)), '', is_active, 0, '', ''"},
	{ent.KindDocument, "imageId", "Image", func(s *snapshot) *int64 { return s.ImageID },
		func(*snapshot, *string) {}, "name, '', is_picture, 0, '', ''"},
	{ent.KindManufacturer, "manufacturerId", "Manufacturer", func(s *snapshot) *int64 { return s.ManufacturerID },
		func(s *snapshot, name *string) { s.ManufacturerName = name }, nameOnly},
	{ent.KindVendor, "vendorId", "Vendor", func(s *snapshot) *int64 { return s.VendorID },
		func(s *snapshot, name *string) { s.VendorName = name }, nameOnly},
	{ent.KindStatusLabel, "statusLabelKey", "Status label", func(s *snapshot) *int64 { return s.StatusLabelID },
		func(s *snapshot, name *string) { s.StatusLabelName = name }, "name, '', is_terminal, 0, key, coalesce(implied_status, '')"},
}

// targets remembers the rows that one pass through the door has met.
type targets struct {
	// byID holds nil for a row that was sought and does not exist.
	byID map[gid.ID]*target
	// labels is by key. They are read all at once, when wantLabels is first set.
	labels     map[string]*target
	wantLabels bool
}

func newTargets() *targets { return &targets{byID: map[gid.ID]*target{}} }

func (t *targets) get(kind gid.Kind, key *int64) *target {
	if key == nil {
		return nil
	}
	return t.byID[kind.ID(*key)]
}

// load reads, in one statement, whatever the states point at that is not yet known.
func (t *targets) load(ctx context.Context, c *ent.Client, states []*snapshot) error {
	var selects []string
	var args []any
	for _, ref := range references {
		keys := t.unknown(ref, states)
		from := fmt.Sprintf("SELECT '%s', id, %s FROM %s WHERE organization_id = $1", ref.kind, ref.facts, ent.Tables[ref.kind])
		switch {
		case ref.kind == ent.KindStatusLabel && t.labels == nil && (t.wantLabels || keys != nil):
			t.labels = map[string]*target{}
			selects = append(selects, from)
		case len(keys) == 1:
			args = append(args, keys[0])
			selects = append(selects, fmt.Sprintf("%s AND id = $%d", from, len(args)+1))
		case keys != nil:
			args = append(args, pq.Array(keys))
			selects = append(selects, fmt.Sprintf("%s AND id = ANY($%d)", from, len(args)+1))
		}
	}
	if selects == nil {
		return nil
	}
	// A client user gets here only with states of their own assets.
	return database.Each(database.ClientSafe(ctx), c, func(row database.Row) error {
		var kind gid.Kind
		found := new(target)
		err := row.Scan(&kind, &found.id, &found.name, &found.path, &found.flag, &found.warehouse, &found.key, &found.implies)
		t.byID[kind.ID(found.id)] = found
		if kind == ent.KindStatusLabel {
			t.labels[found.key] = found
		}
		return err
	}, strings.Join(selects, " UNION ALL "), args...)
}

// unknown gives the keys that have not been sought before, and marks them as sought.
func (t *targets) unknown(ref reference, states []*snapshot) (keys []int64) {
	for _, state := range states {
		if key := ref.key(state); key != nil {
			if _, sought := t.byID[ref.kind.ID(*key)]; !sought {
				t.byID[ref.kind.ID(*key)] = nil
				keys = append(keys, *key)
			}
		}
	}
	return keys
}

// name fills in what a state derives from its references.
func (t *targets) name(s *snapshot) {
	for _, ref := range references {
		if found := t.get(ref.kind, ref.key(s)); found != nil {
			ref.setName(s, &found.name)
		} else {
			ref.setName(s, nil)
		}
	}
	s.AssetTypePath = t.pathOf(ent.KindAssetType, &s.AssetTypeID)
	s.ZonePath = t.pathOf(ent.KindZone, s.ZoneID)
	s.DepartmentPath = t.pathOf(ent.KindDepartment, s.DepartmentID)
	s.StatusLabelKey, s.IsRetired = nil, false
	if label := t.get(ent.KindStatusLabel, s.StatusLabelID); label != nil {
		s.StatusLabelKey, s.IsRetired = &label.key, label.flag
	}
}

func (t *targets) pathOf(kind gid.Kind, key *int64) *string {
	if found := t.get(kind, key); found != nil && found.path != "" {
		return &found.path
	}
	return nil
}

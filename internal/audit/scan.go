package audit

import (
	"context"
	"fmt"
	"time"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// ScanInput is what an auditor says of one label. What is left out was not observed.
type ScanInput struct {
	LabelID string
	// Found is false for an asset that was looked for in vain. It defaults to true.
	Found *bool

	WarehouseID, ZoneID, DepartmentID *gid.ID

	ScannedAt       *time.Time
	Method          *auditresultline.IdentificationMethod
	ConditionRating *int
	Notes           *string
	PhotoIDs        []gid.ID
}

// scan is a ScanInput that has been checked.
type scan struct {
	label string
	// unreadable means that the label is only a code that no asset can have.
	unreadable bool
	seen       bool
	place
	department *int64
	condition  *int
	// at is the time of submission if the auditor gave none.
	at     time.Time
	method *auditresultline.IdentificationMethod
	notes  *string
	photos []int64
}

// clockSkew is how far ahead a device's clock may run, as one set to the wrong time zone does.
const clockSkew = 24 * time.Hour

// scanChecker checks scans against the rows that they name, read once for all.
type scanChecker struct {
	now         time.Time
	warehouses  map[int64]*ent.Warehouse
	zones       map[int64]*ent.Zone
	departments map[int64]*ent.Department
	photos      map[int64]*ent.Document
}

func (s *Service) newScanChecker(ctx context.Context, scans []*ScanInput) (*scanChecker, error) {
	if len(scans) > MaxScans {
		return nil, apperr.New(apperr.TooLarge, "A submission can hold at most %d scans.", MaxScans).On("scans")
	}
	named := func(kind gid.Kind, id func(*ScanInput) *gid.ID) []int64 {
		return distinct(scans, func(in *ScanInput) *int64 { return opt.NonZero(opt.Value(id(in)).Key(kind)) })
	}
	var photos []int64
	for _, in := range scans {
		photos = append(photos, ent.KindDocument.Keys(in.PhotoIDs)...)
	}
	if len(photos) > MaxScans {
		return nil, apperr.New(apperr.TooLarge, "A submission can list at most %d photos.", MaxScans).On("scans")
	}
	c := &scanChecker{now: clock.Now(ctx)}
	var err error
	if c.warehouses, err = s.catalog.Warehouses.ByKeys(ctx, named(ent.KindWarehouse, func(in *ScanInput) *gid.ID { return in.WarehouseID })); err != nil {
		return nil, err
	}
	if c.zones, err = s.catalog.Zones.ByKeys(ctx, named(ent.KindZone, func(in *ScanInput) *gid.ID { return in.ZoneID })); err != nil {
		return nil, err
	}
	if c.departments, err = s.catalog.Departments.ByKeys(ctx, named(ent.KindDepartment, func(in *ScanInput) *gid.ID { return in.DepartmentID })); err != nil {
		return nil, err
	}
	c.photos, err = s.documents.Readable(ctx, photos)
	return c, err
}

// among accepts the id of one of the rows, and gives its key.
func among[T any](kind gid.Kind, rows map[int64]T) check.Rule[gid.ID, int64] {
	return func(id gid.ID) (*int64, error) {
		if _, ok := rows[id.Key(kind)]; !ok {
			return nil, check.Unknown
		}
		return new(id.Key(kind)), nil
	}
}

// check blames problems on fields under path.
func (c *scanChecker) check(problems *check.List, path string, in *ScanInput) *scan {
	label, unreadable := readCode(problems, path+"labelId", in.LabelID)
	out := &scan{
		label: label, unreadable: unreadable,
		seen: in.Found == nil || *in.Found,
		place: place{
			warehouse: check.Optional(problems, path+"warehouseId", in.WarehouseID, among(ent.KindWarehouse, c.warehouses)),
			zone:      check.Optional(problems, path+"zoneId", in.ZoneID, among(ent.KindZone, c.zones)),
		},
		department: check.Optional(problems, path+"departmentId", in.DepartmentID, among(ent.KindDepartment, c.departments)),
		condition:  check.Optional(problems, path+"conditionRating", in.ConditionRating, asset.Condition),
		at:         c.now,
		method:     in.Method,
		notes:      check.Optional(problems, path+"notes", in.Notes, check.Paragraph),
		photos:     c.checkPhotos(problems, path+"photoIds", in.PhotoIDs),
	}
	if zone := c.zones[opt.Value(out.zone)]; zone != nil {
		if differs(out.warehouse, &zone.WarehouseID) {
			problems.Add(path+"zoneId", zoneElsewhere)
		}
		out.warehouse = &zone.WarehouseID
	}
	switch at := in.ScannedAt; {
	case at == nil:
	case at.After(c.now.Add(clockSkew)) || at.Before(time.Unix(0, 0)):
		problems.Add(path+"scannedAt", "The time of the scan is in the future or before 1970. Check the device's clock.")
	case at.Before(c.now):
		out.at = at.UTC().Truncate(time.Microsecond)
	}
	if !out.seen && (out.warehouse != nil || out.department != nil || out.condition != nil) {
		problems.Add(path+"found", "An asset that was not found can have notes, but no place, department or condition.")
	}
	return out
}

func (c *scanChecker) checkPhotos(problems *check.List, field string, ids []gid.ID) []int64 {
	if len(ids) > maxPhotos {
		problems.Add(field, "Give at most %d photos.", maxPhotos)
		return nil
	}
	keys := ent.KindDocument.Keys(ids)
	for i, key := range keys {
		if c.photos[key] == nil {
			problems.Add(field, "The photo at position %d %s.", i, check.Unknown)
		}
	}
	return keys
}

// maxBlamed bounds an error's size: it names this many scans or lines at most.
const maxBlamed = 100

func (s *Service) checkScans(ctx context.Context, problems *check.List, in []*ScanInput) []*scan {
	checker, err := s.newScanChecker(ctx, in)
	if err != nil {
		problems.Abort(err)
		return nil
	}
	scans := make([]*scan, len(in))
	for i := 0; i < len(in) && problems.Len() < maxBlamed; i++ {
		scans[i] = checker.check(problems, fmt.Sprintf("scans.%d.", i), in[i])
	}
	return scans
}

package audit

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/ent/stored"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

// finding is a line that is being worked out. Its JSON is what insertLinesSQL reads.
type finding struct {
	Asset     *int64                                `json:"asset,omitempty"`
	Label     string                                `json:"label"`
	Outcome   auditresultline.Outcome               `json:"outcome"`
	Method    *auditresultline.IdentificationMethod `json:"method,omitempty"`
	ScannedAt *time.Time                            `json:"at,omitempty"`
	Notes     string                                `json:"notes,omitempty"`
	WasLost   bool                                  `json:"lost"`

	// What was frozen or, for an extra, what is recorded at submission.
	ExpectedWarehouse  *int64 `json:"ew,omitempty"`
	ExpectedZone       *int64 `json:"ez,omitempty"`
	ExpectedDepartment *int64 `json:"ed,omitempty"`

	Warehouse  *int64 `json:"w,omitempty"`
	Zone       *int64 `json:"z,omitempty"`
	Department *int64 `json:"d,omitempty"`
	Condition  *int   `json:"condition,omitempty"`

	isExpected bool
	scans      []*scan
	photos     []int64
}

// workOut gives one finding for each expected asset and each other thing that
// was seen, by label.
func (s *Service) workOut(ctx context.Context, assignmentKey int64, scans []*scan) ([]*finding, error) {
	expected, err := s.allExpected(ctx, assignmentKey)
	if err != nil {
		return nil, err
	}
	byLabel := indexBy(scans, func(sc *scan) string { return sc.label })
	maps.DeleteFunc(byLabel, func(_ string, sc *scan) bool { return sc.unreadable })
	labels := slices.Sorted(maps.Keys(byLabel))
	keys, err := s.identify(ctx, assignmentKey, labels)
	if err != nil {
		return nil, err
	}
	assets, err := s.stateOf(ctx, distinct(labels, func(label string) *int64 { return opt.NonZero(keys[label]) }), where.Always)
	if err != nil {
		return nil, err
	}
	findings := gather(expected, scans, func(label string) *ent.Asset { return assets[keys[label]] })

	zones := distinct(findings, func(f *finding) *int64 { return f.ExpectedZone })
	paths, err := s.catalog.Zones.Paths(ctx, append(zones, distinct(scans, func(sc *scan) *int64 { return sc.zone })...))
	if err != nil {
		return nil, err
	}
	for _, f := range findings {
		f.merge(paths)
		f.Outcome = f.outcome(paths)
	}
	slices.SortStableFunc(findings, func(a, b *finding) int { return strings.Compare(a.Label, b.Label) })
	return findings, nil
}

// gather puts the scans of one asset, or of one unknown label, together.
func gather(expected []*ent.AuditAssignmentAsset, scans []*scan, assetOf func(label string) *ent.Asset) []*finding {
	type subject struct {
		asset        int64
		unknownLabel string
	}
	findings := make([]*finding, len(expected))
	bySubject := make(map[subject]*finding, len(expected))
	for i, e := range expected {
		findings[i] = &finding{
			Asset: &e.AssetID, Label: e.LabelID, isExpected: true,
			ExpectedWarehouse: e.ExpectedWarehouseKey, ExpectedZone: e.ExpectedZoneKey, ExpectedDepartment: e.ExpectedDepartmentKey,
		}
		bySubject[subject{asset: e.AssetID}] = findings[i]
	}
	for _, sc := range scans {
		a, about := assetOf(sc.label), subject{unknownLabel: sc.label}
		if a != nil {
			about = subject{asset: a.ID}
		}
		f := bySubject[about]
		if f == nil && !sc.seen {
			// Neither expected nor seen: there is nothing to review.
			continue
		}
		if f == nil {
			f = extra(sc, a)
			findings, bySubject[about] = append(findings, f), f
		}
		f.scans = append(f.scans, sc)
		f.WasLost = f.WasLost || sc.seen && a != nil && a.Status == stored.Lost
	}
	return findings
}

func extra(sc *scan, a *ent.Asset) *finding {
	switch {
	case sc.unreadable:
		return &finding{Label: showCode(sc.label), Notes: unreadableNote}
	case a == nil:
		return &finding{Label: sc.label}
	}
	return &finding{Asset: &a.ID, Label: a.LabelID, ExpectedWarehouse: a.WarehouseID, ExpectedZone: a.ZoneID, ExpectedDepartment: a.DepartmentID}
}

// merge makes one observation of the scans. A later one wins where it says
// something else, and erases nothing by saying less.
func (f *finding) merge(paths zonePaths) {
	slices.SortStableFunc(f.scans, func(a, b *scan) int { return a.at.Compare(b.at) })
	var notes []string
	if f.Notes != "" {
		notes = append(notes, f.Notes)
	}
	for _, sc := range f.scans {
		f.photos = append(f.photos, sc.photos...)
		if sc.notes != nil {
			notes = append(notes, *sc.notes)
		}
		if !sc.seen {
			continue
		}
		if paths.contradicts(sc.place, place{f.Warehouse, f.Zone}) {
			f.Warehouse, f.Zone = sc.warehouse, sc.zone
		}
		f.Department, f.Condition = cmp.Or(sc.department, f.Department), cmp.Or(sc.condition, f.Condition)
		f.ScannedAt, f.Method = &sc.at, cmp.Or(sc.method, f.Method)
	}
	f.Notes = strings.Join(slices.Compact(notes), "\n")
}

func (f *finding) outcome(paths zonePaths) auditresultline.Outcome {
	switch {
	case f.ScannedAt == nil:
		return auditresultline.OutcomeNotFound
	case !f.isExpected:
		return auditresultline.OutcomeExtra
	case paths.contradicts(place{f.Warehouse, f.Zone}, place{f.ExpectedWarehouse, f.ExpectedZone}):
		return auditresultline.OutcomeLocationMismatch
	case differs(f.Department, f.ExpectedDepartment):
		return auditresultline.OutcomeDepartmentMismatch
	}
	return auditresultline.OutcomeFound
}

package audit

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"assettracker/ent"
	"assettracker/ent/auditresultline"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/opt"
)

// aspect is a part of an asset that an audit corrects. Its fields go together:
// a change to one of them is a change to all.
type aspect struct {
	name   string
	fields stored.Fields
}

var (
	locationAspect = &aspect{"location", asset.PlaceFields}
	statusAspect   = &aspect{"status", asset.StatusFields}
	// An audit never writes this one, but an asset that has changed hands is not lost.
	custodianAspect = &aspect{"custodian", stored.Fields{"CUSTODIAN"}}

	aspects = []*aspect{
		locationAspect, statusAspect, custodianAspect,
		{"department", stored.Fields{"DEPARTMENT"}},
		{"type", stored.Fields{"ASSET_TYPE"}},
		{"condition", stored.Fields{"CONDITION_RATING"}},
	}
)

func (a *aspect) in(changed stored.Fields) bool { return a.fields.Overlaps(changed) }

// dossier is a line with its asset, and what has become of that since.
type dossier struct {
	line  *ent.AuditResultLine
	asset *ent.Asset
	// since is when the auditor last knew the asset's state: at the scan or, with
	// no scan, when the audit was assigned.
	since time.Time
	// edited holds the aspects that anything but this line has changed since.
	edited []*aspect
	// written gives the state before this line's own write, for each aspect in
	// which that write still stands.
	written map[*aspect]*stored.Snapshot
	// seenSince is whether another audit has scanned an asset that this one missed.
	seenSince bool
	// beforeLoss is the status that a lost asset had.
	beforeLoss stored.Status
	// whereabouts says where an asset that was not found is known to be, if anywhere.
	whereabouts string
	// arrivedWith is the code of a transfer that has received the asset since.
	arrivedWith string
}

// Correction is what a decision on a line does to its asset.
type Correction struct {
	// Changes lists the fields to be written. With none, the asset is left alone.
	Changes []stored.Field
	// Refusal says why they cannot be, if so.
	Refusal *string
	// Whereabouts says why an asset that was not found does not become lost, if so.
	Whereabouts *string

	target   *stored.Snapshot
	overrode bool
}

// rules is what corrections need to know of the organization.
type rules struct {
	paths zonePaths
	// missing is the status label of what was not found.
	missing *int64
	// meansLost holds the status labels that imply LOST.
	meansLost map[int64]bool
}

// correct works out a decision. The latest one wins, so it starts from the
// asset as it would be had this line never written to it.
func (r *rules) correct(d *dossier, v *verdict) *Correction {
	a := d.asset
	current := stored.Snapshot{
		Status: a.Status, StatusLabelID: a.StatusLabelID, AssetTypeID: a.AssetTypeID,
		WarehouseID: a.WarehouseID, ZoneID: a.ZoneID, DepartmentID: a.DepartmentID, ConditionRating: a.ConditionRating,
	}
	base := current
	for aspect, before := range d.written {
		asset.CopyFields(&base, before, aspect.fields)
	}
	target := base
	if v.accepts() {
		r.accept(&target, d, v)
	}
	c := &Correction{Changes: asset.Diff(&current, &target), Whereabouts: opt.NonZero(d.whereabouts), target: &target}
	if len(c.Changes) == 0 {
		return c
	}
	switch news := d.newsAgainst(asset.Diff(&base, &target), v); {
	case a.IsRetired:
		c.Refusal = new("The asset has left the stock and cannot change. Reinstate it first.")
	case news == "":
	case v.Override:
		c.overrode = true
	default:
		c.Refusal = new(news + " Reject the line, or pass `override: true`.")
	}
	return c
}

// accept writes what the auditor saw and the record denies, then the reviewer's own changes.
func (r *rules) accept(s *stored.Snapshot, d *dossier, v *verdict) {
	line := d.line
	if marksLost(line, v) && d.whereabouts == "" {
		s.Status, s.StatusLabelID = stored.Lost, r.missing
	}
	if line.FoundWhileLost && s.Status == stored.Lost {
		s.Status = cmp.Or(opt.Value(v.RestoreStatus), d.beforeLoss)
		if s.Status != stored.Lost && r.meansLost[opt.Value(s.StatusLabelID)] {
			s.StatusLabelID = nil
		}
	}

	seen := place{line.ObservedWarehouseID, line.ObservedZoneID}
	if !r.paths.contradicts(seen, place{line.ExpectedWarehouseKey, line.ExpectedZoneKey}) {
		seen = place{}
	}
	if seen = cmp.Or(v.place, seen); v.zone != nil || r.paths.contradicts(seen, place{s.WarehouseID, s.ZoneID}) {
		s.WarehouseID, s.ZoneID = seen.warehouse, seen.zone
	}

	if differs(line.ObservedDepartmentID, line.ExpectedDepartmentKey) {
		s.DepartmentID = line.ObservedDepartmentID
	}
	s.DepartmentID = cmp.Or(v.department, s.DepartmentID)
	s.AssetTypeID = cmp.Or(opt.Value(v.assetType), s.AssetTypeID)
	s.ConditionRating = cmp.Or(line.ObservedConditionRating, s.ConditionRating)
}

// marksLost leaves out MODIFY, by which a reviewer says where the asset really is.
func marksLost(line *ent.AuditResultLine, v *verdict) bool {
	return line.Outcome == auditresultline.OutcomeNotFound && v.accepts() && !v.modifies()
}

// newsAgainst says what has happened since the audit that speaks against
// writing these fields, if anything has.
func (d *dossier) newsAgainst(fields stored.Fields, v *verdict) string {
	// An asset that has been moved or seen meanwhile is not lost for having been missed.
	losing := marksLost(d.line, v) && statusAspect.in(fields)
	var names []string
	for _, aspect := range d.edited {
		if aspect.in(fields) || losing && (aspect == locationAspect || aspect == custodianAspect) {
			names = append(names, aspect.name)
		}
	}
	moment := "the auditor saw it"
	if d.line.ScannedAt == nil {
		moment = "the audit was assigned"
	}
	switch {
	case names != nil:
		return fmt.Sprintf("The asset has changed in %s since %s.", strings.Join(names, " and "), moment)
	case d.arrivedWith != "" && (losing || locationAspect.in(fields)):
		return fmt.Sprintf("Transfer %s has received the asset since %s.", d.arrivedWith, moment)
	case losing && d.seenSince:
		return "Another audit has seen the asset since this one was assigned."
	}
	return ""
}

package asset

import (
	"time"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/stored"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// Draft is an asset on its way through the door.
type Draft struct {
	// Snapshot is the state to be. An Edit sets ids; the door fills in the names.
	stored.Snapshot
	// Before is the locked state, or nil for a new asset.
	Before *stored.Snapshot
	// Row is the asset's row: as it was locked and, once written, as it now is.
	// A new asset has none until then.
	Row *ent.Asset
	// Index is the item's place in the caller's list.
	Index  int
	Source assethistory.Source
	// Past is set for an asset that is being deleted or restored.
	Past *stored.Past
	// Problems, if any, fail this item.
	Problems check.List

	ref       gid.ID
	statusSet bool
	labelKey  opt.Field[string]
	// since is when the locked state began.
	since time.Time
	// unheard says that no subscriber can miss this write.
	unheard bool
}

// Edit changes a draft. What comes from a user goes in through Input.Edit,
// which checks it.
type Edit func(*Draft)

// SetStatus sets the status, which clears a label that implies another.
func (d *Draft) SetStatus(status stored.Status) { d.Status, d.statusSet = status, true }

// SetLabel sets the status label by its key, and with it the status that it implies.
func (d *Draft) SetLabel(key string) { d.labelKey = opt.Of(key) }

// ClearLabel leaves the asset with no status label.
func (d *Draft) ClearLabel() { d.StatusLabelID, d.labelKey = nil, opt.Field[string]{} }

// Changed lists the fields in which the draft differs from its locked state.
func (d *Draft) Changed() stored.Fields { return Diff(d.was(), &d.Snapshot) }

var nothing stored.Snapshot

// was is Before, with an empty state for a new asset.
func (d *Draft) was() *stored.Snapshot {
	if d.Before == nil {
		return &nothing
	}
	return d.Before
}

// accepted is the state that has passed the rules before, and that is not held
// to what has changed around it since. For a restored asset that is its own.
func (d *Draft) accepted() *stored.Snapshot {
	if d.Past != nil {
		return &d.Snapshot
	}
	return d.was()
}

package bulk

import (
	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// Result is what became of a batch. It is stored, as JSON, under an idempotency key.
type Result struct {
	// BatchKey is nil if nothing was written.
	BatchKey         *int64
	Total, Succeeded int
	Errors           []*ItemError
	// AssetKeys has a place for each item, which is 0 unless it was written.
	AssetKeys []int64
	// Preview is a dry run's changes.
	Preview  []*Change `json:"-"`
	Replayed bool      `json:"-"`
	// These are what was not read of a file.
	IgnoredColumns, IgnoredSheets []string
}

// BatchID is BatchKey as the API shows it.
func (r *Result) BatchID() *gid.ID { return ent.KindBatch.Optional(r.BatchKey) }

// Failed counts the items that were refused.
func (r *Result) Failed() int { return len(r.Errors) }

// AssetIDs is AssetKeys as the API shows them.
func (r *Result) AssetIDs() []*gid.ID {
	ids := make([]*gid.ID, len(r.AssetKeys))
	for i, key := range r.AssetKeys {
		ids[i] = ent.KindAsset.Optional(opt.NonZero(key))
	}
	return ids
}

// ItemError is one item that was refused.
type ItemError struct {
	Index int
	// Row is the item's row, if it came from a sheet.
	Row     *int
	LabelID *string
	Code    string
	Message string
	Fields  []apperr.FieldError
}

func itemError(f asset.Failure) *ItemError {
	return &ItemError{Index: f.Index, LabelID: opt.NonZero(f.LabelID), Code: string(f.Err.Code), Message: f.Err.Message, Fields: f.Err.Fields}
}

// Change is what a batch does to one asset. A new asset has no Before, and a
// deleted one no After.
type Change struct {
	Before, After *stored.Snapshot
	// past goes with a deleted asset.
	past *stored.Past
}

func (c *Change) latest() *stored.Snapshot {
	if c.After != nil {
		return c.After
	}
	return c.Before
}

// AssetID is nil for an asset that a dry run would create.
func (c *Change) AssetID() *gid.ID { return ent.KindAsset.Optional(opt.NonZero(c.latest().AssetID)) }

// LabelID is the asset's last label.
func (c *Change) LabelID() string { return c.latest().LabelID }

// Differences lists the fields that change, in words.
func (c *Change) Differences() []*asset.Difference { return asset.Differences(c.Before, c.After) }

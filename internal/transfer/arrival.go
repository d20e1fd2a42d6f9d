package transfer

import (
	"cmp"
	"context"
	"time"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/assetsighting"
	"assettracker/ent/stored"
	"assettracker/ent/transferline"
	"assettracker/internal/asset"
	"assettracker/internal/catalog"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/where"
	"assettracker/internal/workflow"
)

// arrival is a line's receipt, with what has been recorded of its asset since.
// A receipt is written only at completion, so all of that is newer.
type arrival struct {
	line *ent.TransferLine
	to   place

	moved, reassigned bool
	// restated means that somebody has said what state the asset is in.
	restated bool
	// seen means that it has been scanned, lent or worked on.
	seen bool
	// beforeLoss is set for an asset that is recorded as lost.
	beforeLoss stored.Status
}

// edit writes the receipt, but never over what is newer.
func (a *arrival) edit(d *asset.Draft) {
	received := *a.line.ReceivedStatus
	if received == transferline.ReceivedStatusMissing {
		if !a.moved && !a.reassigned && !a.restated && !a.seen {
			d.SetLabel(catalog.Missing)
		}
		return
	}
	end := a.to.arriving(place{d.WarehouseID, d.ZoneID, d.DepartmentID})
	if !a.moved {
		d.WarehouseID, d.ZoneID = end.warehouse, end.zone
	}
	if !a.reassigned {
		d.DepartmentID = end.department
	}
	switch {
	case a.restated:
	case received == transferline.ReceivedStatusDamaged:
		d.SetStatus(stored.Damaged)
	case d.Status == stored.Lost:
		d.SetStatus(a.beforeLoss)
	}
}

// arrivedAt is when a line's asset came. Scanning it again does not bring it back to the dock.
func arrivedAt(line *ent.TransferLine) time.Time { return *cmp.Or(line.ArrivedAt, line.ReceivedAt) }

// lockArrivals locks the assets of the lines that have a receipt.
func lockArrivals(ctx context.Context, tx *database.Tx, t *ent.Transfer) ([]*arrival, error) {
	query := tx.TransferLine.Query().Where(transferline.TransferID(t.ID), transferline.ReceivedStatusNotNil())
	query.Project([]string{transferline.FieldAssetID, transferline.FieldReceivedStatus, transferline.FieldReceivedAt, transferline.FieldArrivedAt})
	lines, err := query.All(ctx)
	if err != nil {
		return nil, err
	}
	arrivals, keys := make([]*arrival, len(lines)), make([]int64, len(lines))
	byAsset := make(map[int64]*arrival, len(lines))
	var missing []int64
	for i, line := range lines {
		arrivals[i], keys[i] = &arrival{line: line, to: destinationOf(t)}, line.AssetID
		byAsset[line.AssetID] = arrivals[i]
		if *line.ReceivedStatus == transferline.ReceivedStatusMissing {
			missing = append(missing, line.AssetID)
		}
	}
	assets, err := workflow.Lock(ctx, tx, keys...)
	if err != nil {
		return nil, err
	}
	var changed, lost []int64
	for _, a := range assets {
		if a.UpdatedAt.After(arrivedAt(byAsset[a.ID].line)) {
			changed = append(changed, a.ID)
		}
		if a.Status == stored.Lost {
			lost = append(lost, a.ID)
		}
	}
	if err := readChanges(ctx, tx, t, changed, byAsset); err != nil {
		return nil, err
	}
	if err := readSightings(ctx, tx, missing, byAsset); err != nil {
		return nil, err
	}
	statuses, err := asset.StatusesBeforeLoss(ctx, tx.Client, lost, nil)
	for i, status := range statuses {
		byAsset[lost[i]].beforeLoss = status
	}
	return arrivals, err
}

func readChanges(ctx context.Context, tx *database.Tx, t *ent.Transfer, keys []int64, byAsset map[int64]*arrival) error {
	if keys == nil {
		return nil
	}
	history, err := tx.AssetHistory.Query().Where(where.In(assethistory.FieldAssetID, keys), assethistory.ChangedAtGTE(*t.ApprovedAt)).
		Select(assethistory.FieldAssetID, assethistory.FieldChangedAt, assethistory.FieldChangedFields, assethistory.FieldSource, assethistory.FieldSnapshot).
		All(database.PlanEachTime(ctx))
	for _, h := range history {
		byAsset[h.AssetID].note(h)
	}
	return err
}

func (a *arrival) note(h *ent.AssetHistory) {
	if h.ChangedAt.After(arrivedAt(a.line)) {
		a.moved = a.moved || h.ChangedFields.Overlaps(asset.PlaceFields)
		a.reassigned = a.reassigned || h.ChangedFields.Overlaps(stored.Fields{"DEPARTMENT"})
	}
	if !h.ChangedAt.After(*a.line.ReceivedAt) {
		return
	}
	isLoan := h.Source == assethistory.SourceCheckOut || h.Source == assethistory.SourceCheckIn
	a.seen = a.seen || isLoan || h.Source == assethistory.SourceMaintenance
	// A loan sets the status too, but knows nothing of damage that is yet to be written.
	if h.ChangedFields.Overlaps(stored.Fields{"STATUS"}) && (!isLoan || h.Snapshot.Status == stored.Lost) {
		a.restated = true
	}
}

func readSightings(ctx context.Context, tx *database.Tx, keys []int64, byAsset map[int64]*arrival) error {
	if keys == nil {
		return nil
	}
	sightings, err := tx.AssetSighting.Query().Where(where.In(assetsighting.FieldAssetID, keys)).All(database.PlanEachTime(ctx))
	for _, sighting := range sightings {
		a := byAsset[sighting.AssetID]
		a.seen = a.seen || sighting.SeenAt.After(*a.line.ReceivedAt)
	}
	return err
}

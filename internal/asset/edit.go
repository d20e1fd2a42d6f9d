package asset

import (
	"context"
	"slices"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/stored"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
)

// Create adds one asset. A label that is taken is CONFLICT.
func (s *Service) Create(ctx context.Context, in Input) (*ent.Asset, error) {
	return s.single(ctx, func(ctx context.Context, tx *database.Tx, run Run) (*Outcome, error) {
		return s.Insert(ctx, tx, slices.Values([]Edit{in.Edit}), run)
	})
}

// Update changes one asset by hand.
func (s *Service) Update(ctx context.Context, id gid.ID, in Input, expectedVersion *int, reason *string) (*ent.Asset, error) {
	return s.updateOne(ctx, id, Cause{Reason: reason}, expectedVersion, in.Edit)
}

// ChangeStatus is Update for the status and its label alone.
func (s *Service) ChangeStatus(ctx context.Context, id gid.ID, status *stored.Status, labelKey *string, expectedVersion *int, reason *string) (*ent.Asset, error) {
	if status == nil && labelKey == nil {
		return nil, apperr.Invalid("status", "Give a status, a status label or both.")
	}
	return s.updateOne(ctx, id, Cause{Reason: reason}, expectedVersion, func(d *Draft) {
		if status != nil {
			d.SetStatus(*status)
		}
		if labelKey != nil {
			d.SetLabel(*labelKey)
		}
	})
}

// Reinstate takes away a terminal label, so that the asset is in stock again.
func (s *Service) Reinstate(ctx context.Context, id gid.ID, status *stored.Status, reason *string) (*ent.Asset, error) {
	return s.updateOne(ctx, id, Cause{Reason: reason, Reinstates: true}, nil, func(d *Draft) {
		if !d.IsRetired {
			d.Problems.Abort(apperr.New(apperr.Conflict, "This asset is in stock, so there is nothing to reinstate."))
		}
		d.ClearLabel()
		if status != nil {
			d.SetStatus(*status)
		}
	})
}

// Delete removes an asset that was never updated and that nothing refers to.
func (s *Service) Delete(ctx context.Context, id gid.ID) (gid.ID, error) {
	_, err := s.single(ctx, func(ctx context.Context, tx *database.Tx, run Run) (*Outcome, error) {
		return s.Remove(ctx, tx, []int64{id.Key(ent.KindAsset)}, run)
	})
	return id, err
}

func (s *Service) updateOne(ctx context.Context, id gid.ID, cause Cause, expectedVersion *int, edit Edit) (*ent.Asset, error) {
	cause.Source = assethistory.SourceManual
	return s.single(ctx, func(ctx context.Context, tx *database.Tx, run Run) (*Outcome, error) {
		return s.Apply(ctx, tx, cause, []Change{{Key: id.Key(ent.KindAsset), ExpectedVersion: expectedVersion, Edit: edit}}, run)
	})
}

// single takes one item through the door in a transaction of its own.
func (s *Service) single(ctx context.Context, door func(context.Context, *database.Tx, Run) (*Outcome, error)) (*ent.Asset, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (row *ent.Asset, _ error) {
		outcome, err := door(ctx, tx, Run{Partial: true, Each: func(d *Draft) { row = d.Row }})
		if err != nil {
			return nil, err
		}
		return row, outcome.Err()
	})
}

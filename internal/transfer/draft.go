package transfer

import (
	"context"

	"assettracker/ent"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// Input creates or changes a draft: an omitted field stays, and null clears.
type Input struct {
	// Selection, in a change, replaces the lines.
	workflow.Selection
	Destination
	Reason                 opt.Field[string]
	ExpectedCompletionDate opt.Field[civil.Date]
}

// A reason may be rich text, markup and all.
var reason = check.Text(100_000)

// Create makes a draft. It claims no asset until it is submitted.
func (s *Service) Create(ctx context.Context, in Input) (*ent.Transfer, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.Transfer, error) {
		var problems check.List
		why := check.Required(&problems, "reason", opt.Value(in.Reason.Value()), reason)
		assets := in.Lock(ctx, tx, s.assets, &problems)
		to, from := in.over(ctx, tx, &problems, place{}, assets), sharedOrigin(assets, placeOf)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		code, err := serial.Code(ctx, tx, "TRF")
		if err != nil {
			return nil, err
		}
		t, err := tx.Transfer.Create().SetCode(code).SetStatus(draft).SetReason(why).SetRequestedBy(viewer.From(ctx).UserID).
			SetNillableExpectedCompletionDate(in.ExpectedCompletionDate.Value()).SetLineCount(len(assets)).
			SetNillableFromWarehouseID(from.warehouse).SetNillableFromZoneID(from.zone).SetNillableFromDepartmentID(from.department).
			SetNillableToWarehouseID(to.warehouse).SetNillableToZoneID(to.zone).SetNillableToDepartmentID(to.department).Save(ctx)
		if err != nil {
			return nil, err
		}
		_, err = addLines(ctx, tx, t, workflow.Keys(assets))
		return t, err
	})
}

// Update changes a draft.
func (s *Service) Update(ctx context.Context, id gid.ID, in Input) (*ent.Transfer, error) {
	return s.act(ctx, id, edit, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		m := update.Mutation()
		check.Patch(&problems, "reason", in.Reason, reason, m.SetReason, nil)
		check.Patch(&problems, "expectedCompletionDate", in.ExpectedCompletionDate, check.Any, m.SetExpectedCompletionDate, m.ClearExpectedCompletionDate)
		var assets []*ent.Asset
		if in.IsSet() {
			assets = in.Lock(ctx, tx, s.assets, &problems)
		} else {
			assets = lockAssets(ctx, tx, &problems, t)
		}
		to := in.over(ctx, tx, &problems, destinationOf(t), assets)
		if err := problems.Err(); err != nil {
			return err
		}
		to.setAsDestination(m)
		if in.IsSet() {
			if err := replaceLines(ctx, tx, t, workflow.Keys(assets)); err != nil {
				return err
			}
		}
		return tally(ctx, tx, t, m)
	})
}

// AddAssets gives a draft a line for each selected asset that has none.
func (s *Service) AddAssets(ctx context.Context, id gid.ID, selection workflow.Selection) (*ent.Transfer, error) {
	return s.act(ctx, id, edit, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		assets := selection.Lock(ctx, tx, s.assets, &problems)
		if err := problems.Err(); err != nil {
			return err
		}
		added, err := addLines(ctx, tx, t, workflow.Keys(assets))
		if err != nil {
			return err
		}
		if t.LineCount+added > workflow.MaxAssets {
			return workflow.ErrTooMany
		}
		return tally(ctx, tx, t, update.Mutation())
	})
}

// RemoveAssets takes lines out of a draft, which must keep at least one.
func (s *Service) RemoveAssets(ctx context.Context, id gid.ID, assets []gid.ID) (*ent.Transfer, error) {
	if len(assets) > workflow.MaxAssets {
		return nil, workflow.ErrTooMany
	}
	return s.act(ctx, id, edit, func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error {
		var problems check.List
		removed, err := removeLines(ctx, tx, t, check.Refs(ctx, &problems, "assetIds", assets, ent.KindAsset, tx.Asset.ByKeys))
		problems.Abort(err)
		if removed == t.LineCount {
			problems.Add("assetIds", "A transfer must keep at least one line.")
		}
		if err := problems.Err(); err != nil {
			return err
		}
		return tally(ctx, tx, t, update.Mutation())
	})
}

// Delete removes a transfer that never moved anything, with its lines.
func (s *Service) Delete(ctx context.Context, id gid.ID) (gid.ID, error) {
	return id, s.db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
		t, _, err := lifecycle.Lock(ctx, tx.Transfer.Lock, id, remove)
		if err != nil {
			return err
		}
		if err := keepLines(ctx, tx, t, []int64{}); err != nil {
			return err
		}
		return tx.Transfer.DeleteOne(t).Exec(ctx)
	})
}

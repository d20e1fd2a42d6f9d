package asset

import (
	"cmp"
	"context"
	"slices"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/assethistory"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/where"
)

// Change is one update of one asset.
type Change struct {
	Key int64
	// ExpectedVersion, if set, makes any other version a CONFLICT.
	ExpectedVersion *int
	Edit            Edit
	// Ref, if set, replaces the Cause's for this asset.
	Ref gid.ID
	// Copy, if set, says that the edit restates an old copy of the asset. Only what
	// differs from that copy is written.
	Copy *Copy
}

// Cause is why assets change, as their history will tell it.
type Cause struct {
	Source assethistory.Source
	// Ref is the record behind the change, if there is one.
	Ref    gid.ID
	Reason *string
	// Reinstates lets the edits reach assets that have left the stock. The caller
	// answers for the permission.
	Reinstates bool
}

// Reason accepts the reason that a user gives for a change.
var Reason = check.Text(2000)

// Apply is the one way to update assets. It locks them in the order of their
// keys, runs each edit on the locked state, checks the result, and writes it
// with exactly one history row. A refused item is in the Outcome; an error
// means that the transaction is lost.
func (s *Service) Apply(ctx context.Context, tx *database.Tx, cause Cause, changes []Change, run Run) (*Outcome, error) {
	var problems check.List
	cause.Reason = check.Optional(&problems, "reason", cause.Reason, Reason)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return s.through(ctx, tx, run, func(p *pass) error {
		return p.eachLocked(ctx, len(changes), func(i int) int64 { return changes[i].Key }, func(drafts []*Draft) error {
			return p.update(ctx, cause, changes, drafts)
		})
	})
}

// ApplyAll is Apply for a caller that gives up its transaction at any refusal.
// The error then names the asset.
func (s *Service) ApplyAll(ctx context.Context, tx *database.Tx, cause Cause, changes ...Change) error {
	outcome, err := s.Apply(ctx, tx, cause, changes, Run{Partial: true})
	if err != nil || outcome.Err() == nil {
		return err
	}
	first := outcome.Failures[0]
	if first.LabelID == "" {
		return first.Err
	}
	return &apperr.Error{Code: first.Err.Code, Message: "Asset " + first.LabelID + ": " + first.Err.Message, Fields: first.Err.Fields}
}

var errRetired = apperr.New(apperr.Conflict, "This asset has left the stock and cannot change. Reinstate it first.")

func (p *pass) update(ctx context.Context, cause Cause, changes []Change, locked []*Draft) error {
	originals, err := p.readOriginals(ctx, changes, locked)
	if err != nil {
		return err
	}
	drafts := make([]*Draft, 0, len(locked))
	for _, d := range locked {
		change := changes[d.Index]
		if expected := change.ExpectedVersion; expected != nil && *expected != d.Row.Version {
			p.fail(d.Index, d.LabelID, apperr.New(apperr.Conflict, "This asset has changed: it is at version %d, not %d.", d.Row.Version, *expected).On("expectedVersion"))
			continue
		}
		d.Source, d.ref = cause.Source, cmp.Or(change.Ref, cause.Ref)
		if change.Copy != nil {
			p.merge(d, change.Edit, originals[d.AssetID])
		} else {
			change.Edit(d)
		}
		switch {
		case !d.Before.IsRetired || cause.Reinstates:
			drafts = append(drafts, d)
		case change.Copy != nil && d.Problems.OK() && len(d.Changed()) == 0:
			p.Skipped++
		default:
			p.fail(d.Index, d.Before.LabelID, errRetired)
		}
	}
	if err := p.validate(ctx, drafts); err != nil {
		return err
	}
	for _, guard := range p.service.guards {
		if err := guard(ctx, p.tx, drafts); err != nil {
			return err
		}
	}
	if err := p.claimLabels(ctx, drafts, func(*Draft) bool { return true }); err != nil {
		return err
	}
	return p.finish(ctx, database.Updated, drafts, func(good []*Draft) error { return writeUpdates(ctx, p.tx, cause, good) })
}

// eachLocked hands over the assets of n items, a set at a time. Every writer
// locks in the same order, so overlapping lists cannot deadlock.
func (p *pass) eachLocked(ctx context.Context, n int, keyOf func(index int) int64, visit func([]*Draft) error) error {
	indexes := make(map[int64]int, n)
	keys := make([]int64, 0, n)
	var repeats []int
	for i := range n {
		key := keyOf(i)
		if _, twice := indexes[key]; twice {
			repeats = append(repeats, i)
		} else {
			indexes[key] = i
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	// Known before the first write, which an all-or-nothing pass then spares itself.
	if err := p.refuseRepeats(ctx, repeats, keyOf); err != nil {
		return err
	}
	for set := range slices.Chunk(keys, setSize) {
		drafts, err := p.lock(ctx, set, indexes)
		if err != nil {
			return err
		}
		if err := visit(drafts); err != nil {
			return err
		}
	}
	return nil
}

func (p *pass) refuseRepeats(ctx context.Context, repeats []int, keyOf func(int) int64) error {
	keys := make([]int64, len(repeats))
	for i, index := range repeats {
		keys[i] = keyOf(index)
	}
	rows, err := p.tx.Asset.ByKeys(ctx, keys)
	for i, index := range repeats {
		if row := rows[keys[i]]; row != nil {
			p.fail(index, row.LabelID, apperr.New(apperr.BadInput, "This asset is named more than once."))
		} else {
			p.fail(index, "", ent.KindAsset.NotFound())
		}
	}
	return err
}

func (p *pass) lock(ctx context.Context, keys []int64, indexes map[int64]int) ([]*Draft, error) {
	query := p.tx.Asset.Query().Where(where.In(entasset.FieldID, keys)).Order(entasset.ByID())
	if !p.DryRun {
		query.Where(where.Locked)
	}
	rows, err := query.All(ctx)
	if err != nil {
		return nil, err
	}
	// The details are read second, so that they are those of the locked version.
	states, err := unnamedStates(ctx, p.tx.Client, rows)
	if err != nil {
		return nil, err
	}
	drafts := make([]*Draft, 0, len(rows))
	for _, key := range keys {
		if next := len(drafts); next < len(rows) && rows[next].ID == key {
			drafts = append(drafts, &Draft{Snapshot: *states[next], Before: states[next], Row: rows[next], Index: indexes[key], since: rows[next].UpdatedAt})
		} else {
			p.fail(indexes[key], "", ent.KindAsset.NotFound())
		}
	}
	return drafts, nil
}

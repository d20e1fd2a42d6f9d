package bulk

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/batch"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/idempotency"
	"assettracker/internal/platform/opt"
)

// request is what two calls must share to be the same under an idempotency key.
type request[A any] struct {
	Arguments A
	Partial   bool
	Reason    *string
}

// run is one batch inside its transaction.
type run struct {
	assets          *asset.Service
	tx              *database.Tx
	partial, dryRun bool
	reason          *string
	// reverts is the batch that this one takes back.
	reverts *int64
}

// perform is what every bulk mutation shares: its options, its transaction and
// its idempotency key.
func perform[A any](ctx context.Context, s *Service, operation string, arguments A, options *Options, work func(context.Context, *run) (*Result, error)) (*Result, error) {
	o := opt.Value(options)
	var problems check.List
	r := run{assets: s.assets, partial: opt.Value(o.AllowPartial), dryRun: opt.Value(o.DryRun), reason: check.Optional(&problems, "reason", o.Reason, asset.Reason)}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if r.dryRun {
		o.IdempotencyKey = nil
	}
	once := idempotency.Request[request[A]]{Key: o.IdempotencyKey, Operation: operation, Arguments: request[A]{arguments, r.partial, r.reason}}
	result, replayed, err := idempotency.Do(ctx, s.db, once, func(ctx context.Context, tx *database.Tx) (*Result, error) {
		r.tx = tx
		return work(ctx, &r)
	})
	if err != nil {
		return nil, err
	}
	result.Replayed = replayed
	return result, nil
}

// effect is what a batch does to its assets.
type effect = batch.RevertEffect

const (
	updates = batch.RevertEffectUpdate
	creates = batch.RevertEffectCreate
	deletes = batch.RevertEffectDelete
)

func effectOf(b *ent.Batch) effect {
	switch b.Kind {
	case batch.KindCreate, batch.KindImport:
		return creates
	case batch.KindDelete:
		return deletes
	}
	return cmp.Or(opt.Value(b.RevertEffect), updates)
}

// update applies changes as a batch of updates or, if it takes one back, as a revert.
func (r *run) update(ctx context.Context, changes []asset.Change) (*Result, error) {
	cause := asset.Cause{Source: assethistory.SourceBulk, Reason: r.reason}
	if r.reverts != nil {
		cause.Source, cause.Reinstates = assethistory.SourceRevert, true
	}
	return r.record(ctx, updates, len(changes), func(b *ent.Batch, how asset.Run) (*asset.Outcome, error) {
		cause.Ref = b.NodeID()
		return r.assets.Apply(ctx, r.tx, cause, changes, how)
	})
}

// record takes items through the door, and keeps the batch if any was written.
func (r *run) record(ctx context.Context, does effect, items int, door func(*ent.Batch, asset.Run) (*asset.Outcome, error)) (*Result, error) {
	b, err := r.open(ctx, does)
	if err != nil {
		return nil, err
	}
	keys := make([]int64, items)
	// The history tells what an update did, so only a preview needs its changes.
	var changes []*Change
	if r.dryRun {
		changes = make([]*Change, min(items, MaxItems))
	} else if does != updates {
		changes = make([]*Change, items)
	}
	outcome, err := door(b, asset.Run{Partial: r.partial, DryRun: r.dryRun, Each: func(d *asset.Draft) {
		keys[d.Index] = d.AssetID
		if d.Index < len(changes) {
			changes[d.Index] = changeOf(does, d)
		}
	}})
	if err != nil {
		return nil, err
	}
	changes = slices.DeleteFunc(changes, func(c *Change) bool { return c == nil })
	result := &Result{Total: items - outcome.Skipped, Succeeded: outcome.Succeeded, AssetKeys: make([]int64, items)}
	for _, failure := range outcome.Failures {
		result.Errors = append(result.Errors, itemError(failure))
	}
	switch {
	case r.dryRun:
		result.Preview = changes
		return result, nil
	case outcome.Succeeded == 0:
		return result, r.tx.Batch.DeleteOne(b).Exec(ctx)
	}
	result.BatchKey, result.AssetKeys = &b.ID, keys
	if err := r.tx.Batch.UpdateOne(b).SetSucceeded(result.Succeeded).SetFailed(result.Failed()).Exec(ctx); err != nil {
		return nil, err
	}
	return result, keepItems(ctx, r.tx, b, changes)
}

var kindOf = map[effect]batch.Kind{updates: batch.KindUpdate, creates: batch.KindCreate, deletes: batch.KindDelete}

// open makes the batch first, because history rows carry its id.
func (r *run) open(ctx context.Context, does effect) (*ent.Batch, error) {
	if r.dryRun {
		return &ent.Batch{}, nil
	}
	create := asset.NewBatch(ctx, r.tx, kindOf[does]).SetNillableReason(r.reason).SetSucceeded(0).SetFailed(0)
	if r.reverts != nil {
		create.SetKind(batch.KindRevert).SetRevertsID(*r.reverts).SetRevertEffect(does)
	}
	return create.Save(ctx)
}

func changeOf(does effect, d *asset.Draft) *Change {
	if does == deletes {
		return &Change{Before: d.Before, past: d.Past}
	}
	return &Change{Before: d.Before, After: new(d.Snapshot)}
}

// keepItems stores what a batch created or deleted, which no history tells.
func keepItems(ctx context.Context, tx *database.Tx, b *ent.Batch, changes []*Change) error {
	type item struct {
		Snapshot *stored.Snapshot `json:"snapshot"`
		Past     *stored.Past     `json:"past"`
	}
	for set := range slices.Chunk(changes, MaxItems) {
		items := make([]item, len(set))
		for i, change := range set {
			items[i] = item{change.latest(), change.past}
		}
		text, err := json.Marshal(items)
		if err != nil {
			return err
		}
		_, err = database.Exec(ctx, tx.Client, `
			INSERT INTO batch_items (organization_id, batch_id, snapshot, past)
			SELECT $1, $2, * FROM jsonb_to_recordset($3) item(snapshot jsonb, past jsonb)`, b.ID, string(text))
		if err != nil {
			return err
		}
	}
	return nil
}

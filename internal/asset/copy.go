package asset

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
)

// Copy says which state of an asset somebody took away and edited, by its
// updatedAt. A file cuts that time short, so it is a range: at or after From,
// and before Until. If no state began in the range, the copy is of the one that
// held then.
type Copy struct{ From, Until time.Time }

// original is a state that a copy may have been taken from.
type original struct {
	state        *snapshot
	changedSince stored.Fields
}

// Each row closes a state, which is given only if it can be an original. The sort
// inside the subquery keeps it a look-up by asset, whatever the statistics say.
const originalsSQL = `
	SELECT c.asset, h.changed_fields,
		CASE WHEN h.previous_since < c.until AND (h.previous_since >= c.since OR h.changed_at >= c.until) THEN h.previous END
	FROM unnest($2::bigint[], $3::bigint[], $4::timestamptz[], $5::timestamptz[]) c(asset, version, since, until), LATERAL (
		SELECT * FROM asset_histories WHERE organization_id = $1 AND asset_id = c.asset ORDER BY version OFFSET 0) h
	WHERE h.changed_at >= c.since AND h.version <= c.version
	ORDER BY c.asset, h.version`

// readOriginals gives, by asset, the originals of each change that has a Copy.
func (p *pass) readOriginals(ctx context.Context, changes []Change, locked []*Draft) (map[int64][]original, error) {
	var copied []*Draft
	var keys, versions []int64
	var from, until []time.Time
	for _, d := range locked {
		taken := changes[d.Index].Copy
		if taken == nil {
			continue
		}
		copied = append(copied, d)
		if d.Row.Version > 1 && !d.Row.UpdatedAt.Before(taken.From) {
			keys, versions = append(keys, d.AssetID), append(versions, int64(d.Row.Version))
			from, until = append(from, taken.From), append(until, taken.Until)
		}
	}
	if copied == nil {
		return nil, nil
	}
	originals := make(map[int64][]original, len(copied))
	err := database.Each(ctx, p.tx.Client, func(row database.Row) error {
		return scanOriginal(row, originals)
	}, originalsSQL, pq.Array(keys), pq.Array(versions), pq.Array(from), pq.Array(until))
	if err != nil {
		return nil, err
	}
	for _, d := range copied {
		if d.Row.UpdatedAt.Before(changes[d.Index].Copy.Until) {
			originals[d.AssetID] = append(originals[d.AssetID], original{state: d.Before})
		}
	}
	// merge settles status labels, before the drafts are validated.
	p.targets.wantLabels = true
	return originals, p.targets.load(ctx, p.tx.Client, nil)
}

func scanOriginal(row database.Row, originals map[int64][]original) error {
	var key int64
	var changed stored.Fields
	var closedState []byte
	if err := row.Scan(&key, &changed, &closedState); err != nil {
		return err
	}
	if closedState != nil {
		state := new(snapshot)
		if err := json.Unmarshal(closedState, state); err != nil {
			return err
		}
		originals[key] = append(originals[key], original{state: state})
	}
	for i := range originals[key] {
		earlier := &originals[key][i]
		earlier.changedSince = append(earlier.changedSince, changed...)
	}
	return nil
}

const copyAdvice = "Export the asset again, or force the edit to write every cell."

// merge gives a draft what an edit changes in the asset's copy. With several
// originals, it does so only if the result is the same from each.
func (p *pass) merge(d *Draft, edit Edit, originals []original) {
	originals = slices.DeleteFunc(originals, func(o original) bool { return o.state.LabelID != d.LabelID })
	if len(originals) == 0 {
		d.Problems.Conflict("lastUpdated", "This asset did not exist under this label at the row's Last Updated, so the row may be another asset's. %s", copyAdvice)
		return
	}
	var first merged
	for i, o := range originals {
		trial := p.tryOn(o.state, edit)
		if !trial.Problems.OK() {
			d.Problems = trial.Problems
			return
		}
		result := mergeInto(d.Snapshot, trial, o.changedSince)
		if i == 0 {
			first = result
		} else if !result.agreesWith(first) {
			d.Problems.Conflict("lastUpdated", "This asset changed more than once within the row's Last Updated, so it is unclear which cells were edited. %s", copyAdvice)
			return
		}
	}
	for i := range fields {
		if f := &fields[i]; slices.Contains(first.clashes, f.name) {
			title := strings.ToLower(strings.ReplaceAll(string(f.name), "_", " "))
			d.Problems.Conflict(f.input(), "The %s has changed since the row's Last Updated. %s", title, copyAdvice)
		}
	}
	d.Snapshot = first.state
}

// tryOn runs an edit on an earlier state. A status or a label that the edit
// only repeats does not count as set, so it gives way to the other.
func (p *pass) tryOn(state *snapshot, edit Edit) *Draft {
	trial := &Draft{Snapshot: *state, Before: state}
	edit(trial)
	trial.statusSet = false
	had := p.targets.get(ent.KindStatusLabel, state.StatusLabelID)
	if key := trial.labelKey.Value(); key != nil && had != nil && strings.EqualFold(*key, had.key) {
		trial.labelKey = opt.Field[string]{}
	}
	settleLabel(trial, p.targets)
	return trial
}

// merged is the present state with an edit of one original laid over it.
type merged struct {
	state snapshot
	// clashes are the later changes that this would undo.
	clashes stored.Fields
}

func mergeInto(present snapshot, edited *Draft, changedSince stored.Fields) merged {
	result := merged{state: present}
	CopyFields(&result.state, &edited.Snapshot, withGroups(edited.Changed()))
	for _, name := range withGroups(Diff(&present, &result.state)) {
		if slices.Contains(changedSince, name) {
			result.clashes = append(result.clashes, name)
		}
	}
	return result
}

func (m merged) agreesWith(other merged) bool {
	if m.clashes != nil || other.clashes != nil {
		return m.clashes != nil && other.clashes != nil
	}
	return len(Diff(&m.state, &other.state)) == 0
}

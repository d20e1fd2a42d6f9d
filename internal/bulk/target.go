package bulk

import (
	"context"

	"github.com/lib/pq"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

// target is a change whose asset may still have to be found by its label.
type target struct {
	asset.Change
	label string
	// refusal says why no asset can be named.
	refusal *apperr.Error
}

// updateTargets leaves a refused target without a key, so that the door fails
// it like any other item, and then puts the true reason in the result.
func (r *run) updateTargets(ctx context.Context, targets []target) (*Result, error) {
	if err := findByLabel(ctx, r.tx.Client, targets); err != nil {
		return nil, err
	}
	changes := make([]asset.Change, len(targets))
	for i, t := range targets {
		changes[i] = t.Change
	}
	result, err := r.update(ctx, changes)
	if err != nil {
		return nil, err
	}
	for i, failure := range result.Errors {
		if t := targets[failure.Index]; t.refusal != nil {
			result.Errors[i] = itemError(asset.Failure{Index: failure.Index, LabelID: t.label, Err: t.refusal})
		} else if failure.LabelID == nil {
			failure.LabelID = opt.NonZero(t.label)
		}
	}
	return result, nil
}

// findByLabel takes only the exact label: a write must not guess.
func findByLabel(ctx context.Context, c *ent.Client, targets []target) error {
	sought := map[string][]*target{}
	var labels []string
	for i := range targets {
		if t := &targets[i]; t.label != "" && t.refusal == nil {
			sought[t.label], labels = append(sought[t.label], t), append(labels, t.label)
		}
	}
	if labels == nil {
		return nil
	}
	ctx = database.PlanEachTime(ctx)
	rows, err := c.Asset.Query().Where(where.In(entasset.FieldLabelID, labels)).Select(entasset.FieldLabelID).All(ctx)
	if err != nil {
		return err
	}
	for _, row := range rows {
		for _, t := range sought[row.LabelID] {
			t.Key = row.ID
		}
		delete(sought, row.LabelID)
	}
	return suggestLabels(ctx, c, sought)
}

// suggestLabels tells the targets that were not found of a label that differs only in case.
func suggestLabels(ctx context.Context, c *ent.Client, missing map[string][]*target) error {
	labels := make([]string, 0, len(missing))
	for label := range missing {
		labels = append(labels, label)
	}
	if len(labels) == 0 {
		return nil
	}
	return database.Each(ctx, c, func(row database.Row) error {
		var given, near string
		if err := row.Scan(&given, &near); err != nil {
			return err
		}
		for _, t := range missing[given] {
			t.refusal = apperr.New(apperr.NotFound, "No asset has exactly this label. Did you mean %q?", near)
		}
		return nil
	}, `SELECT given, min(a.label_id) FROM unnest($2::text[]) given
		JOIN assets a ON a.organization_id = $1 AND fold_case(a.label_id COLLATE "default") = fold_case(given)
		GROUP BY given`, pq.Array(labels))
}

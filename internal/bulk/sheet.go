package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"assettracker/internal/exchange"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
)

// DefaultClearMark is what a cell holds to clear its field.
const DefaultClearMark = "[clear]"

// Sheet is a table of changes, keyed by label.
type Sheet struct {
	exchange.Source
	ClearMark *string
	// Force passes over Last Updated.
	Force *bool
}

// Edit applies a sheet as one batch. Each row that asks for a change is an
// item; a blank cell leaves its field alone. A row with Last Updated is an old copy
// of its asset, and changes only what differs from that.
func (s *Service) Edit(ctx context.Context, in Sheet, options *Options) (*Result, error) {
	var problems check.List
	mark := check.Optional(&problems, "clearMark", in.ClearMark, check.Code)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	sheet, err := in.OpenChanges(ctx, s.db.Client, cmp.Or(opt.Value(mark), DefaultClearMark), tabular.Limits{})
	if err != nil {
		return nil, err
	}
	var targets []target
	var rows []int
	for row := range sheet.Rows() {
		if sheet.Changes(row) {
			targets, rows = append(targets, rowTarget(sheet, row, opt.Value(in.Force))), append(rows, row.Number)
		}
	}
	if ignored := sheet.Ignored(); targets == nil && sheet.Len() > 0 && len(ignored) > 0 {
		return nil, apperr.Invalid("columns", "No row asks for a change, and these headers are not known: %.500s. Rename them, or map them with the `columns` option.", strings.Join(ignored, ", "))
	}
	return perform(ctx, s, "editAssets", in, options, func(ctx context.Context, r *run) (*Result, error) {
		result, err := r.updateTargets(ctx, targets)
		if err != nil {
			return nil, err
		}
		result.IgnoredColumns, result.IgnoredSheets = sheet.Ignored(), sheet.OtherSheets()
		for _, failure := range result.Errors {
			failure.Row = &rows[failure.Index]
		}
		return result, nil
	})
}

func rowTarget(sheet *exchange.ChangeSheet, row tabular.Row, force bool) target {
	label, labelErr := row.Identifier(exchange.LabelKey)
	// No label is this long, and the result repeats it.
	t := target{label: fmt.Sprintf("%.200s", label)}
	t.Edit = sheet.Edit(row)
	var timeErr error
	if !force {
		t.Copy, timeErr = sheet.Copy(row)
	}
	if refusal, refused := errors.AsType[*apperr.Error](cmp.Or(row.Problem(), labelErr, timeErr)); refused {
		t.refusal = refusal
	} else if label == "" {
		t.refusal = apperr.Invalid("labelId", "Label is required: it says which asset the row changes.")
	}
	return t
}

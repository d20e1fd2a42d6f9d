package exchange

import (
	"context"
	"slices"
	"time"

	"assettracker/ent"
	"assettracker/internal/asset"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
)

// ChangeSheet is a table of changes to assets, keyed by the column LabelKey. It
// has the columns of an import, and "New Label ID" to relabel. It is not safe
// for concurrent use.
type ChangeSheet struct {
	*tabular.Table
	columns []column[asset.Input]
	names   *resolver
}

var newLabelColumn = bind("New Label ID", "label_id", identifier, func(in *asset.Input) *opt.Field[string] { return &in.LabelID }, "new_label")

// OpenChanges reads a sheet in which a blank cell leaves a field alone, and one
// that holds clearMark, in any case, clears it.
func (s Source) OpenChanges(ctx context.Context, c *ent.Client, clearMark string, limits tabular.Limits) (*ChangeSheet, error) {
	columns := append(optionalWhere(func(key tabular.Key) bool { return key != LabelKey }), newLabelColumn)
	table, err := s.Open(ctx, c, append(readable(headings(columns)), lastUpdatedColumn.Column), limits)
	if err != nil {
		return nil, err
	}
	columns = slices.DeleteFunc(present(table, columns), func(c column[asset.Input]) bool { return c.Key == LabelKey })
	names, err := newResolver(ctx, c, headings(columns))
	if err != nil {
		return nil, err
	}
	names.clearMark = clearMark
	return &ChangeSheet{table, columns, names}, nil
}

// Changes reports whether a row asks for anything, or has a problem to report.
func (s *ChangeSheet) Changes(row tabular.Row) bool {
	return row.Problem() != nil || slices.ContainsFunc(s.columns, func(c column[asset.Input]) bool { return row.Text(c.Key) != "" })
}

// Edit is a row's change. What cannot be read becomes the draft's problems. A
// zone with no warehouse beside it is sought in the asset's own.
func (s *ChangeSheet) Edit(row tabular.Row) asset.Edit {
	return func(d *asset.Draft) {
		s.names.startRow()
		if warehouses := s.names.directories[ent.KindWarehouse]; warehouses != nil {
			s.names.warehouse = warehouses.byKey[opt.Value(d.WarehouseID)]
		}
		var in asset.Input
		readRow(s.names, row, s.columns, &in, &d.Problems)
		in.Edit(d)
	}
}

// Copy reads from Last Updated which state of its asset a row was exported in.
// It is nil if the cell is blank. An export's times are in UTC, and stay so when
// a spreadsheet drops their offset.
func (s *ChangeSheet) Copy(row tabular.Row) (*asset.Copy, error) {
	if row.Text(lastUpdatedColumn.Key) == "" {
		return nil, nil
	}
	from, until, err := row.TimeRange(lastUpdatedColumn.Key, time.UTC)
	if err != nil {
		return nil, err
	}
	return &asset.Copy{From: from, Until: until}, nil
}

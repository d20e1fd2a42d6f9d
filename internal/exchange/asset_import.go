package exchange

import (
	"cmp"
	"context"

	"assettracker/ent"
	"assettracker/ent/batch"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/catalog"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
)

// ImportAssetsInput is a file of new assets.
type ImportAssetsInput struct {
	ImportInput
	CreateMissing *bool
	// DefaultStatus is used only if the file has no status column.
	DefaultStatus *stored.Status
}

// ImportAssets creates the valid rows in one transaction and reports the rest.
// A file that cannot be read at all is BAD_USER_INPUT or TOO_LARGE.
func (s *Service) ImportAssets(ctx context.Context, in ImportAssetsInput) (*Result, error) {
	accepted := optionalWhere(func(key tabular.Key) bool { return key == statusKey && in.DefaultStatus != nil })
	table, err := in.Open(ctx, s.db.Client, readable(headings(accepted)), tabular.Limits{})
	if err != nil {
		return nil, err
	}
	arguments := in
	arguments.ImportInput = ImportInput{}
	return once(ctx, s.db, Assets, table, in.ImportInput, arguments, func(ctx context.Context, tx *database.Tx, result *Result) error {
		job := &assetImport{Service: s, tx: tx, table: table, columns: present(table, assetColumns), result: result}
		if !table.Has(statusKey) {
			job.defaults.Status = opt.OrNull(in.DefaultStatus)
		}
		if err := job.run(ctx, opt.Value(in.CreateMissing)); err != nil || result.DryRun || result.Imported == 0 {
			return err
		}
		if err := job.keepBatch(ctx); err != nil {
			return err
		}
		return logImport(ctx, tx, in.Source, result)
	})
}

// assetImport is one file's way into the door.
type assetImport struct {
	*Service
	tx       *database.Tx
	table    *tabular.Table
	columns  []column[asset.Input]
	defaults asset.Input
	names    *resolver
	result   *Result
	// firstKey and lastKey are the least and the greatest key of the new assets.
	firstKey, lastKey int64
}

func (j *assetImport) run(ctx context.Context, createMissing bool) (err error) {
	if createMissing && !j.result.DryRun {
		// Wait for other writers of master data before reading the names, so that
		// two imports cannot both create the same row.
		if err := catalog.Write(ctx, j.tx, func(*catalog.Writer) error { return nil }); err != nil {
			return err
		}
	}
	if j.names, err = newResolver(ctx, j.tx.Client, headings(j.columns)); err != nil {
		return err
	}
	if createMissing {
		if err := j.planMissing(); err != nil {
			return err
		}
	}
	if len(j.names.planned) > 0 {
		if err := j.createMissing(ctx); err != nil || j.result.DryRun {
			return err
		}
	}
	return j.insert(ctx, j.result.DryRun)
}

// sentRow is what is remembered of a row that went to the door.
type sentRow struct {
	number int
	label  string
	named  []*entry
}

// insert sends the rows that have not failed yet through the door, and marks
// the planned rows that those which pass have named.
func (j *assetImport) insert(ctx context.Context, dryRun bool) error {
	failed := make(map[int]bool, len(j.result.Errors))
	for _, failure := range j.result.Errors {
		failed[failure.Row] = true
	}
	sent, firstRows := make([]sentRow, 0, j.table.Len()), make(map[string]int, j.table.Len())
	var row tabular.Row
	var in asset.Input
	edit := func(d *asset.Draft) {
		in = j.defaults
		j.names.startRow()
		readRow(j.names, row, j.columns, &in, &d.Problems)
		in.Edit(d)
		if first, seen := firstRows[d.LabelID]; seen {
			d.Problems.Add("labelId", "Duplicate label in the file: row %d has it too.", first)
		} else if d.LabelID != "" {
			firstRows[d.LabelID] = row.Number
		}
		sent = append(sent, sentRow{row.Number, row.Text(LabelKey), j.names.named})
	}
	edits := func(yield func(asset.Edit) bool) {
		for row = range j.table.Rows() {
			if !failed[row.Number] && !yield(edit) {
				return
			}
		}
	}
	outcome, err := j.assets.Insert(ctx, j.tx, edits, asset.Run{
		Partial: true, DryRun: dryRun, Unlogged: true,
		Each: func(d *asset.Draft) {
			j.firstKey = min(cmp.Or(j.firstKey, d.AssetID), d.AssetID)
			j.lastKey = max(j.lastKey, d.AssetID)
			for _, e := range sent[d.Index].named {
				e.need()
			}
		},
		Refused: func(f asset.Failure) { j.result.fail(sent[f.Index].number, sent[f.Index].label, f.Err) },
	})
	if err == nil {
		j.result.Imported = outcome.Succeeded
	}
	return err
}

// keepBatch records the import, so that it can be reverted.
func (j *assetImport) keepBatch(ctx context.Context) error {
	b, err := asset.NewBatch(ctx, j.tx, batch.KindImport).SetSucceeded(j.result.Imported).SetFailed(j.result.Failed()).
		SetFirstAssetKey(j.firstKey).SetLastAssetKey(j.lastKey).Save(ctx)
	if err == nil {
		j.result.BatchKey = &b.ID
	}
	return err
}

// logImport writes the one entry of the audit log that stands for all the new assets.
func logImport(ctx context.Context, tx *database.Tx, source Source, result *Result) error {
	type summary struct {
		File     string `json:"file,omitempty"`
		Imported int    `json:"imported"`
		Failed   int    `json:"failed"`
	}
	values := summary{Imported: result.Imported, Failed: result.Failed()}
	if source.File != nil {
		name, _ := check.Name(source.File.Filename) // A name that cannot be stored is left out.
		values.File = opt.Value(name)
	}
	return database.Audit(ctx, tx, database.Entry[summary]{Kind: ent.KindAsset, Code: "import", Action: database.Created, Values: values})
}

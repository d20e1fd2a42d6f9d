package exchange

import (
	"cmp"
	"context"
	"slices"

	"assettracker/ent"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/idempotency"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
)

// ImportInput is what every import takes.
type ImportInput struct {
	Source
	DryRun         *bool
	IdempotencyKey *string
}

// Result is the API's ImportResult.
type Result struct {
	TotalRows, Imported int
	// Errors are in the order of the file.
	Errors         []*RowError
	IgnoredColumns []string
	IgnoredSheets  []string
	Created        []*Created
	DryRun         bool
	Replayed       bool
	// BatchKey is nil unless assets were written.
	BatchKey *int64

	list  List
	table *tabular.Table
}

// BatchID is BatchKey as the API shows it.
func (r *Result) BatchID() *gid.ID { return ent.KindBatch.Optional(r.BatchKey) }

// Failed counts the rows that were not imported.
func (r *Result) Failed() int { return len(r.Errors) }

// RowError is a row that failed, with all its reasons.
type RowError struct {
	Row      int
	LabelID  *string
	Messages []string
}

// Created is a row of master data that createMissing added.
type Created struct {
	List List
	Name string
}

// NewRowError names a row by what identifies it, which may be of any length.
func NewRowError(row int, label string, messages []string) *RowError {
	const longest = 200
	if len(label) > longest {
		runes := []rune(label)
		label = string(runes[:min(len(runes), longest)])
	}
	return &RowError{Row: row, LabelID: opt.NonZero(label), Messages: messages}
}

func (r *Result) fail(row int, label string, refusal *apperr.Error) {
	failure := NewRowError(row, label, nil)
	for _, field := range refusal.Fields {
		failure.Messages = append(failure.Messages, field.Message)
	}
	if failure.Messages == nil {
		failure.Messages = []string{refusal.Message}
	}
	r.Errors = append(r.Errors, failure)
}

// once runs an import in one transaction, unless its key has been used for it
// already. arguments are those that the request has beside in.
func once[A any](ctx context.Context, db *database.DB, l List, table *tabular.Table, in ImportInput, arguments A, work func(context.Context, *database.Tx, *Result) error) (*Result, error) {
	type whole struct {
		Source    Source
		Arguments A
	}
	request := idempotency.Request[whole]{Operation: "import " + string(l), Arguments: whole{in.Source, arguments}}
	dryRun := opt.Value(in.DryRun)
	if !dryRun {
		request.Key = in.IdempotencyKey
	}
	result, replayed, err := idempotency.Do(ctx, db, request, func(ctx context.Context, tx *database.Tx) (*Result, error) {
		result := &Result{TotalRows: table.Len(), IgnoredColumns: table.Ignored(), IgnoredSheets: table.OtherSheets(), DryRun: dryRun}
		err := work(ctx, tx, result)
		slices.SortFunc(result.Errors, func(a, b *RowError) int { return cmp.Compare(a.Row, b.Row) })
		return result, err
	})
	if err != nil {
		return nil, err
	}
	result.Replayed, result.list, result.table = replayed, l, table
	return result, nil
}

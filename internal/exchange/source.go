package exchange

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"assettracker/ent"
	"assettracker/ent/organization"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
	"assettracker/internal/platform/viewer"
)

// Source is a table that a caller sent, and how to read it. Every input that
// takes a table embeds it.
type Source struct {
	File        *graphql.Upload
	Text        *string
	Encoding    *string
	Sheet       *string
	Columns     []*ColumnMapping
	DateOrder   *organization.ImportDateOrder
	DecimalMark *organization.ImportDecimalMark
}

// ColumnMapping sends a column of the file, named by its header, its position
// or both, to a column or to "ignore".
type ColumnMapping struct {
	Header *string
	// Position is left out when absent, so that stored idempotency keys still match.
	Position *int `json:",omitempty"`
	Column   string
}

// Open reads the table by the caller's options and, where those are silent, by
// the organization's import defaults. Whatever refuses a file whole comes here.
func (s Source) Open(ctx context.Context, c *ent.Client, columns []tabular.Column, limits tabular.Limits) (*tabular.Table, error) {
	content, err := s.content()
	if err != nil {
		return nil, err
	}
	v := viewer.From(ctx)
	defaults, err := c.Organization.Get(ctx, v.OrganizationID)
	if err != nil {
		return nil, err
	}
	options := tabular.Options{
		Encoding: opt.Value(s.Encoding),
		Sheet:    opt.Value(s.Sheet),
		Stated:   notation(s.DateOrder, s.DecimalMark),
		Usual:    notation(defaults.ImportDateOrder, defaults.ImportDecimalMark),
		Location: v.TimeZone,
		Limits:   limits,
	}
	if options.Encoding == "" {
		options.Encoding = opt.Value(defaults.ImportEncoding)
	}
	for _, m := range s.Columns {
		if m.Header == nil && m.Position == nil {
			return nil, apperr.Invalid("columns", "Each entry of `columns` needs `header` or `position`.")
		}
		options.Mapping = append(options.Mapping, tabular.Mapping{Header: opt.Value(m.Header), Position: m.Position, Column: tabular.Key(m.Column)})
	}
	return tabular.Open(content, columns, options)
}

func (s Source) content() (io.Reader, error) {
	switch {
	case (s.File == nil) == (s.Text == nil):
		return nil, apperr.Invalid("file", "Give either `file` or `text`.")
	case s.Text != nil:
		return strings.NewReader(*s.Text), nil
	}
	if _, err := s.File.File.Seek(0, io.SeekStart); err != nil {
		return nil, fmt.Errorf("rewind the upload: %w", err)
	}
	return s.File.File, nil
}

var decimalMarks = map[organization.ImportDecimalMark]tabular.DecimalMark{
	organization.ImportDecimalMarkPoint: tabular.Point,
	organization.ImportDecimalMarkComma: tabular.Comma,
}

func notation(order *organization.ImportDateOrder, mark *organization.ImportDecimalMark) tabular.Notation {
	return tabular.Notation{
		DateOrder:   tabular.DateOrder(strings.ToUpper(string(opt.Value(order)))),
		DecimalMark: decimalMarks[opt.Value(mark)],
	}
}

package report

import (
	"context"
	"io"
	"slices"
	"time"

	"entgo.io/ent/dialect/sql"
	"github.com/shopspring/decimal"

	"assettracker/internal/exchange"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/pdf"
	"assettracker/internal/platform/tabular"
	"assettracker/internal/platform/viewer"
)

const (
	// MaxPDFRows is the most rows that one table of a PDF shows.
	MaxPDFRows = 5000
	allRows    = 0
)

// content is what a file holds, in each of its forms.
type content interface {
	// sheet writes the main table, which is all of a CSV file.
	sheet(context.Context, *tabular.Writer) error
	// moreSheets completes a workbook.
	moreSheets(context.Context, *tabular.Writer) error
	document(context.Context) (pdf.Document, error)
}

// write makes a file from one view of the database. A spreadsheet streams, and
// is completed only if every row was read.
func (s *Service) write(ctx context.Context, format exchange.Format, w io.Writer, open func(context.Context) (content, error)) error {
	var document pdf.Document
	err := s.db.Report(ctx, func(ctx context.Context, tx *database.Tx) error {
		c, err := open(ctx)
		if err != nil {
			return err
		} else if format != exchange.PDF {
			return writeSheets(ctx, c, tabular.Format(format), w)
		}
		organization, err := tx.Organization.Get(ctx, viewer.From(ctx).OrganizationID)
		if err != nil {
			return err
		}
		document, err = c.document(ctx)
		document.Footer, document.Created = organization.Name, tx.Now
		return err
	})
	if err != nil || format != exchange.PDF {
		return err
	}
	// Typesetting is the slow part, and needs no connection.
	return document.Write(ctx, w)
}

func writeSheets(ctx context.Context, c content, format tabular.Format, out io.Writer) error {
	w := tabular.NewWriter(out, format)
	if err := c.sheet(ctx, w); err != nil {
		return err
	}
	if format == tabular.XLSX {
		if err := c.moreSheets(ctx, w); err != nil {
			return err
		}
	}
	return w.Close()
}

// listing is one table of a file.
type listing[R any] struct {
	title   string
	columns []column[R]
	// each visits the first rows, or allRows.
	each func(ctx context.Context, limit int, visit func(*R) error) error
}

// listOf is a listing of rows that are at hand.
func listOf[R any](title string, columns []column[R], rows ...*R) listing[R] {
	return listing[R]{title, columns, func(_ context.Context, limit int, visit func(*R) error) error {
		for i, row := range rows {
			if err := visit(row); err != nil || i+1 == limit {
				return err
			}
		}
		return nil
	}}
}

func (l listing[R]) sheet(ctx context.Context, w *tabular.Writer) error {
	columns := slices.DeleteFunc(slices.Clone(l.columns), func(c column[R]) bool { return c.title == "" })
	headers, cells := make([]string, len(columns)), make([]tabular.Value, len(columns))
	for i, c := range columns {
		headers[i] = c.title + c.sheetUnit
	}
	if err := w.Sheet(l.title, headers...); err != nil {
		return err
	}
	return l.each(ctx, allRows, func(row *R) error {
		for i := range columns {
			cells[i] = columns[i].cell(row)
		}
		return w.Row(cells...)
	})
}

func (l listing[R]) printed() []column[R] {
	return slices.DeleteFunc(slices.Clone(l.columns), func(c column[R]) bool { return c.title == "" || c.sheetOnly })
}

func texts[R any](ctx context.Context, columns []column[R], row *R) []string {
	cells, zone := make([]string, len(columns)), viewer.From(ctx).TimeZone
	for i := range columns {
		cells[i] = columns[i].text(row, zone)
	}
	return cells
}

// section is a heading and the table of a listing that has so many rows, with a
// note if some had to be left out.
func (l listing[R]) section(ctx context.Context, rows int, totals ...[]string) ([]pdf.Block, error) {
	columns, table := l.printed(), pdf.Table{}
	for _, c := range columns {
		table.Columns = append(table.Columns, pdf.Column{Title: c.title, Numeric: c.numeric})
	}
	err := l.each(ctx, MaxPDFRows, func(row *R) error {
		table.Rows = append(table.Rows, texts(ctx, columns, row))
		return nil
	})
	if rows > 0 {
		table.Totals = totals
	}
	if rows <= MaxPDFRows {
		return []pdf.Block{pdf.Heading(l.title), table}, err
	}
	return []pdf.Block{pdf.Heading(l.title), pdf.RowLimit(MaxPDFRows, rows) + " The totals cover them all.", table}, err
}

var factColumns = []column[pdf.Fact]{
	show("Item", text, func(f *pdf.Fact) *string { return &f.Name }),
	show("Value", text, func(f *pdf.Fact) *string { return &f.Value }),
}

// about is the sheet that says what a workbook holds.
func about(ctx context.Context, w *tabular.Writer, facts pdf.Facts) error {
	rows := make([]*pdf.Fact, len(facts))
	for i := range facts {
		rows[i] = &facts[i]
	}
	return listOf("About", factColumns, rows...).sheet(ctx, w)
}

// when writes a moment in full, in the organization's time zone.
func when(ctx context.Context, t time.Time) string {
	return t.In(viewer.From(ctx).TimeZone).Format("2006-01-02 15:04:05 -07:00")
}

// circumstances end the facts of every file.
func circumstances(ctx context.Context) pdf.Facts {
	return pdf.Facts{{Name: "Time zone", Value: viewer.From(ctx).TimeZone.String()}, {Name: "Made", Value: when(ctx, clock.Now(ctx))}}
}

var rowLimit = pdf.Fact{Name: "Row limit", Value: whole.text(MaxPDFRows, nil) + " in each table. A spreadsheet has no limit."}

// overview is the content of a report.
type overview interface {
	content
	summarize(context.Context) (*Summary, error)
}

// totalled is a listing with its filter, its totals and a chart.
type totalled[R any] struct {
	listing[R]
	service *Service
	// rows is the relation that the listing shows.
	rows   sql.Querier
	chart  chart
	filter *Filter
	// isStock says that the relation has is_retired.
	isStock bool
	// lead comes before the filter among the facts.
	lead pdf.Facts
}

func (t *totalled[R]) survey(ctx context.Context) (*Summary, pdf.Facts, error) {
	summary, err := t.summarize(ctx)
	if err != nil {
		return nil, nil, err
	}
	filters, err := t.service.describe(ctx, t.filter)
	counts := pdf.Facts{{Name: "Rows", Value: whole.text(summary.RowCount, nil)}}
	if summary.retired > 0 {
		counts = append(counts, pdf.Fact{Name: "Retired", Value: whole.text(summary.retired, nil) + ", listed but in no total"})
	}
	return summary, slices.Concat(t.lead, filters, circumstances(ctx), counts), err
}

var totalColumns = []column[Total]{
	show("Column", text, func(t *Total) *string { return &t.Column }),
	show("Currency", remark, func(t *Total) **string { return &t.CurrencyCode }),
	show("Total", money, func(t *Total) *decimal.Decimal { return &t.Value }),
}

func (t *totalled[R]) moreSheets(ctx context.Context, w *tabular.Writer) error {
	summary, facts, err := t.survey(ctx)
	if err == nil && summary.Totals != nil {
		err = listOf("Totals", totalColumns, summary.Totals...).sheet(ctx, w)
	}
	if err != nil {
		return err
	}
	return about(ctx, w, facts)
}

func (t *totalled[R]) document(ctx context.Context) (pdf.Document, error) {
	summary, facts, err := t.survey(ctx)
	if err != nil {
		return pdf.Document{}, err
	}
	details := listing[R]{"Details", t.columns, t.each}
	body, err := details.section(ctx, summary.RowCount, totalRows(t.printed(), summary)...)
	if picture := t.chart.draw(summary); len(picture.Bars) > 1 {
		body = append([]pdf.Block{pdf.Heading(t.chart.title), picture}, body...)
	}
	return pdf.Document{Title: t.title, Facts: append(facts, rowLimit), Body: body, Landscape: true}, err
}

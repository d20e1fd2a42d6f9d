package report

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"assettracker/internal/platform/compose"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/pdf"
)

// Summary counts and sums all the rows of a report.
type Summary struct {
	RowCount int
	// Groups are the largest first.
	Groups []*Group
	Totals []*Total
	// retired counts the rows that have left the stock, and are in no group or total.
	retired int
}

// Group is the rows that have one status, or one outcome.
type Group struct {
	// Value is spelled as its enum is in the API.
	Value string
	Count int
}

// Total is the sum of a column. Money has one for each currency.
type Total struct {
	Column string
	// CurrencyCode is nil for what is not money, and for amounts that name no currency.
	CurrencyCode *string
	Value        decimal.Decimal
}

// chart is the picture at the top of a PDF.
type chart struct {
	title string
	// groupBy is the column of the relation that rows are counted by.
	groupBy string
	// totals, if any, are the columns whose sums are drawn in place of those counts.
	totals []string
}

func (c chart) draw(s *Summary) (picture pdf.BarChart) {
	add := func(label string, n decimal.Decimal) {
		picture.Bars = append(picture.Bars, pdf.Bar{Label: label, Value: n.InexactFloat64(), Text: grouped(n, 0)})
	}
	if c.totals == nil {
		for _, g := range s.Groups {
			add(words(g.Value), decimal.NewFromInt(int64(g.Count)))
		}
	}
	for _, t := range s.Totals {
		if slices.Contains(c.totals, t.Column) {
			add(words(t.Column), t.Value)
		}
	}
	return picture
}

// currencyColumn is in the relation of every report that sums money.
const currencyColumn = "currency_code"

// leftOut is SQL for whether a row is in no total: a retired asset, unless the
// filter asks for just those.
func (t *totalled[R]) leftOut() string {
	if assets := opt.Value(t.filter.Assets); t.isStock && !opt.Value(assets.IsRetired) {
		return "is_retired"
	}
	return "false::boolean"
}

func (t *totalled[R]) summarize(ctx context.Context) (*Summary, error) {
	summed := slices.DeleteFunc(slices.Clone(t.columns), func(c column[R]) bool { return c.total == noTotal })
	var group, currency string
	var count int
	var retired bool
	selected, targets := []string{t.chart.groupBy, "''::text", t.leftOut(), "count(*)"}, []any{&group, &currency, &retired, &count}
	// Each column's sums are by currency, which is empty where there is none.
	values, sums := make([]decimal.NullDecimal, len(summed)), make([]map[string]decimal.Decimal, len(summed))
	for i, c := range summed {
		selected, targets, sums[i] = append(selected, "sum("+c.source+")"), append(targets, &values[i]), map[string]decimal.Decimal{}
		if c.total == perCurrency {
			selected[1] = "coalesce(" + currencyColumn + ", '')"
		}
	}
	summary, counts := new(Summary), map[string]int{}
	query := compose.SQL("SELECT "+strings.Join(selected, ", ")+" FROM (?) r GROUP BY 1, 2, 3", t.rows)
	err := database.EachOf(database.PlanEachTime(ctx), t.service.db.For(ctx), query, func(row database.Row) error {
		if err := row.Scan(targets...); err != nil {
			return err
		}
		summary.RowCount += count
		if retired {
			summary.retired += count
			return nil
		}
		counts[group] += count
		for i, c := range summed {
			if !values[i].Valid {
				continue
			} else if c.total == overall {
				sums[i][""] = sums[i][""].Add(values[i].Decimal)
			} else {
				sums[i][currency] = sums[i][currency].Add(values[i].Decimal)
			}
		}
		return nil
	})
	for value, count := range counts {
		summary.Groups = append(summary.Groups, &Group{strings.ToUpper(value), count})
	}
	slices.SortFunc(summary.Groups, func(a, b *Group) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Value, b.Value)) })
	for i, c := range summed {
		for _, currency := range slices.Sorted(maps.Keys(sums[i])) {
			summary.Totals = append(summary.Totals, &Total{c.title, opt.NonZero(currency), sums[i][currency]})
		}
	}
	return summary, err
}

// totalRows closes a PDF's table: a row of the plain sums, then one for each currency.
func totalRows[R any](columns []column[R], s *Summary) [][]string {
	newRow := func(caption string) []string { return append([]string{caption}, make([]string, len(columns)-1)...) }
	plain, byCurrency := newRow("Total: "+whole.text(s.RowCount-s.retired, nil)), map[string][]string{}
	for _, t := range s.Totals {
		switch at := slices.IndexFunc(columns, func(c column[R]) bool { return c.title == t.Column }); {
		case at < 0:
		case columns[at].total == overall:
			plain[at] = grouped(t.Value, columns[at].places)
		default:
			currency := cmp.Or(opt.Value(t.CurrencyCode), "Unstated")
			if byCurrency[currency] == nil {
				byCurrency[currency] = newRow("")
				byCurrency[currency][slices.IndexFunc(columns, func(c column[R]) bool { return c.source == currencyColumn })] = currency
			}
			byCurrency[currency][at] = grouped(t.Value, columns[at].places)
		}
	}
	rows := [][]string{plain}
	for _, currency := range slices.Sorted(maps.Keys(byCurrency)) {
		rows = append(rows, byCurrency[currency])
	}
	return rows
}

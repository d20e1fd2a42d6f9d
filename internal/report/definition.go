package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"entgo.io/ent/dialect/sql"

	"assettracker/ent"
	"assettracker/internal/permission"
	"assettracker/internal/platform/compose"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/platform/where"
)

// Definition is all there is to a report whose rows are R.
type Definition[R any] struct {
	title      string
	permission permission.Report
	// relation has a row for each of the report's. It starts from an ent query,
	// and so carries the privacy policy.
	relation func(context.Context, *ent.Client) (sql.Querier, error)
	// filter takes from the sieve what applies to this report.
	filter  func(context.Context, *sieve) where.Predicate
	order   page.Order[*R]
	columns []column[R]
	chart   chart
	// isStock says that the rows are assets, which may have left the stock.
	isStock bool
}

// selectable is any ent query.
type selectable interface {
	Selector(context.Context) (*sql.Selector, error)
}

// around puts an ent query at the last ? of some SQL.
func around(ctx context.Context, query selectable, text string, args ...any) (sql.Querier, error) {
	base, err := query.Selector(ctx)
	return compose.SQL(text, append(args, base)...), err
}

func (d *Definition[R]) permissions() permission.Report { return d.permission }

// matching checks the filter, and gives the rows of the relation that it lets through.
func (d *Definition[R]) matching(ctx context.Context, s *Service, f Filter) (sql.Querier, error) {
	relation, err := d.relation(ctx, s.db.For(ctx))
	if err != nil {
		return nil, err
	}
	sv := &sieve{Filter: f, service: s}
	matches := d.filter(ctx, sv)
	if err := sv.finish(d.title); err != nil {
		return nil, err
	}
	rows := compose.Select("*", relation, "r")
	matches(rows)
	return rows, nil
}

// visit reads the rows that pick sorts and limits, in the order that sort gives.
// Names are joined after the limit, so that a page looks up only its own.
func (d *Definition[R]) visit(ctx context.Context, s *Service, rows sql.Querier, pick, sort where.Predicate, visit func(*R) error) error {
	var selected, joins []string
	for _, c := range d.columns {
		if c.names == "" {
			selected = append(selected, "r."+c.source)
			continue
		}
		alias := "named_" + c.source
		if c.byPath {
			selected = append(selected, alias+".path_name")
		} else {
			selected = append(selected, nameSQL(c.names, alias))
		}
		join := fmt.Sprintf("LEFT JOIN %s %s ON %[2]s.organization_id = r.organization_id AND %[2]s.id = r.%s", ent.Tables[c.names], alias, c.source)
		if !slices.Contains(joins, join) {
			joins = append(joins, join)
		}
	}
	picked := compose.Select("*", rows, "r")
	pick(picked)
	query := compose.Select(strings.Join(selected, ", "), picked, "r", joins...)
	sort(query)

	targets := make([]any, len(d.columns))
	return database.EachOf(database.PlanEachTime(ctx), s.db.For(ctx), query, func(row database.Row) error {
		r := new(R)
		for i := range d.columns {
			targets[i] = d.columns[i].target(r)
		}
		if err := row.Scan(targets...); err != nil {
			return err
		}
		return visit(r)
	})
}

// Page gives a page of the rows that match.
func (d *Definition[R]) Page(ctx context.Context, s *Service, f *Filter, args page.Args) (*page.Connection[*R], error) {
	window, err := page.NewWindow(args, d.order)
	if err != nil {
		return nil, err
	}
	rows, err := d.matching(ctx, s, opt.Value(f))
	if err != nil {
		return nil, err
	}
	var found []*R
	err = d.visit(ctx, s, rows, window.Apply, window.Sort, func(r *R) error {
		found = append(found, r)
		return nil
	})
	return window.Page(found, s.db.Counter(rows)), err
}

func (d *Definition[R]) open(ctx context.Context, s *Service, f Filter) (overview, error) {
	rows, err := d.matching(ctx, s, f)
	each := func(ctx context.Context, limit int, visit func(*R) error) error {
		return d.visit(ctx, s, rows, d.order.First(limit), d.order.Sort, visit)
	}
	return &totalled[R]{listing: listing[R]{d.title, d.columns, each}, service: s, rows: rows, chart: d.chart, isStock: d.isStock, filter: &f}, err
}

package ledger

import (
	"context"
	"maps"
	"slices"

	"assettracker/ent"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/compose"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
)

// Statement is what was held for one client in a period. It prices nothing.
type Statement struct {
	*Account
	Figures
	// Lines divide the figures by warehouse and type.
	Lines []*StatementLine
}

// Figures are counts of assets, and their time in stock.
type Figures struct {
	Opening, In, Out, Closing int
	// Lost and Damaged count the times that an asset took that status.
	Lost, Damaged int
	// DaysLost is the part of Days that assets spent lost.
	Days, DaysLost float64
}

// StatementLine is the figures of one warehouse and type.
type StatementLine struct {
	Holding
	Figures
}

// Moved is what the line gained from the statement's other lines, less what it
// lost to them, as assets changed warehouse or type.
func (l *StatementLine) Moved() int { return l.Closing - l.Opening - l.In + l.Out }

func (f *Figures) add(more Figures) {
	f.Opening, f.In, f.Out, f.Closing = f.Opening+more.Opening, f.In+more.In, f.Out+more.Out, f.Closing+more.Closing
	f.Lost, f.Damaged = f.Lost+more.Lost, f.Damaged+more.Damaged
	f.Days, f.DaysLost = tidy(f.Days+more.Days), tidy(f.DaysLost+more.DaysLost)
}

// One pass over the client's spans gives all but the events that updates brought.
const statementSQL = `
	SELECT ` + holdingColumns + `, coalesce(max(history_id), 0),
		count(*) FILTER (WHERE updated_at < ?), count(*) FILTER (WHERE ?), count(*) FILTER (WHERE ?), count(*) FILTER (WHERE until >= ?),
		0, 0, sum(?), coalesce(sum(?) FILTER (WHERE status = 'lost'), 0)
	FROM (?) span GROUP BY 1, 2, 3
	UNION ALL
	SELECT (state->>'clientId')::bigint, coalesce((state->>'warehouseId')::bigint, 0), (state->>'assetTypeId')::bigint, 0,
		0, count(*) FILTER (WHERE kind IN ('received', 'reinstated')), 0, 0,
		count(*) FILTER (WHERE kind = 'lost'), count(*) FILTER (WHERE kind = 'damaged'), 0, 0
	FROM (?) event GROUP BY 1, 2, 3`

// Statement works out a client's statement for the days from one date to another.
func (s *Service) Statement(ctx context.Context, client *gid.ID, from, to civil.Date) (statement *Statement, err error) {
	err = s.report(ctx, func(ctx context.Context, _ *ent.Client) error {
		a, err := s.Account(ctx, client, from, to)
		if err == nil {
			statement, err = s.settle(ctx, a)
		}
		return err
	})
	return statement, err
}

func (s *Service) settle(ctx context.Context, a *Account) (*Statement, error) {
	held, err := a.held(ctx)
	if err != nil {
		return nil, err
	}
	updates, err := a.updates(ctx)
	if err != nil {
		return nil, err
	}
	ticks := a.period.ticks()
	query := compose.SQL(statementSQL, a.period.from, a.created(), a.left(), a.period.to, ticks, ticks,
		held.Select("client_id, warehouse_id, asset_type_id, status, history_id, version, updated_at, until, state, next"), updates)

	statement, lines := &Statement{Account: a, Lines: []*StatementLine{}}, map[holdingKeys]*StatementLine{}
	var holdings []*Holding
	err = database.EachOf(database.PlanEachTime(ctx), s.db.For(ctx), query, func(row database.Row) error {
		var h Holding
		var f Figures
		var ticksHeld, ticksLost float64
		if err := row.Scan(h.keys.targets(&h.witness, &f.Opening, &f.In, &f.Out, &f.Closing, &f.Lost, &f.Damaged, &ticksHeld, &ticksLost)...); err != nil {
			return err
		}
		f.Days, f.DaysLost = daysOf(ticksHeld), daysOf(ticksLost)
		line := lines[h.keys]
		if line == nil {
			line = &StatementLine{Holding: h}
			lines[h.keys], holdings = line, append(holdings, &line.Holding)
		}
		line.witness = max(line.witness, h.witness)
		line.add(f)
		return nil
	})
	if err != nil {
		return nil, err
	}
	owned, err := a.owned(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.name(ctx, owned, holdings); err != nil {
		return nil, err
	}
	statement.Lines = slices.AppendSeq(statement.Lines, maps.Values(lines))
	slices.SortFunc(statement.Lines, func(a, b *StatementLine) int { return a.compare(&b.Holding) })
	for _, line := range statement.Lines {
		statement.add(line.Figures)
	}
	return statement, nil
}

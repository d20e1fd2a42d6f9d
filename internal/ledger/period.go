package ledger

import (
	"context"
	"math"
	"slices"
	"time"

	"entgo.io/ent/dialect/sql"
	"github.com/lib/pq"

	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/compose"
	"assettracker/internal/platform/viewer"
)

const (
	secondsInDay = 24 * 60 * 60
	// Time is summed in whole ticks, since a sum of floats depends on the order of
	// its rows. A microsecond is a whole number of them on a day of 23, 24 or 25 hours.
	ticksInDay = secondsInDay * 1_000_000 * 23 * 25
)

// period is the time from one moment up to, but not including, another.
type period struct {
	from, to time.Time
	zone     *time.Location
}

// newPeriod leaves out the future, and the time before any record.
func newPeriod(ctx context.Context, from, to time.Time) period {
	now, epoch := clock.Now(ctx), time.Unix(0, 0)
	clamp := func(t time.Time) time.Time {
		switch {
		case t.After(now):
			return now
		case t.Before(epoch):
			return epoch
		}
		return t.Truncate(time.Microsecond)
	}
	return period{clamp(from), clamp(to), viewer.From(ctx).TimeZone}
}

// ticks is the SQL for how much of a span lies in the period. Each day of the
// calendar counts as one, even if the clocks made it 23 or 25 hours long.
func (p period) ticks() sql.Querier {
	var starts []string
	var lengths, offsets []float64
	var atFrom float64
	stretches := p.stretches()
	for _, s := range stretches {
		starts, lengths, offsets = append(starts, s.start.UTC().Format(time.RFC3339)), append(lengths, s.dayLength), append(offsets, s.offset)
		if !s.start.After(p.from) {
			atFrom = s.offset + p.from.Sub(p.to).Seconds()/s.dayLength
		}
	}
	position := func(column string) sql.Querier {
		stretch := compose.SQL("width_bucket("+column+", ?::timestamptz[])", pq.Array(starts))
		return compose.SQL("CASE WHEN "+column+" >= ? THEN 0 WHEN "+column+" <= ? THEN ?::float8"+
			" ELSE (?::float8[])[?] + date_part('epoch', "+column+" - ?::timestamptz) / (?::float8[])[?] END",
			p.to, p.from, atFrom, pq.Array(offsets), stretch, p.to, pq.Array(lengths), stretch)
	}
	return compose.SQL("(((?) - (?)) * ?::float8)::bigint", position("until"), position("updated_at"), float64(ticksInDay))
}

// stretch is a run of days of one length. A moment in it lies at
// offset + (moment - end of period) / dayLength on a scale of days whose zero
// is the end of the period.
type stretch struct {
	start             time.Time
	dayLength, offset float64
}

// stretches cuts the period at both ends of each day on which the clocks changed.
func (p period) stretches() []stretch {
	dateOf := func(t time.Time) civil.Date { return civil.DateOf(t.In(p.zone)) }
	first, last := dateOf(p.from), dateOf(p.to)
	cuts := []civil.Date{first, first.AddDays(1), last, last.AddDays(1)}
	for t := first.Start(p.zone); ; {
		_, end := t.ZoneBounds()
		if end.IsZero() || end.After(p.to) {
			break
		} else if !end.After(t) {
			// Past a zone's table of changes, ZoneBounds ends a leap year a day early.
			t = t.Add(secondsInDay * time.Second)
			continue
		}
		t = end
		before, after := dateOf(t.Add(-time.Second)), dateOf(t)
		cuts = append(cuts, before, before.AddDays(1), after, after.AddDays(1))
	}
	slices.SortFunc(cuts, func(a, b civil.Date) int { return a.Start(time.UTC).Compare(b.Start(time.UTC)) })

	var stretches []stretch
	// Going back from the end, where the position is known, keeps the scale unbroken.
	known, position := p.to, 0.0
	for i := len(cuts) - 2; i >= 0; i-- {
		start, end := cuts[i].Start(p.zone), cuts[i+1].Start(p.zone)
		if !start.Before(end) || start.After(p.to) {
			continue
		}
		days := cuts[i+1].Start(time.UTC).Sub(cuts[i].Start(time.UTC)).Seconds() / secondsInDay
		length := end.Sub(start).Seconds() / days
		stretches = append(stretches, stretch{start, length, position - known.Sub(p.to).Seconds()/length})
		known, position = start, position-known.Sub(start).Seconds()/length
	}
	slices.Reverse(stretches)
	return stretches
}

func daysOf(ticks float64) float64 { return tidy(ticks / ticksInDay) }

// tidy drops the noise that floats leave, and keeps microseconds.
func tidy(days float64) float64 {
	scale := math.Pow10(min(12, 13-int(math.Log10(max(days, 1)))))
	return math.Round(days*scale) / scale
}

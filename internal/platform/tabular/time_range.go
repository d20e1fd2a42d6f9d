package tabular

import (
	"math"
	"time"
)

// TimeRange reads a moment that has been cut short, as the range that it stands
// for: its second or, if the cell says less, its minute or its day. A time with
// no offset is in the given zone. The cell must not be blank.
func (r Row) TimeRange(key Key, zone *time.Location) (from, until time.Time, err error) {
	d, err := r.day(key)
	if err != nil {
		return from, until, err
	}
	_, c := cutClock(r.Text(key))
	if c.zone != nil {
		zone = c.zone
	}
	from = time.Date(d.year, time.Month(d.month), d.day, c.hour, c.minute, c.second, c.nano, zone)
	if !c.given {
		return from, from.AddDate(0, 0, 1), nil
	}
	return from, from.Add(precisionOf(r.Text(key))), nil
}

// precisionOf is the unit of the last digit in a time of day, down to the
// microsecond that PostgreSQL keeps.
func precisionOf(text string) time.Duration {
	parts := clockSuffix.FindStringSubmatch(plainDigits(text))
	seconds, fraction := parts[3], parts[4]
	if seconds == "" {
		return time.Minute
	}
	return max(time.Second/time.Duration(math.Pow10(len(fraction))), time.Microsecond)
}

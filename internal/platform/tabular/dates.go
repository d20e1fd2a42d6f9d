package tabular

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"assettracker/internal/platform/civil"
)

type day struct{ year, month, day int }

var (
	numericDate = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})\.?$`)
	compactDate = regexp.MustCompile(`^((?:19|20|21)\d\d)(\d\d)(\d\d)$`)
	dayThenName = regexp.MustCompile(`^(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([A-Za-z]{3,9})[-/., ]*(\d{4}|\d\d)$`)
	nameThenDay = regexp.MustCompile(`^([A-Za-z]{3,9})[-/. ]+(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)$`)
	clockSuffix = regexp.MustCompile(`(?i)(?:T|,? +)(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?([AP]M)? ?(Z|UTC|GMT|([+-])([01]\d)(?::?([0-5]\d))?)?$`)
	plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ")
)

// Date reads a calendar day, as midnight UTC. A time of day after it is left
// out. ISO dates, English month names and XLSX dates read as they are;
// 03/04/2025 needs a date order that is stated, proven by the column, or usual.
func (r Row) Date(key Key) (*time.Time, error) {
	if r.Text(key) == "" {
		return nil, nil
	}
	d, err := r.day(key)
	if err != nil {
		return nil, err
	}
	return new(time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)), nil
}

// Time reads a date with an optional time of day and offset, as UTC. Without an
// offset it is taken to be in Options.Location.
func (r Row) Time(key Key) (*time.Time, error) {
	if r.Text(key) == "" {
		return nil, nil
	}
	d, err := r.day(key)
	if err != nil {
		return nil, err
	}
	_, c := cutClock(r.Cell(key).Text)
	if c.zone == nil {
		c.zone = r.table.location
	}
	moment := time.Date(d.year, time.Month(d.month), d.day, c.hour, c.minute, c.second, c.nano, c.zone)
	if !c.given && moment.Day() != d.day { // the clocks skipped midnight
		_, moment = moment.ZoneBounds()
	}
	if c.given && (moment.Hour() != c.hour || moment.Minute() != c.minute) {
		return nil, r.Invalid(key, "does not exist in %s, because the clocks changed. Add an offset such as +01:00.", c.zone)
	}
	if !civil.InRange(moment.UTC()) {
		return nil, r.Invalid(key, "is not within the years 1 to 9999.")
	}
	return new(moment.UTC()), nil
}

func (r Row) day(key Key) (day, error) {
	t, cell := r.table, r.Cell(key)
	meanings := t.dateReadings(cell.Text)
	if meanings.valid() == 0 {
		return day{}, r.Invalid(key, "is not a date. Write it as YYYY-MM-DD, or format the cell as a date.")
	}
	d, ok := meanings.settle(t.stated.date, t.usual.date, t.provenDates[key])
	switch {
	case ok:
		return d, nil
	case t.stated.date != 0:
		return d, r.Invalid(key, "is not a date in the order that the `dateOrder` option states. Write it as YYYY-MM-DD.")
	}
	return d, r.Invalid(key, "can be read as more than one date. Set the `dateOrder` option, or write it as YYYY-MM-DD.")
}

func (t *Table) dateReadings(text string) readings[day] {
	const digits = "0123456789"
	if len(text) > 64 {
		return readings[day]{}
	}
	text, _ = cutClock(text)
	var only day
	if len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' && strings.Trim(text[:4]+text[5:7]+text[8:], digits) == "" {
		// The common case, by the API's own rule. A day that does not exist stays zero.
		date, _ := civil.Parse(text)
		only = day{date.Year, int(date.Month), date.Day}
	} else if m := numericDate.FindStringSubmatch(text); m != nil {
		first, second, third := m[1], m[3], m[4]
		if len(first) <= 2 {
			meanings := readings[day]{makeDay(third, atoi(second), first), makeDay(third, atoi(first), second)}
			// A short year first is plausible with dashes, or when we are told so.
			if m[2] == "-" || (t.stated.date|t.usual.date)&dateChoices[YMD] != 0 {
				meanings[2] = makeDay(first, atoi(second), third)
			}
			return meanings
		}
		only = makeDay(first, atoi(second), third)
	} else if m := compactDate.FindStringSubmatch(text); m != nil {
		only = makeDay(m[1], atoi(m[2]), m[3])
	} else if m := dayThenName.FindStringSubmatch(text); m != nil {
		only = makeDay(m[3], monthNamed(m[2]), m[1])
	} else if m := nameThenDay.FindStringSubmatch(text); m != nil {
		only = makeDay(m[3], monthNamed(m[1]), m[2])
	}
	return readings[day]{only, only, only}
}

// makeDay returns zero for a day that does not exist. Short years span 1969 to 2068.
// A year before 1000 is taken for a slip, since the date is not in ISO form.
func makeDay(year string, month int, dayOfMonth string) day {
	d := day{atoi(year), month, atoi(dayOfMonth)}
	switch {
	case len(year) == 2 && d.year >= 69:
		d.year += 1900
	case len(year) == 2:
		d.year += 2000
	case d.year < 1000:
		return day{}
	}
	check := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	if len(dayOfMonth) > 2 || int(check.Month()) != d.month || check.Day() != d.day {
		return day{}
	}
	return d
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December; month++ {
		if full := month.String(); len(name) <= len(full) && strings.EqualFold(full[:len(name)], name) {
			return int(month)
		}
	}
	return 0
}

type clock struct {
	given                      bool
	hour, minute, second, nano int
	zone                       *time.Location
}

// cutClock splits off a time of day. An impossible one stays, and spoils the date.
func cutClock(text string) (string, clock) {
	text = plainDigits(text)
	if !strings.Contains(text, ":") {
		return text, clock{}
	}
	m := clockSuffix.FindStringSubmatch(text)
	if m == nil {
		return text, clock{}
	}
	c := clock{given: true, hour: atoi(m[1]), minute: atoi(m[2]), second: atoi(m[3]), nano: atoi((m[4] + "000000000")[:9])}
	if c.hour > 23 || m[5] != "" && c.hour > 12 {
		return text, clock{}
	}
	if m[5] != "" {
		if c.hour %= 12; strings.EqualFold(m[5], "PM") {
			c.hour += 12
		}
	}
	if m[6] != "" {
		c.zone = time.FixedZone("", atoi(m[7]+m[8])*3600+atoi(m[7]+m[9])*60)
	}
	return strings.TrimSuffix(text, m[0]), c
}

// plainDigits turns wide characters and odd spaces into those that the patterns match.
func plainDigits(text string) string { return plainSpaces.Replace(width.Fold.String(text)) }

// atoi reads digits that a pattern has matched; an absent group is zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

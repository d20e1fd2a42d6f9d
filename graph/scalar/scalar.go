// Package scalar reads and writes the API's custom scalars.
package scalar

import (
	"fmt"
	"io"
	"regexp"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/civil"
)

// AppendDateTime writes a time in UTC, with six decimals so that times sort as text.
func AppendDateTime(b []byte, t time.Time) []byte {
	b = t.UTC().AppendFormat(append(b, '"'), time.RFC3339)
	b[len(b)-1] = '.'
	for unit, micros := 100_000, t.Nanosecond()/1000; unit > 0; unit /= 10 {
		b = append(b, byte('0'+micros/unit%10))
	}
	return append(b, 'Z', '"')
}

// MarshalDateTime writes a DateTime.
func MarshalDateTime(t time.Time) graphql.Marshaler {
	return graphql.WriterFunc(func(w io.Writer) { _, _ = w.Write(AppendDateTime(make([]byte, 0, 32), t)) })
}

// UnmarshalDateTime reads a DateTime, to the microsecond that PostgreSQL keeps.
func UnmarshalDateTime(v any) (time.Time, error) {
	t, err := time.Parse(time.RFC3339Nano, fmt.Sprint(v))
	if t = t.UTC(); err != nil || !civil.InRange(t) {
		return t, apperr.New(apperr.BadInput, "A DateTime is written with its offset, like 2026-03-01T09:30:00Z.")
	}
	return t.Truncate(time.Microsecond), nil
}

// MarshalDate writes a Date.
func MarshalDate(d civil.Date) graphql.Marshaler { return graphql.MarshalString(d.String()) }

// UnmarshalDate reads a Date.
func UnmarshalDate(v any) (civil.Date, error) {
	d, err := civil.Parse(fmt.Sprint(v))
	if err != nil {
		return d, apperr.New(apperr.BadInput, "A Date is a real day written YYYY-MM-DD.")
	}
	return d, nil
}

// MarshalDecimal writes a Decimal as a string, which no client will round.
func MarshalDecimal(d decimal.Decimal) graphql.Marshaler { return graphql.MarshalString(d.String()) }

// The bounds matter: an exponent of a billion would take minutes to compare.
var decimalText = regexp.MustCompile(`^[-+]?\d{1,40}(\.\d{1,40})?([eE][-+]?\d{1,2})?$`)

// UnmarshalDecimal reads a Decimal from a string or a number.
func UnmarshalDecimal(v any) (decimal.Decimal, error) {
	text := fmt.Sprint(v)
	if !decimalText.MatchString(text) {
		return decimal.Zero, apperr.New(apperr.BadInput, `A Decimal is written like "1234.50".`)
	}
	return decimal.NewFromString(text)
}

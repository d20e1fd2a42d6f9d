package exchange

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/tabular"
)

// plain makes the codec of a value that names no row. The driver gives it as S.
func plain[T, S any](takes string, holds tabular.Kind, read func(tabular.Row, tabular.Key) (*T, error), write func(S) tabular.Value) codec[T] {
	return codec[T]{
		cell:  cell{takes: takes, write: func(_ *directory, stored any) tabular.Value { return write(stored.(S)) }},
		holds: holds,
		read:  func(_ *resolver, row tabular.Row, key tabular.Key) (*T, error) { return read(row, key) },
	}
}

var (
	text = plain("Text.", tabular.KindText, func(row tabular.Row, key tabular.Key) (*string, error) {
		return new(row.Text(key)), nil
	}, tabular.Text)

	identifier = plain("Text. Keep the column formatted as text, so that no digit is lost.", tabular.KindText,
		func(row tabular.Row, key tabular.Key) (*string, error) {
			value, err := row.Identifier(key)
			return &value, err
		}, tabular.Text)

	flag = plain("true or false.", tabular.KindBool, tabular.Row.Bool, tabular.Bool)

	whole = plain("A whole number.", tabular.KindNumber, func(row tabular.Row, key tabular.Key) (*int, error) {
		n, err := row.Int(key)
		if err != nil {
			return nil, err
		}
		// Whatever this cuts down is still past the range of every field.
		return new(int(min(max(*n, math.MinInt32), math.MaxInt32))), nil
	}, tabular.Int[int64])

	amount = plain("A number, without a unit or a currency sign.", tabular.KindNumber, tabular.Row.Decimal, func(digits []byte) tabular.Value {
		number, err := decimal.NewFromString(string(digits))
		if err != nil { // NaN, which only SQL could have stored
			return tabular.Text(string(digits))
		}
		return tabular.Decimal(number)
	})

	degrees = plain("Degrees, as a decimal number.", tabular.KindNumber, func(row tabular.Row, key tabular.Key) (*float64, error) {
		number, err := row.Decimal(key)
		if err != nil {
			return nil, err
		}
		return new(number.InexactFloat64()), nil
	}, func(f float64) tabular.Value { return tabular.Decimal(decimal.NewFromFloat(f)) })

	date = plain("A date, best written YYYY-MM-DD.", tabular.KindDate, func(row tabular.Row, key tabular.Key) (*civil.Date, error) {
		day, err := row.Date(key)
		if err != nil {
			return nil, err
		}
		return new(civil.DateOf(*day)), nil
	}, tabular.Date)

	moment = plain[time.Time]("A time.", tabular.KindDate, tabular.Row.Time, tabular.Time)

	picture = plain("The id of a document that was uploaded as a picture.", tabular.KindText,
		func(row tabular.Row, key tabular.Key) (*gid.ID, error) { return new(gid.Parse(row.Text(key))), nil },
		func(key int64) tabular.Value { return tabular.Text(ent.KindDocument.ID(key).String()) })

	object = plain(`A JSON object, such as {"tare": 25}.`, tabular.KindText, func(row tabular.Row, key tabular.Key) (*stored.JSON, error) {
		value, err := stored.ParseJSON(row.Text(key))
		if err != nil {
			return nil, row.Invalid(key, `is not JSON. Write an object such as {"tare": 25}.`)
		}
		return &value, nil
	}, jsonCell)
)

// jsonCell escapes the characters that reading would otherwise compose. It leaves
// the rest alone, since escapes are long and a cell has a limit.
func jsonCell(value string) tabular.Value {
	var text []byte
	for value != "" {
		end := norm.NFC.NextBoundaryInString(value, true)
		if segment := value[:end]; norm.NFC.IsNormalString(segment) {
			text = append(text, segment...)
		} else {
			text = appendEscapedJSON(text, segment)
		}
		value = value[end:]
	}
	return tabular.Text(string(text))
}

func appendEscapedJSON(text []byte, segment string) []byte {
	for _, unit := range utf16.Encode([]rune(segment)) {
		if unit < utf8.RuneSelf {
			text = append(text, byte(unit))
		} else {
			text = fmt.Appendf(text, `\u%04x`, unit)
		}
	}
	return text
}

// oneOf reads a word of an enum, however it is spaced or cased.
func oneOf[E ~string](values ...E) codec[E] {
	byFold, words := map[string]*E{}, make([]string, len(values))
	for i := range values {
		words[i] = string(values[i])
		byFold[tabular.Fold(words[i])] = &values[i]
	}
	choices := strings.Join(words, ", ")
	return plain("One of "+choices+".", tabular.KindText, func(row tabular.Row, key tabular.Key) (*E, error) {
		if value := byFold[tabular.Fold(row.Text(key))]; value != nil {
			return value, nil
		}
		return nil, row.Invalid(key, "is not one of %s.", choices)
	}, tabular.Text)
}

// naming makes the codec of a cell that names a row of a list.
func naming[T any](kind gid.Kind, takes string, value func(*entry) *T) codec[T] {
	return codec[T]{
		cell: cell{takes: takes, refers: kind, write: func(names *directory, key any) tabular.Value {
			return tabular.Text(names.spell(key.(int64)))
		}},
		read: func(r *resolver, row tabular.Row, key tabular.Key) (*T, error) {
			found, err := r.resolve(kind, row, key)
			if found == nil {
				return nil, err
			}
			return value(found), nil
		},
	}
}

func reference(kind gid.Kind, takes string) codec[gid.ID] {
	return naming(kind, takes, func(e *entry) *gid.ID { return &e.id })
}

var person = reference(ent.KindUser, "A user's email, full name or id.")

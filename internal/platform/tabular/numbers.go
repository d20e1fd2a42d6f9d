package tabular

import (
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

// longestNumber leaves room for the smallest float, written out in full.
const longestNumber = 400

var (
	pointNumber = numberPattern(`\.`, `,`)
	commaNumber = numberPattern(`,`, `\.`)
	numberMarks = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	groupMarks  = strings.NewReplacer(" ", "", ".", "", ",", "")
)

// numberPattern matches sign, whole part, fraction and exponent. Groups have
// three digits, or two as in India. Exponents end at 10 because from 11 on a
// spreadsheet prints a long number that way and drops its last digits.
func numberPattern(mark, group string) *regexp.Regexp {
	whole := `\d*|[1-9]\d{0,2}(?:` + group + `\d{3})+|[1-9]\d{0,2}(?: \d{3})+|[1-9]\d?(?:` + group + `\d\d)+` + group + `\d{3}`
	return regexp.MustCompile(`^([+-]?)(` + whole + `)(?:` + mark + `(\d+))?([eE](?:-\d\d?|\+?(?:0?\d|10)))?$`)
}

// Decimal reads a number exactly. XLSX numbers read as they are; 1.234 needs a
// decimal mark that is stated, proven by the column, or usual. Units and currency
// signs are refused, since dropping one could change the meaning.
func (r Row) Decimal(key Key) (*decimal.Decimal, error) {
	t, cell := r.table, r.Cell(key)
	text := cell.Text
	if text == "" {
		return nil, nil
	}
	const unreadable = "is not a number. Write it in plain digits, without a unit or a currency sign."
	if cell.Kind != KindNumber {
		meanings := numberReadings(text)
		if meanings.valid() == 0 {
			return nil, r.Invalid(key, unreadable)
		}
		var ok bool
		text, ok = meanings.settle(t.stated.number, t.usual.number, t.provenNumbers[key])
		if !ok && t.stated.number != 0 {
			return nil, r.Invalid(key, "is not a number with the mark that the `decimalMark` option states.")
		}
		if !ok {
			return nil, r.Invalid(key, "can be read as two different numbers. Set the `decimalMark` option.")
		}
	}
	number, err := decimal.NewFromString(text)
	if err != nil {
		return nil, r.Invalid(key, unreadable)
	}
	return &number, nil
}

// Int reads a whole number, by the rules of Decimal.
func (r Row) Int(key Key) (*int64, error) {
	number, err := r.Decimal(key)
	if number == nil {
		return nil, err
	}
	if !number.IsInteger() {
		return nil, r.Invalid(key, "is not a whole number.")
	}
	whole := number.BigInt()
	if !whole.IsInt64() {
		return nil, r.Invalid(key, "is too large.")
	}
	return new(whole.Int64()), nil
}

func numberReadings(text string) (meanings readings[string]) {
	if len(text) > longestNumber {
		return meanings
	}
	text = numberMarks.Replace(width.Fold.String(text))
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") { // an accountant's minus
		text = "-" + text[1:len(text)-1]
	}
	for i, pattern := range []*regexp.Regexp{pointNumber, commaNumber} {
		m := pattern.FindStringSubmatch(text)
		if m == nil || m[2]+m[3] == "" {
			continue
		}
		meanings[i] = m[1] + "0" + groupMarks.Replace(m[2]) + strings.TrimSuffix("."+m[3], ".") + m[4]
	}
	return meanings
}

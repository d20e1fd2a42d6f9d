package tabular

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"assettracker/internal/platform/check"
)

// display shows a value as its number format does. excelize can too, but only for
// a sheet that it has loaded whole, and it passes over conditions.
type display struct{ sections []section }

// unknownDisplay stands for a format that is not understood.
var unknownDisplay = &display{}

// section is one of the alternatives that semicolons divide a format into.
type section struct {
	when            condition
	whole, fraction []part // before and after the decimal point
	hasPoint        bool
	grouped         bool
	// shift is the power of ten that percent signs and trailing commas scale by.
	shift   int32
	unknown bool
}

// part is a placeholder (0, #, ? or wholeValue) or else a literal.
type part struct {
	code    rune
	literal string
}

const wholeValue = '@'

// condition is a test such as [<=999]. The zero condition always holds.
type condition struct {
	operator string
	operand  decimal.Decimal
}

func (c condition) holds(number decimal.Decimal) bool {
	sign := [...]string{"<", "=", ">"}[number.Cmp(c.operand)+1]
	return c.operator == "" || strings.Contains(c.operator, sign)
}

// onlyNegative reports whether the section stands for the minus sign.
func (c condition) onlyNegative() bool {
	return !strings.Contains(c.operator, ">") && !c.holds(decimal.Zero) && !c.operand.IsPositive()
}

// show gives a cell's text, and false if its format is not understood. A cell
// that shows nothing is hidden, not blank, and keeps its value.
func (d *display) show(cell Cell) (string, bool) {
	var number decimal.Decimal
	if cell.Kind == KindNumber {
		number, _ = decimal.NewFromString(cell.Text) // numberCell wrote these digits
	}
	i := slices.IndexFunc(d.sections, func(s section) bool { return s.when.holds(number) })
	if i < 0 || d.sections[i].unknown {
		return cell.Text, false
	}
	s, value := &d.sections[i], cell.Text
	if cell.Kind == KindNumber {
		value = strings.TrimPrefix(value, "-")
	}
	rounded := number.Abs()
	if !s.has(wholeValue) {
		rounded = rounded.Shift(s.shift).Round(int32(countDigits(s.fraction)))
	}
	whole, fraction, _ := strings.Cut(rounded.String(), ".")
	text := check.Clean(s.fillWhole(strings.TrimLeft(whole, "0"), value) + s.fillFraction(fraction))
	if text == "" {
		return cell.Text, true
	}
	if number.IsNegative() && !rounded.IsZero() && !s.when.onlyNegative() {
		text = "-" + text
	}
	return text, true
}

// fillWhole fills placeholders from the right. The first takes all digits left over.
func (s *section) fillWhole(digits, value string) string {
	var reversed []string
	placed := 0
	place := func(digit string) {
		if s.grouped && placed > 0 && placed%3 == 0 {
			reversed = append(reversed, ",")
		}
		reversed = append(reversed, digit)
		placed++
	}
	first := slices.IndexFunc(s.whole, part.isDigit)
	if first < 0 && s.hasPoint {
		reversed = append(reversed, digits)
	}
	for i, p := range slices.Backward(s.whole) {
		switch {
		case p.code == wholeValue:
			reversed = append(reversed, value)
		case !p.isDigit():
			reversed = append(reversed, p.literal)
		case digits != "":
			for more := true; more; more = i == first && digits != "" {
				place(digits[len(digits)-1:])
				digits = digits[:len(digits)-1]
			}
		case p.code == '0':
			place("0")
		default:
			reversed = append(reversed, p.padding())
		}
	}
	slices.Reverse(reversed)
	return strings.Join(reversed, "")
}

// fillFraction fills placeholders from the left, with digits that end in no zero.
func (s *section) fillFraction(digits string) string {
	if !s.hasPoint {
		return ""
	}
	text := "."
	for _, p := range s.fraction {
		switch {
		case !p.isDigit():
			text += p.literal
		case digits != "":
			text += digits[:1]
			digits = digits[1:]
		default:
			text += p.padding()
		}
	}
	return text
}

func (p part) isDigit() bool { return p.code != 0 && p.code != wholeValue }

// padding is what a placeholder shows when the number has no digit for it.
func (p part) padding() string {
	switch p.code {
	case '0':
		return "0"
	case '?':
		return " "
	}
	return ""
}

func countDigits(parts []part) (count int) {
	for _, p := range parts {
		if p.isDigit() {
			count++
		}
	}
	return count
}

func (s *section) add(p part) {
	if s.hasPoint {
		s.fraction = append(s.fraction, p)
	} else {
		s.whole = append(s.whole, p)
	}
}

func (s *section) has(code rune) bool { return slices.Contains(s.whole, part{code: code}) }

func (s *section) hasDigits() bool { return countDigits(s.whole)+countDigits(s.fraction) > 0 }

// decorates reports whether a section for text adds more than spaces to it.
func (s *section) decorates() bool {
	return s.unknown || s.hasPoint || slices.ContainsFunc(s.whole, func(p part) bool { return check.Clean(p.literal) != "" })
}

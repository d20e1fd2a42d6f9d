package tabular

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/xuri/nfp"
)

// literalMark stands for a literal while nfp reads a format. It takes the digits
// and marks inside quotes for codes, as in "2025_"000, and drops a sign before General.
const literalMark = "\ue000"

var (
	formatPieces = regexp.MustCompile(`\[[^\]]*\]|[_*].|[eE][-+]|("[^"]*"|\\.|[-+$(): ` + literalMark + `])`)
	// nativeDigits matches a locale whose first byte picks digits other than 0 to 9.
	nativeDigits = regexp.MustCompile(`^(0?[2-9A-Fa-f]|1[0-9A-Fa-f])[0-9A-Fa-f]{6}$`)
)

// parseDisplays reads how a format code shows a number, and how it shows text.
func parseDisplays(code string) (number, text *display) {
	if len(code) > math.MaxUint8 {
		return unknownDisplay, nil
	}
	if code == "" || code == "@" || strings.EqualFold(code, "General") || strings.EqualFold(code, "Standard") {
		return nil, nil
	}
	masked, literals := maskLiterals(code)
	parser := nfp.NumberFormatParser()
	number = &display{}
	for _, parsed := range parser.Parse(masked) {
		next := parseSection(parsed.Items, &literals)
		if !slices.ContainsFunc(parsed.Items, isTextPlaceholder) {
			number.sections = append(number.sections, next)
			continue
		}
		if len(number.sections) == 0 {
			number.sections = []section{next}
		}
		if next.decorates() {
			text = &display{sections: []section{next}}
		}
		break
	}
	number.implyConditions()
	return number, text
}

func isTextPlaceholder(token nfp.Token) bool { return token.TType == nfp.TokenTypeTextPlaceHolder }

func maskLiterals(code string) (masked string, literals []string) {
	masked = formatPieces.ReplaceAllStringFunc(code, func(piece string) string {
		literal := formatPieces.FindStringSubmatch(piece)[1]
		if literal == "" {
			return piece
		}
		switch literal[0] {
		case '"':
			literal = literal[1 : len(literal)-1]
		case '\\':
			literal = literal[1:]
		}
		literals = append(literals, literal)
		return `\` + literalMark
	})
	return masked, literals
}

// parseSection takes the literals that it meets from the front of the list.
func parseSection(tokens []nfp.Token, literals *[]string) section {
	var s section
	commas := 0 // since the last digit
	for _, token := range tokens {
		switch kind := token.TType; {
		case token.TValue == literalMark && kind == nfp.TokenTypeLiteral && len(*literals) > 0:
			s.add(part{literal: (*literals)[0]})
			*literals = (*literals)[1:]
		case token.TValue == "," && s.hasDigits():
			commas++
		case kind == nfp.TokenTypeZeroPlaceHolder, kind == nfp.TokenTypeHashPlaceHolder, kind == nfp.TokenTypeDigitalPlaceHolder:
			s.grouped = s.grouped || commas > 0 && !s.hasPoint
			commas = 0
			s.addPlaceholders(token.TValue)
		case kind == nfp.TokenTypeDecimalPoint && !s.hasPoint:
			s.hasPoint = true
			s.shift -= 3 * int32(commas)
			commas = 0
		default:
			s.addToken(token)
		}
	}
	// A comma after the last digit shows thousands.
	s.shift -= 3 * int32(commas)
	return s
}

func (s *section) addPlaceholders(codes string) {
	for _, code := range codes {
		if strings.ContainsRune("0#?", code) {
			s.add(part{code: code})
		} else {
			s.add(part{literal: string(code)})
		}
	}
}

func (s *section) addToken(token nfp.Token) {
	switch token.TType {
	case nfp.TokenTypeLiteral, nfp.TokenTypeDecimalPoint, nfp.TokenTypeAlignment:
		s.unknown = s.unknown || strings.Contains(token.TValue, "/") // a fraction
		s.add(part{literal: token.TValue})
	case nfp.TokenTypePercent:
		s.shift += 2
		s.add(part{literal: "%"})
	case nfp.TokenTypeGeneral, nfp.TokenTypeTextPlaceHolder:
		// Repeating the value would let a small file make a great deal of text.
		s.unknown = s.unknown || s.has(wholeValue) || s.hasPoint
		s.add(part{code: wholeValue})
	case nfp.TokenTypeCurrencyLanguage:
		s.addLocale(token.Parts)
	case nfp.TokenTypeCondition:
		s.addCondition(token.Parts)
	case nfp.TokenTypeColor, nfp.TokenTypeRepeatsChar:
	default:
		s.unknown = s.unknown || !strings.HasPrefix(strings.ToLower(token.TValue), "color")
	}
}

func (s *section) addCondition(parts []nfp.Part) {
	if len(parts) != 2 { // its bracket was not closed
		s.unknown = true
		return
	}
	operand, err := decimal.NewFromString(parts[1].Token.TValue)
	// Comparing with a huge exponent would take minutes.
	if err != nil || operand.Exponent() > exactDigits || operand.Exponent() < -exactDigits {
		s.unknown = true
		return
	}
	s.when = condition{parts[0].Token.TValue, operand}
}

func (s *section) addLocale(parts []nfp.Part) {
	for _, p := range parts {
		if p.Token.TType == nfp.TokenSubTypeCurrencyString {
			s.add(part{literal: p.Token.TValue})
		} else if nativeDigits.MatchString(p.Token.TValue) {
			s.unknown = true
		}
	}
}

// implyConditions gives sections their usual turns: positive, negative, the rest.
func (d *display) implyConditions() {
	if len(d.sections) < 2 {
		return
	}
	first, second := &d.sections[0].when, &d.sections[1].when
	if second.operator == "" && (len(d.sections) > 2 || first.operator == "") {
		second.operator = "<"
	}
	if first.operator == "" && len(d.sections) > 2 {
		first.operator = ">"
	} else if first.operator == "" {
		first.operator = ">="
	}
}

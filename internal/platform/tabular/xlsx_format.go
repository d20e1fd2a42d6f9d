package tabular

import (
	"math"
	"regexp"
	"strings"
)

// mostFormats is how many custom formats are parsed. Excel keeps about 250.
const mostFormats = 2_000

// numberFormat is what a cell's style says about the meaning of its number, and
// how the cell is shown.
type numberFormat struct {
	date, utc, scientific bool
	// integer is the format 0, under which a whole number shows just its value.
	integer bool
	// number and text are nil where a cell of that kind shows just its value.
	number, text *display
}

// builtInCodes are the formats of numbers that a workbook names only by id. Those
// with a currency sign depend on the reader's country, so Excel spells them out.
var builtInCodes = map[int]string{
	1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??",
	37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)",
	41: "#,##0;(#,##0);-", 43: "#,##0.00;(#,##0.00);-",
}

func builtInFormat(id int) numberFormat {
	if code, ok := builtInCodes[id]; ok {
		return customFormat(code)
	}
	return numberFormat{
		date:       14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58 || 71 <= id && id <= 81,
		scientific: id == 11 || id == 48,
	}
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

// classifyFormat tells dates and scientific notation from other numbers.
func classifyFormat(code string) numberFormat {
	if len(code) > math.MaxUint8 {
		return numberFormat{}
	}
	bare := strings.ToLower(formatLiterals.ReplaceAllString(code, ""))
	return numberFormat{
		date:       strings.ContainsAny(bare, "ymdhs") && !strings.ContainsAny(bare, "#?") && !strings.HasPrefix(bare, "0") && bare != "standard",
		utc:        strings.HasSuffix(code, `"Z"`) || strings.HasSuffix(code, `\Z`),
		scientific: strings.Contains(bare, "e+") || strings.Contains(bare, "e-"),
	}
}

func customFormat(code string) numberFormat {
	format := classifyFormat(code)
	format.integer = code == "0"
	format.number, format.text = parseDisplays(code)
	// Scientific notation hides digits, as General does, so every digit is read.
	if format.date || format.scientific {
		format.number = nil
	}
	return format
}

func (b *workbook) readStyles(part string) error {
	return b.scan(part, largestStyles, func(s *xmlScanner) error {
		formats, parsed := map[int]numberFormat{}, 0
		inFormats, inStyles := false, false
		for s.next() {
			switch {
			case string(s.name) == "numFmts":
				inFormats = !s.closes
			case string(s.name) == "cellXfs":
				inStyles = !s.closes
			case inFormats && s.opening("numFmt"):
				id, code := index(s.attr("numFmtId")), unescapeXML(s.attr("formatCode"))
				if parsed++; parsed <= mostFormats {
					formats[id] = customFormat(code)
					continue
				}
				format := classifyFormat(code)
				format.number = unknownDisplay
				formats[id] = format
			case inStyles && s.opening("xf"):
				id := index(s.attr("numFmtId"))
				if _, ok := formats[id]; !ok {
					formats[id] = builtInFormat(id)
				}
				b.styles = append(b.styles, formats[id])
			}
		}
		return nil
	})
}

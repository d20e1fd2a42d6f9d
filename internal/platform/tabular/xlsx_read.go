package tabular

import (
	"bytes"
	"strings"
)

// notCalculated is the text of a formula that was saved without its result.
const notCalculated = "#NOT-CALCULATED"

// sheetReader is one pass over a worksheet.
type sheetReader struct {
	*workbook
	*xmlScanner
	kind, raw []byte
	merges    *[]merge
}

// source reads a sheet. Its merged cells, which come after the rows, are added to
// merges unless that is nil.
func (b *workbook) source(of sheet, merges *[]merge) source {
	return func(yield func(record) bool) error {
		return b.scan(of.part, b.limits.Unpacked, func(s *xmlScanner) error {
			return (&sheetReader{workbook: b, xmlScanner: s, merges: merges}).records(yield)
		})
	}
}

func (r *sheetReader) records(yield func(record) bool) error {
	var row record
	// Shared text counts at each use: one long value in every cell is a bomb too.
	room := r.limits.Unpacked
	for r.next() {
		if r.opening("mergeCell") {
			if err := r.noteMerge(r.attr("ref")); err != nil {
				return err
			}
		}
		if !r.opening("row") {
			continue
		}
		number := index(r.attr("r"))
		if number < 0 {
			number = row.number + 1
		}
		if number <= row.number {
			return errBrokenWorkbook
		}
		row = record{number, row.cells[:0]}
		if err := r.readRow(&row); err != nil || r.err != nil {
			return err
		}
		if room -= row.size(); room < 0 {
			return r.limits.errUnpacked()
		}
		if len(row.cells) > 0 && !yield(row) {
			break
		}
	}
	return nil
}

func (r *sheetReader) readRow(row *record) error {
	next := 0
	for (!r.closes || string(r.name) != "row") && r.next() {
		if !r.opening("c") {
			continue
		}
		column := columnOf(r.attr("r"), next)
		if column < next {
			return errBrokenWorkbook
		}
		if next = column + 1; r.closes {
			continue
		}
		cell, err := r.readCell()
		if err == nil {
			err = row.add(column, cell, r.limits)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// columnOf reads the letters of a reference such as B7, which a cell may omit.
func columnOf(reference []byte, otherwise int) int {
	column := 0
	for _, b := range reference[:min(len(reference), 4)] {
		if b < 'A' || b > 'Z' {
			break
		}
		column = column*26 + int(b-'A') + 1
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}

func (r *sheetReader) readCell() (Cell, error) {
	r.kind, r.raw = append(r.kind[:0], r.attr("t")...), r.raw[:0]
	style := max(index(r.attr("s")), 0)
	formula, stored := false, false
	for r.next() && string(r.name) != "c" {
		switch string(r.name) {
		case "f":
			formula = true
		case "is":
			r.raw, stored = appendRuns(r.raw[:0], r.xmlScanner, "is"), true
		case "v":
			if stored = true; !r.opens {
				r.raw = append(r.raw[:0], r.text...)
			}
		}
	}
	var format numberFormat
	if style < len(r.styles) {
		format = r.styles[style]
	}
	value := bytes.TrimSpace(r.raw)
	switch kind := string(r.kind); {
	case stored && (kind == "str" || kind == "inlineStr"):
		return Cell{Text: cellText(r.raw), display: format.text}, nil
	case len(value) == 0 && formula:
		return Cell{Text: notCalculated, Kind: KindError}, nil
	case len(value) == 0:
		return Cell{}, nil
	case kind == "s":
		text, ok := r.shared.at(index(value))
		if !ok {
			return Cell{}, errBrokenWorkbook
		}
		return Cell{Text: text, display: format.text}, nil
	case kind == "b" && isTrue(value):
		return Cell{Text: "TRUE", Kind: KindBool}, nil
	case kind == "b":
		return Cell{Text: "FALSE", Kind: KindBool}, nil
	case kind == "e":
		return Cell{Text: cellText(value), Kind: KindError}, nil
	case kind == "d":
		return Cell{Text: strings.TrimSuffix(cellText(value), "T00:00:00"), Kind: KindDate}, nil
	}
	return r.numberCell(unescapeXML(value), format), nil
}

package tabular

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"assettracker/internal/platform/apperr"
)

// Kind is the type that the file gave a cell. CSV has only text and errors.
type Kind uint8

// The kinds of cell.
const (
	KindText   Kind = iota
	KindNumber      // Text has plain digits and a decimal point, never an exponent
	KindDate        // Text is an ISO 8601 date, time of day, or both
	KindBool        // Text is TRUE or FALSE
	KindError       // a failed formula, such as #REF!
)

// Cell is one cleaned value: trimmed, composed (NFC) and free of the formula
// guard. The zero Cell is blank.
type Cell struct {
	Text string
	Kind Kind
	// rounded marks a value that a spreadsheet may have changed: a number that has
	// lost digits or, in CSV, what isMangled finds.
	rounded bool
	column  int32
	// display is nil for a cell that shows just its Text.
	display *display
}

// shown is the text that a spreadsheet shows, and false if its format is not understood.
func (c Cell) shown() (string, bool) {
	if c.display == nil {
		return c.Text, true
	}
	return c.display.show(c)
}

// Damaged reports whether the cell cannot be trusted as an identifier, because
// a spreadsheet took it for a number or a date. XLSX text is never damaged.
func (c Cell) Damaged() bool { return c.rounded || c.Kind == KindDate }

// record is a row of the file. It holds only the cells that are not blank, so
// that a sparse sheet costs no more than its content.
type record struct {
	number int
	cells  []Cell
}

// source calls yield for each record that is not blank, from the top, until it
// returns false. The cells are valid only during the call.
type source func(yield func(record) bool) error

func (r *record) add(column int, cell Cell, limits Limits) error {
	switch {
	case cell.Text == "":
		return nil
	case column >= limits.Columns:
		return apperr.New(apperr.TooLarge, "Row %d has more than %d columns, which is the limit.", r.number, limits.Columns)
	case len(cell.Text) > limits.CellLength && utf8.RuneCountInString(cell.Text) > limits.CellLength:
		return apperr.New(apperr.TooLarge, "Row %d, column %s is longer than %d characters, which is the limit for a cell.",
			r.number, columnLetters(column), limits.CellLength)
	}
	cell.column = int32(column)
	r.cells = append(r.cells, cell)
	return nil
}

func (r *record) size() (bytes int) {
	for _, cell := range r.cells {
		bytes += len(cell.Text)
	}
	return bytes
}

// at gives a column's cell, which may be blank.
func (r *record) at(column int32) Cell {
	if i, ok := findCell(r.cells, column); ok {
		return r.cells[i]
	}
	return Cell{}
}

// findCell gives the place that a column has, or would have, among a row's cells.
func findCell(cells []Cell, column int32) (int, bool) {
	return slices.BinarySearchFunc(cells, column, func(c Cell, column int32) int { return cmp.Compare(c.column, column) })
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

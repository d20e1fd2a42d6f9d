package tabular

import (
	"fmt"
	"strings"

	"assettracker/internal/platform/apperr"
)

// Row is one row of a Table. Its typed readers give nil for a blank cell or an
// absent column, and a BadInput error on the column's key for a bad one.
type Row struct {
	// Number is the row's number as a spreadsheet shows it.
	Number int
	cells  []Cell
	table  *Table
}

// Cell returns the cell of a column, blank if the file has no such column.
func (r Row) Cell(key Key) Cell {
	header, ok := r.table.columns[key]
	if !ok {
		return Cell{}
	}
	i, ok := findCell(r.cells, header.column)
	if !ok {
		return Cell{}
	}
	return r.cells[i]
}

// Text is the cleaned text of a column. In a column that Holds text it is what
// the cell shows, such as PAL-00042 for 42 under the format "PAL-"00000.
func (r Row) Text(key Key) string {
	cell := r.Cell(key)
	if cell.display == nil || r.table.typed[cell.column] {
		return cell.Text
	}
	text, _ := cell.shown()
	return text
}

// Problem says why the row must fail whatever its values mean, or is nil: more
// cells than the header or, in a column that is read, a NUL, a failed formula or
// text under a format that is not understood.
func (r Row) Problem() error {
	for _, cell := range r.cells {
		column := int(cell.column)
		switch {
		case column >= len(r.table.read):
			return apperr.New(apperr.BadInput, "The row has more cells than the header: column %s holds %s. Give that column a header, or put quotes around text that contains the separator.",
				columnLetters(column), Quote(cell.Text))
		case !r.table.read[column]:
		case cell.Kind == KindError && cell.Text == notCalculated:
			return apperr.New(apperr.BadInput, "Column %s holds a formula with no saved result. Open the file in a spreadsheet and save it again.", columnLetters(column))
		case cell.Kind == KindError:
			return apperr.New(apperr.BadInput, "Column %s holds the spreadsheet error %s. Mend the formula, or type the value.", columnLetters(column), Quote(cell.Text))
		case strings.IndexByte(cell.Text, 0) >= 0:
			return apperr.New(apperr.BadInput, "Column %s holds a NUL character, which cannot be stored. Type the value again.", columnLetters(column))
		case cell.display != nil && !r.table.typed[column]:
			if _, ok := cell.shown(); !ok {
				return apperr.New(apperr.BadInput, "Column %s has a number format that cannot be read as text, such as a fraction. Format the column as text and enter the value again.", columnLetters(column))
			}
		}
	}
	return nil
}

// Messages lists the row's Problem and each of errs that is not nil. It is nil
// for a good row. Pass only errors that a user may read.
func (r Row) Messages(errs ...error) (messages []string) {
	if err := r.Problem(); err != nil {
		messages = append(messages, err.Error())
	}
	for _, err := range errs {
		if err != nil {
			messages = append(messages, err.Error())
		}
	}
	return messages
}

// Identifier reads a label, code or serial number, and fails if a spreadsheet
// has damaged it. The text comes back either way, to name the row by.
func (r Row) Identifier(key Key) (string, error) {
	const advice = "Format the column as text and enter the value again."
	const vouch = "If it is right as it is, put an apostrophe before it."
	text := r.Text(key)
	switch cell := r.Cell(key); {
	case !cell.Damaged():
		return text, nil
	case cell.Kind == KindDate:
		return text, r.Invalid(key, "has been turned into a date by a spreadsheet. %s", advice)
	case cell.Kind == KindNumber:
		return text, r.Invalid(key, "is stored as a number that a spreadsheet has rounded or put in scientific notation, so digits may be lost. %s", advice)
	case isScientific(cell.Text):
		return text, r.Invalid(key, "has been turned into scientific notation by a spreadsheet, so digits may be lost. %s %s", advice, vouch)
	default:
		return text, r.Invalid(key, "looks like a value that a spreadsheet has taken for a date. %s %s", advice, vouch)
	}
}

// Bool reads true or false, yes or no, y or n, t or f, on or off, and 1 or 0.
func (r Row) Bool(key Key) (*bool, error) {
	switch FoldCase(r.Cell(key).Text) {
	case "":
		return nil, nil
	case "true", "yes", "y", "t", "on", "1":
		return new(true), nil
	case "false", "no", "n", "f", "off", "0":
		return new(false), nil
	}
	return nil, r.Invalid(key, "is neither yes nor no. Write true or false.")
}

// Invalid makes a sentence whose subject is the header and the cell's text.
func (r Row) Invalid(key Key, format string, args ...any) error {
	return apperr.Invalid(string(key), "%s %s %s", r.table.columns[key].Text, Quote(r.Text(key)), fmt.Sprintf(format, args...))
}

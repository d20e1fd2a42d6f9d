package tabular

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"time"
)

// MessagesHeader heads the column that WriteFailures adds. Open passes over it.
const MessagesHeader = "Import Errors"

// Failure is a row that was not imported, with the reasons.
type Failure struct {
	Row      Row
	Messages []string
}

func isMessagesHeader(cell Cell) bool { return strings.EqualFold(cell.Text, MessagesHeader) }

// WriteFailures writes the failed rows under their original header, with their
// messages in a further column. The file has the table's own Format and dialect,
// so cells keep their types: a mended row imports, and a damaged cell fails again.
func (t *Table) WriteFailures(out io.Writer, failures iter.Seq[Failure]) error {
	headers := make([]string, len(t.read))
	width, messagesAt := len(headers), len(headers)
	for _, cell := range t.header.cells {
		if headers[cell.column] = cell.Text; isMessagesHeader(cell) && !t.read[cell.column] {
			messagesAt = int(cell.column)
		}
	}
	if messagesAt == width {
		headers = append(headers, MessagesHeader)
	}
	w := newWriter(out, t.format, t.dialect)
	if err := w.Sheet(cmp.Or(t.sheet, "Failed rows"), headers...); err != nil {
		return err
	}
	var values []Value
	for failure := range failures {
		values = slices.Grow(values[:0], len(headers))[:len(headers)]
		clear(values)
		for _, cell := range failure.Row.cells {
			if int(cell.column) < width {
				values[cell.column] = t.copyOf(cell)
			} else { // past the header, where it fails again
				values = append(values, cell.value())
			}
		}
		for _, column := range t.declared {
			if value, ok := failure.Row.settled(column); ok {
				values[t.columns[column.Key].column] = value
			}
		}
		values[messagesAt] = Text(fmt.Sprintf("Row %d: %.8000s", failure.Row.Number, strings.Join(failure.Messages, " ")))
		if err := w.Row(values...); err != nil {
			return err
		}
	}
	return w.Close()
}

// settled respells a date or number that has two readings by itself. Away from
// the rows that proved one, it would be refused or read the other way.
func (r Row) settled(column Column) (Value, bool) {
	t, cell := r.table, r.Cell(column.Key)
	switch {
	case cell.Kind != KindText:
	case column.Holds == KindDate && t.stated.date == 0:
		if _, plain := t.dateReadings(cell.Text).agreed(anyChoice); !plain {
			day, _ := r.Date(column.Key) // what cannot be read stays as it was typed
			return Optional(day, Date), day != nil
		}
	case column.Holds == KindNumber && t.stated.number == 0:
		if _, plain := numberReadings(cell.Text).agreed(anyChoice); !plain {
			number, _ := r.Decimal(column.Key)
			if number != nil && number.Exponent() < 0 && strings.Contains(cell.Text, ",") {
				// A spreadsheet with decimal commas would take a point for a group mark.
				return Text(strings.Replace(number.StringFixed(4), ".", ",", 1)), true
			}
			return Optional(number, Decimal), number != nil
		}
	}
	return Value{}, false
}

// copyOf is a cell as a file without its number format must hold it: as the text
// that it shows, unless that may drop digits from what is not read as text.
func (t *Table) copyOf(cell Cell) Value {
	fractional := cell.Kind == KindNumber && strings.Contains(cell.Text, ".")
	if cell.rounded || t.typed[cell.column] || fractional && !t.read[cell.column] {
		return cell.value()
	}
	if shown, _ := cell.shown(); shown != cell.Text {
		return Text(shown)
	}
	return cell.value()
}

// value is the cell as it must be written to read back the same.
func (c Cell) value() Value {
	switch {
	case c.rounded:
		return Value{kind: roundedValue, text: c.Text}
	case c.Kind == KindError:
		return Value{kind: errorValue, text: c.Text}
	case c.Kind == KindBool:
		return Bool(c.Text == "TRUE")
	case c.Kind == KindNumber:
		return Value{kind: digitsValue, text: c.Text}
	case c.Kind == KindDate:
		if moment, err := time.Parse(time.DateOnly, c.Text); err == nil {
			return Date(moment)
		}
		if moment, err := time.Parse(time.RFC3339, c.Text); err == nil {
			return Time(moment)
		}
		if moment, err := time.Parse("2006-01-02T15:04:05", c.Text); err == nil {
			return Value{kind: localTimeValue, n: moment.Unix()}
		}
		if moment, err := time.Parse(time.TimeOnly, c.Text); err == nil {
			return Value{kind: clockValue, n: int64(moment.Hour()*3600 + moment.Minute()*60 + moment.Second())}
		}
	}
	return Text(c.Text)
}

package tabular

import (
	"fmt"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
)

// Mapping sends a column of the file to a Column, or to Ignore.
type Mapping struct {
	Header string
	// Position, if not nil, picks one column whatever its header, and wins over a
	// mapping by header. Column A is 1. A Header beside it must be that column's.
	Position *int
	Column   Key
}

// placement is a mapping by position, checked.
type placement struct {
	key    Key
	header string
}

func (entry Mapping) subject() string {
	if entry.Position != nil {
		return fmt.Sprintf("Position %d", *entry.Position)
	}
	return "The header " + Quote(entry.Header)
}

func (m *matcher) addMapping(entry Mapping, targets *Names[Key], limits Limits) error {
	found := targets.Find(string(entry.Column))
	if len(found) == 0 {
		return apperr.Invalid("columns", "%s is mapped to %s, which is not a column.%s",
			entry.subject(), Quote(string(entry.Column)), targets.Hint(string(entry.Column)))
	}
	key, header := found[0], check.Clean(entry.Header)
	var earlier Key
	switch position := entry.Position; {
	case position == nil:
		earlier = m.mapped[headerKey(header)]
		m.mapped[headerKey(header)], m.keys[headerKey(header)] = key, key
	case *position < 1 || *position > limits.Columns:
		return apperr.Invalid("columns", "A position in the `columns` option must be from 1 to %d.", limits.Columns)
	default:
		column := int32(*position - 1)
		earlier = m.placed[column].key
		m.placed[column] = placement{key, header}
		m.claimed[key] = true
	}
	if earlier != "" && earlier != key {
		return apperr.Invalid("columns", "%s is mapped to two columns. Keep one.", entry.subject())
	}
	return nil
}

// keyOf gives the column that a header cell stands for. One that is mapped by
// position puts out of play the others that merely have its name.
func (m *matcher) keyOf(cell Cell) (Key, bool) {
	if p, ok := m.placed[cell.column]; ok {
		return p.key, p.key != Ignore
	}
	key, ok := m.key(cell.Text)
	return key, ok && (!m.claimed[key] || m.mapped[headerKey(cell.Text)] == key)
}

// fits reports whether a cell has the header that the mapping expects, if any.
func (p placement) fits(cell Cell) bool {
	return p.header == "" || headerKey(p.header) == headerKey(cell.Text)
}

// place gives the layout the columns that only a position names, and refuses a
// position whose header is not the expected one.
func (m *matcher) place(l *layout) error {
	for column := range int32(len(l.read)) {
		p, ok := m.placed[column]
		if !ok {
			continue
		}
		cell := l.header.at(column)
		if !p.fits(cell) {
			return apperr.Invalid("columns", "Position %d (column %s) of row %d has the header %s, not %s.",
				column+1, columnLetters(int(column)), l.header.number, Quote(cell.Text), Quote(p.header))
		}
		if cell.Text == "" && p.key != Ignore {
			if err := l.add(p.key, Cell{Text: "Column " + columnLetters(int(column)), column: column}); err != nil {
				return err
			}
		}
	}
	return nil
}

func errRepeated(key Key, first, second Cell) error {
	return apperr.New(apperr.BadInput, "The headers %s (column %s) and %s (column %s) both stand for %s. Remove or rename one, or ignore it by its position: "+
		"for the second, give {position: %[6]d, column: \"ignore\"} in the `columns` option, or --column-at %[6]d=ignore on the command line.",
		Quote(first.Text), columnLetters(int(first.column)), Quote(second.Text), columnLetters(int(second.column)), key, second.column+1)
}

func errEmptyPosition(column int) error {
	return apperr.Invalid("columns", "Position %d (column %s) has no header and no values, but the `columns` option maps it. Column A is position 1.",
		column+1, columnLetters(column))
}

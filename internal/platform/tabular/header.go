package tabular

import (
	"slices"
	"strings"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
)

// headerSearchRows is how many rows that are not blank may hold the header.
const headerSearchRows = 50

// matcher knows which header stands for which column.
type matcher struct {
	columns []Column
	mapping []Mapping
	// keys has every header that is known, and mapped those of them that a mapping names.
	keys, mapped map[string]Key
	// placed has the mappings by position, and claimed the columns that they fill.
	placed  map[int32]placement
	claimed map[Key]bool
}

// candidate is a row that may be the header.
type candidate struct {
	record
	matches  int
	complete bool
}

// layout is what the header says about the rows below it.
type layout struct {
	header  record
	columns map[Key]Cell // the header cell of each column that is read
	read    []bool       // by position, up to the last header or mapped position
	typed   []bool       // by position: it is read as a value, not as text
	ignored []string
}

// headerKey also drops the marks that forms put after a header.
func headerKey(header string) string {
	if key := Fold(strings.TrimRight(header, "*: ")); key != "" {
		return key
	}
	return header
}

func newMatcher(columns []Column, mapping []Mapping, limits Limits) (*matcher, error) {
	m := &matcher{columns: columns, mapping: mapping, keys: map[string]Key{}, mapped: map[string]Key{}, placed: map[int32]placement{}, claimed: map[Key]bool{}}
	var targets Names[Key]
	for _, column := range columns {
		names := append([]string{string(column.Key)}, column.Aliases...)
		targets.Add(column.Key, names...)
		for _, name := range names {
			m.keys[headerKey(name)] = column.Key
		}
	}
	targets.Add(Ignore, string(Ignore))
	for _, entry := range mapping {
		if err := m.addMapping(entry, &targets, limits); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *matcher) key(header string) (Key, bool) {
	if len(header) > 1024 { // prose, and not worth folding
		return "", false
	}
	key, ok := m.keys[headerKey(header)]
	return key, ok && key != Ignore
}

func (c candidate) beats(other candidate) bool {
	if c.complete != other.complete {
		return c.complete
	}
	return c.matches > other.matches
}

// search returns the row that looks most like the header, even with an error.
// One matching word may be a title, so only two or more end the search.
func (m *matcher) search(rows source) (candidate, error) {
	var best candidate
	seen := 0
	err := rows(func(row record) bool {
		next := m.judge(row)
		if seen++; seen == 1 || next.beats(best) {
			best = next
			best.cells = slices.Clone(row.cells)
		}
		return seen < headerSearchRows && (!best.complete || best.matches < min(2, len(m.columns)))
	})
	return best, err
}

// judge scores a row as the header. A position fits any row, so there the first
// that has several cells and lacks no required column is enough to end the search.
func (m *matcher) judge(row record) candidate {
	found := map[Key]Cell{}
	for _, cell := range row.cells {
		if key, ok := m.key(cell.Text); ok {
			found[key] = cell
		}
	}
	matches := len(found)
	for column, p := range m.placed {
		cell := row.at(column)
		if p.key == Ignore || !p.fits(cell) {
			continue
		}
		found[p.key] = cell
		if last := len(row.cells) - 1; last > 0 && row.cells[last].column >= column {
			matches += 2
		}
	}
	return candidate{row, matches, len(found) > 0 && m.missing(found) == nil}
}

func (m *matcher) missing(found map[Key]Cell) (keys []Key) {
	for _, column := range m.columns {
		if _, ok := found[column.Key]; column.Required && !ok {
			keys = append(keys, column.Key)
		}
	}
	return keys
}

func (m *matcher) layout(header record) (layout, error) {
	if len(header.cells) == 0 {
		return layout{}, apperr.New(apperr.BadInput, "The file is empty. It needs a header row and the rows below it.")
	}
	width := header.cells[len(header.cells)-1].column + 1
	for column := range m.placed {
		width = max(width, column+1)
	}
	l := layout{header: header, columns: map[Key]Cell{}, read: make([]bool, width), typed: make([]bool, width)}
	for _, cell := range header.cells {
		key, ok := m.keyOf(cell)
		if !ok {
			if !isMessagesHeader(cell) {
				l.ignored = append(l.ignored, cell.Text)
			}
			continue
		}
		if err := l.add(key, cell); err != nil {
			return layout{}, err
		}
	}
	if err := m.place(&l); err != nil {
		return layout{}, err
	}
	for _, column := range m.columns {
		if cell, ok := l.columns[column.Key]; ok {
			l.typed[cell.column] = column.Holds != KindText
		}
	}
	return l, m.check(l)
}

func (l *layout) add(key Key, header Cell) error {
	if first, taken := l.columns[key]; taken {
		return errRepeated(key, first, header)
	}
	l.columns[key], l.read[header.column] = header, true
	return nil
}

// check refuses a header that lacks a column which is required or mapped.
func (m *matcher) check(l layout) error {
	var spare Names[string]
	var texts []string
	present := map[string]bool{}
	for _, cell := range l.header.cells {
		texts, present[headerKey(cell.Text)] = append(texts, cell.Text), true
	}
	for _, header := range l.ignored {
		spare.Add(header, header)
	}
	for _, entry := range m.mapping {
		if header := headerKey(check.Clean(entry.Header)); entry.Position == nil && !present[header] && m.keys[header] != Ignore {
			return apperr.Invalid("columns", "The `columns` option maps the header %s, which the file does not have.%s", Quote(entry.Header), spare.Hint(entry.Header))
		}
	}
	const advice = "Row %d has %s. Rename a header, or map it with the `columns` option."
	if missing := m.missing(l.columns); missing != nil {
		hint := ""
		if near := spare.Nearest(string(missing[0])); near != "" {
			hint = " Is " + Quote(near) + " meant to be " + string(missing[0]) + "?"
		}
		return apperr.New(apperr.BadInput, "A required column is missing from the header: %s.%s "+advice, quoteAll(missing), hint, l.header.number, quoteAll(texts))
	}
	if len(l.columns) == 0 {
		return apperr.New(apperr.BadInput, "No header of the file is a known column. "+advice, l.header.number, quoteAll(texts))
	}
	return nil
}

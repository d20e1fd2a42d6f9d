package tabular

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"sync"
	"time"

	"assettracker/internal/platform/apperr"
)

// Table is an opened file. It holds the file, not its rows, and may be read any
// number of times, also concurrently.
type Table struct {
	layout
	format        Format
	sheet         string
	otherSheets   []string
	dialect       dialect
	source        source
	count         int
	stated, usual conventions
	location      *time.Location
	// A proof costs a pass over the file, so it waits for an ambiguous cell.
	provenDates, provenNumbers map[Key]func() choices
	declared                   []Column
}

// Open reads a CSV or XLSX file, finds its header and checks it to the end.
// Whatever refuses the file as a whole is reported here.
func Open(file io.Reader, columns []Column, options Options) (*Table, error) {
	limits := options.Limits.withDefaults()
	t := &Table{declared: columns, location: cmp.Or(options.Location, time.UTC)}
	var err error
	if t.stated, err = options.Stated.conventions(); err != nil {
		return nil, err
	}
	if t.usual, err = options.Usual.conventions(); err != nil {
		return nil, err
	}
	headers, err := newMatcher(columns, options.Mapping, limits)
	if err != nil {
		return nil, err
	}
	var merges []merge
	header, firstPass, err := t.load(file, headers, options, limits, &merges)
	if err != nil {
		return nil, err
	}
	if t.layout, err = headers.layout(header.record); err != nil {
		return nil, err
	}
	if err := t.survey(firstPass, limits); err != nil {
		return nil, err
	}
	if err := t.unmerge(merges, limits); err != nil {
		return nil, err
	}
	t.provenDates, t.provenNumbers = map[Key]func() choices{}, map[Key]func() choices{}
	for key := range t.columns {
		t.provenDates[key] = sync.OnceValue(func() choices { return prove(t, key, t.dateReadings) })
		t.provenNumbers[key] = sync.OnceValue(func() choices { return prove(t, key, numberReadings) })
	}
	return t, nil
}

// load also gives the source for the first pass, which fills merges.
func (t *Table) load(file io.Reader, headers *matcher, options Options, limits Limits, merges *[]merge) (header candidate, firstPass source, err error) {
	stated, err := findCharset(options.Encoding)
	if err != nil {
		return header, nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, int64(limits.Bytes)+1))
	if err != nil {
		return header, nil, fmt.Errorf("read table: %w", err)
	}
	if len(data) > limits.Bytes {
		return header, nil, apperr.New(apperr.TooLarge, "The file is larger than %s, which is the limit. Split it into smaller files.", size(limits.Bytes))
	}
	if t.format, err = sniff(data); err != nil {
		return header, nil, err
	}
	if t.format == CSV {
		text, header, err := openCSV(data, stated, headers, limits)
		t.source, t.dialect = text.records, dialectOf(data, text.separator)
		return header, t.source, err
	}
	book, err := openWorkbook(data, limits)
	if err != nil {
		return header, nil, err
	}
	chosen, others, err := book.choose(options.Sheet, headers)
	t.sheet, t.otherSheets, t.source = chosen.name, others, book.source(chosen.sheet, nil)
	return chosen.header, book.source(chosen.sheet, merges), err
}

// survey counts the rows, and finds values in columns that have no header.
func (t *Table) survey(rows source, limits Limits) error {
	named := make([]bool, len(t.read))
	for _, cell := range t.header.cells {
		named[cell.column] = true
	}
	err := rows(func(row record) bool {
		if !t.isData(row) {
			return true
		}
		for _, cell := range row.cells {
			if column := int(cell.column); column < len(named) && !named[column] {
				named[column] = true
				if !t.read[column] {
					t.ignored = append(t.ignored, "(column "+columnLetters(column)+")")
				}
			}
		}
		t.count++
		return t.count <= limits.Rows
	})
	if t.count > limits.Rows {
		return apperr.New(apperr.TooLarge, "The file has more than %d rows, which is the limit. Split it into smaller files.", limits.Rows)
	}
	for column, read := range t.read {
		if read && !named[column] && err == nil {
			return errEmptyPosition(column)
		}
	}
	return err
}

// isData leaves out the header, what is above it, and its repeats in files that
// were joined or printed by the page. One word is too little to tell a repeat by.
func (l *layout) isData(row record) bool {
	return row.number > l.header.number && (len(row.cells) < 2 || !slices.Equal(row.cells, l.header.cells))
}

// Rows yields the rows below the header that are not blank. They may be kept.
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		// Open has read these same bytes to the end, so this cannot fail.
		_ = t.source(func(row record) bool {
			return !t.isData(row) || yield(Row{Number: row.number, cells: slices.Clone(row.cells), table: t})
		})
	}
}

// Len is the number of rows that Rows yields.
func (t *Table) Len() int { return t.count }

// Has reports whether the file has a column.
func (t *Table) Has(key Key) bool {
	_, ok := t.columns[key]
	return ok
}

// Ignored lists the headers that are not read, as the file spells them. A column
// with values but no header is listed as "(column A)".
func (t *Table) Ignored() []string { return append([]string{}, t.ignored...) }

// OtherSheets names the sheets that could have been read too, if Options named none.
func (t *Table) OtherSheets() []string { return append([]string{}, t.otherSheets...) }

// Format is what the file turned out to be.
func (t *Table) Format() Format { return t.format }

// Sheet is the name of the sheet that is read, or "" for CSV.
func (t *Table) Sheet() string { return t.sheet }

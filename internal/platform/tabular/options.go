package tabular

import (
	"cmp"
	"time"

	"assettracker/internal/platform/apperr"
)

// Format is a kind of table file. Its value is the usual file extension.
type Format string

// The formats that are read and written.
const (
	CSV  Format = "csv"
	XLSX Format = "xlsx"
)

// ContentType is the media type of a written file.
func (f Format) ContentType() string {
	if f == XLSX {
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	return "text/csv; charset=utf-8"
}

// Key is the canonical name of a column, such as label_id.
type Key string

// Ignore is the Mapping target for a header that must not be read.
const Ignore Key = "ignore"

// Column is a column that the caller can read. A header matches it when it
// folds like the key or like an alias.
type Column struct {
	Key     Key
	Aliases []string
	// Required refuses a file without this header. Its cells may still be blank.
	Required bool
	// Holds is the kind of a column that is not read as text. Number formats then
	// play no part, and failed rows keep the meaning that their file gave them.
	Holds Kind
}

// Options say how to read one file. The zero value reads any unambiguous file.
type Options struct {
	// Encoding, such as windows-1252, reads text that is not UTF-8 and has no
	// byte-order mark. It is therefore safe to pass an organization's default.
	Encoding string
	// Sheet names the XLSX sheet. The default is the first visible one that has
	// the required headers.
	Sheet   string
	Mapping []Mapping
	// Stated is what this import says of its file. A cell that disagrees fails.
	Stated Notation
	// Usual is the organization's habit. It decides what a column leaves open.
	Usual Notation
	// Location is the zone of times that name none. The default is UTC.
	Location *time.Location
	Limits   Limits
}

// Limits bound the work that one file can cause. Zero means the default.
type Limits struct {
	Rows       int // data rows; 100,000
	Columns    int // 1,000
	Bytes      int // the file as sent; 32 MB
	Unpacked   int // the contents of an XLSX file; 256 MB
	CellLength int // characters; 32,767, as in Excel
}

const (
	megabyte        = 1 << 20
	excelCellLength = 32_767
	excelRows       = 1 << 20
)

func (l Limits) withDefaults() Limits {
	return Limits{
		Rows:       cmp.Or(l.Rows, 100_000),
		Columns:    cmp.Or(l.Columns, 1_000),
		Bytes:      cmp.Or(l.Bytes, 32*megabyte),
		Unpacked:   cmp.Or(l.Unpacked, 256*megabyte),
		CellLength: cmp.Or(l.CellLength, excelCellLength),
	}
}

// tags bounds time, which goes by tags and not by bytes. Real sheets take about
// ten bytes a tag.
func (l Limits) tags() int { return l.Unpacked / 10 }

func (l Limits) errUnpacked() error {
	return apperr.New(apperr.TooLarge, "The workbook is too large once unpacked: the limit is %s. Split it, or save the sheet as CSV.", size(l.Unpacked))
}

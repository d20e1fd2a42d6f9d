package cli

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// columnMapping is the API's ColumnMapping.
type columnMapping struct {
	Header   *string `json:"header,omitempty"`
	Position int     `json:"position,omitempty"`
	Column   string  `json:"column"`
}

// UnmarshalText cuts at the last "=", since only a header can hold one.
func (m *columnMapping) UnmarshalText(text []byte) error {
	cut := strings.LastIndexByte(string(text), '=')
	if cut < 0 {
		return fmt.Errorf("%q is not HEADER=COLUMN", text)
	}
	m.Header, m.Column = new(string(text[:cut])), string(text[cut+1:])
	return nil
}

// positionMapping has a flag of its own, since a header may be a number or a letter.
type positionMapping columnMapping

var positionFlag = regexp.MustCompile(`^(?:([1-9]\d{0,4})|([A-Za-z]{1,3}))=(.+)$`)

// UnmarshalText reads 4=status or D=status.
func (m *positionMapping) UnmarshalText(text []byte) error {
	match := positionFlag.FindStringSubmatch(string(text))
	if match == nil {
		return fmt.Errorf("%q is not POSITION=COLUMN, such as 4=status or D=status", text)
	}
	m.Position, _ = strconv.Atoi(match[1]) // 0 if it is given in letters
	for _, letter := range strings.ToUpper(match[2]) {
		m.Position = m.Position*26 + int(letter-'A') + 1
	}
	m.Column = match[3]
	return nil
}

// AfterApply joins the two flags into the API's one list. kong calls it.
func (f *sheetFlags) AfterApply() error {
	for _, m := range f.ColumnsAt {
		f.Columns = append(f.Columns, columnMapping(m))
	}
	f.ColumnsAt = nil
	return nil
}

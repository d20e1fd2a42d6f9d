package tabular

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/apperr"
)

func TestHeadersCanBeMappedOrIgnored(t *testing.T) {
	t.Parallel()
	table, rows := open(t, ",Asset Tag,A,Colour\n0,1,2,red\n", ab, Options{Mapping: []Mapping{{Header: "asset tag", Column: "a"}, {Header: "a", Column: Ignore}, {Header: "Absent", Column: Ignore}}})
	assert.Equal(t, [][]string{{"1", ""}}, texts(rows, ab))
	assert.Equal(t, []string{"A", "Colour", "(column A)"}, table.Ignored())
	assert.True(t, table.Has("a"))
	assert.False(t, table.Has("b"))
}

func TestADoubtfulHeaderRefusesTheFile(t *testing.T) {
	t.Parallel()
	refused(t, "a,b,A\n", Options{}, apperr.BadInput, "column A", "column C")
	refused(t, "b;c\n1;2\n", Options{}, apperr.BadInput, `missing from the header: "a"`, `"b", "c"`)
	refused(t, "x;y\n", Options{}, apperr.BadInput, `"x", "y"`)
	refused(t, " \n,,\n", Options{}, apperr.BadInput, "empty")
	refused(t, "a,x\n", Options{Mapping: []Mapping{{Header: "x", Column: "ignor"}}}, apperr.BadInput, `Did you mean "ignore"?`)
	refused(t, "a,Colour\n", Options{Mapping: []Mapping{{Header: "Color", Column: "b"}}}, apperr.BadInput, `Did you mean "Colour"?`)
	refused(t, "a,x\n", Options{Mapping: []Mapping{{Header: "x", Column: "a"}, {Header: "X", Column: "b"}}}, apperr.BadInput, "two columns")
	_, err := Open(strings.NewReader("Lable ID,Type\n"), assetColumns, Options{})
	assert.ErrorContains(t, err, `Is "Lable ID" meant to be label_id?`)
}

func TestOtherFormatsAreNamed(t *testing.T) {
	t.Parallel()
	for what, file := range map[string]string{
		".xls":    "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"PDF":     "%PDF-1.7",
		"HTML":    "\ufeff<html><table>",
		"JSON":    `[{"a": 1}]`,
		".ods":    zipped(t, fixedPart{"mimetype", "application/vnd.oasis.opendocument.spreadsheet"}),
		".xlsb":   zipped(t, fixedPart{"xl/workbook.bin", ""}),
		"ZIP":     zipped(t, fixedPart{"assets.csv", "a,b"}),
		"damaged": rawWorkbook(t, "", "")[:200],
	} {
		refused(t, file, Options{}, apperr.BadInput, what, "XLSX")
	}
}

func TestAFilePastALimitIsRefusedWhole(t *testing.T) {
	t.Parallel()
	limited := Options{Limits: Limits{Rows: 2, Columns: 3, CellLength: 4}}
	for _, format := range []Format{CSV, XLSX} {
		headers, full := []string{"a", "b"}, []Value{Text("éééé")}
		open(t, write(t, format, headers, full, nil, full), ab, limited)
		refused(t, write(t, format, headers, full, full, full), limited, apperr.TooLarge, "2 rows")
		refused(t, write(t, format, headers, []Value{{}, Text("12345")}), limited, apperr.TooLarge, "Row 2, column B")
		refused(t, write(t, format, headers, []Value{3: Text("x")}), limited, apperr.TooLarge, "3 columns")
		refused(t, write(t, format, headers, full), Options{Limits: Limits{Bytes: 8}}, apperr.TooLarge, "8 bytes")
	}
}

func TestBombsAreRefused(t *testing.T) {
	t.Parallel()
	small := Options{Limits: Limits{Unpacked: megabyte}}
	refused(t, rawWorkbook(t, strings.Repeat("<a/>", 200_000), ""), small, apperr.TooLarge, "unpacked")
	refused(t, rawWorkbook(t, strings.Repeat("<row/>", 200_000), ""), small, apperr.TooLarge, "unpacked")
	refused(t, rawWorkbook(t, strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 50), "<si><t>"+strings.Repeat("x", 30_000)+"</t></si>"), small, apperr.TooLarge, "unpacked")
	refused(t, rawWorkbook(t, "<row><c><v>"+strings.Repeat("1", megabyte)+"</v></c></row>", ""), Options{}, apperr.TooLarge, "limit for a cell")
	refused(t, "PK\x03\x04"+strings.Repeat("PK\x01\x02", mostParts+1), Options{}, apperr.TooLarge, "parts")
}

func TestAnArchiveCannotUnderstateItsSize(t *testing.T) {
	t.Parallel()
	honest := rawWorkbook(t, strings.Repeat("<row/>", 200_000), "")
	archive, err := zip.NewReader(strings.NewReader(honest), int64(len(honest)))
	require.NoError(t, err)
	var out bytes.Buffer
	lying := zip.NewWriter(&out)
	for _, file := range archive.File {
		header := file.FileHeader
		header.UncompressedSize64 = min(header.UncompressedSize64, 50_000)
		to, err := lying.CreateRaw(&header)
		require.NoError(t, err)
		from, err := file.OpenRaw()
		require.NoError(t, err)
		_, err = io.Copy(to, from)
		require.NoError(t, err)
	}
	require.NoError(t, lying.Close())
	refused(t, out.String(), Options{Limits: Limits{Unpacked: megabyte}}, apperr.BadInput, "damaged")
}

func TestFailedRowsFailAgainUntilMended(t *testing.T) {
	t.Parallel()
	failures := func(file string) string {
		table, rows := open(t, file, ab, Options{})
		assert.Equal(t, []string{"Colour"}, table.Ignored())
		var failed []Failure
		for _, row := range rows {
			_, err := row.Identifier("a")
			require.NotNil(t, row.Messages(err))
			failed = append(failed, Failure{row, []string{"Bad."}})
		}
		var out strings.Builder
		require.NoError(t, table.WriteFailures(&out, slices.Values(failed)))
		return out.String()
	}
	file := failures(failures("Title\nA;Colour;B\n3,4E+15;red;=1\n1;;x;y\n#REF!\n"))
	assert.Equal(t, "A;Colour;B;Import Errors\r\n\"3,4E+15\";red;'=1;Row 2: Bad.\r\n1;;x;Row 3: Bad.;y\r\n#REF!;;;Row 4: Bad.\r\n", file)
	_, rows := open(t, strings.Replace(file, "3,4E+15", "34", 1), ab, Options{})
	assert.Equal(t, []string{"34", "=1"}, texts(rows, ab)[0])
	assert.Nil(t, rows[0].Messages())

	book := write(t, XLSX, []string{"a", "Colour", "b"},
		[]Value{{kind: roundedValue, text: "3401234500000010"}, {}, Int(7)},
		[]Value{Date(moment), {}, Time(moment)},
		[]Value{{kind: clockValue, n: 3600}, {}, {kind: localTimeValue, n: moment.Unix()}},
		[]Value{{kind: errorValue, text: "#REF!"}, {}, Bool(true)})
	_, before := open(t, book, ab, Options{})
	_, after := open(t, failures(failures(book)), ab, Options{})
	require.Len(t, after, len(before))
	for i, row := range before {
		assert.Equal(t, []Cell{row.Cell("a"), row.Cell("b")}, []Cell{after[i].Cell("a"), after[i].Cell("b")})
	}
}

func TestFailedRowsOpenInTheSpreadsheetThatSavedTheirFile(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"a,b\nü,1":       "a,b,Import Errors\r\nü,1,Row 2: No.\r\n",
		"\ufeffa,b\nü,1": "\ufeffa,b,Import Errors\r\nü,1,Row 2: No.\r\n",
		"a;b\n\xfc;1":    "\ufeffa;b;Import Errors\r\nü;1;Row 2: No.\r\n",
	} {
		table, rows := open(t, file, ab, Options{Encoding: "windows-1252"})
		var failed strings.Builder
		require.NoError(t, table.WriteFailures(&failed, slices.Values([]Failure{{rows[0], []string{"No."}}})))
		assert.Equal(t, want, failed.String())
	}
}

func TestFailedRowsKeepTheMeaningThatTheirFileProved(t *testing.T) {
	t.Parallel()
	columns := []Column{{Key: "day", Holds: KindDate}, {Key: "price", Holds: KindNumber}}
	habit := Options{Usual: Notation{DMY, Point}}
	table, rows := open(t, "day;price\n03/04/2025;1.234\n03/25/2025;2,5\n;1,234\n", columns, habit)
	var failed strings.Builder
	require.NoError(t, table.WriteFailures(&failed, slices.Values([]Failure{{rows[0], []string{"No."}}, {rows[2], []string{"No."}}})))

	_, again := open(t, failed.String(), columns, habit)
	require.Equal(t, [][]string{{"2025-03-04", "1234"}, {"", "1,2340"}}, texts(again, columns))
}

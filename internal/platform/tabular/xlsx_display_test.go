package tabular

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

var labelAndPrice = []Column{{Key: "label", Required: true}, {Key: "price", Holds: KindNumber}}

// styled makes a sheet with one value, under one style, as both label and price.
func styled(t *testing.T, value any, style excelize.Style) string {
	t.Helper()
	return spreadsheet(t, func(f *excelize.File) {
		id, err := f.NewStyle(&style)
		require.NoError(t, err)
		require.NoError(t, f.SetSheetRow("Sheet1", "A1", &[]string{"label", "price"}))
		require.NoError(t, f.SetSheetRow("Sheet1", "A2", &[]any{value, value}))
		require.NoError(t, f.SetCellStyle("Sheet1", "A2", "B2", id))
	})
}

func assertShows(t *testing.T, file, shown, value, format string) {
	t.Helper()
	table, rows := open(t, file, labelAndPrice, Options{})
	var failed strings.Builder
	require.NoError(t, table.WriteFailures(&failed, slices.Values([]Failure{{Row: rows[0]}})))
	_, again := open(t, failed.String(), labelAndPrice, Options{})

	for _, row := range []Row{rows[0], again[0]} {
		label, labelErr := row.Identifier("label")
		price, priceErr := row.Decimal("price")
		require.Empty(t, row.Messages(labelErr, priceErr), format)
		assert.Equal(t, shown, label, format)
		assert.Equal(t, shown, row.Text("label"), format)
		assert.Equal(t, value, price.String(), format)
	}
}

func TestTextIsWhatTheCellShowsAndANumberIsWhatItHolds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ format, value, shown string }{
		{`"PAL-"00000`, "42", "PAL-00042"},
		{`"PAL-"00000`, "1234567", "PAL-1234567"},
		{`000\-000`, "1234", "001-234"},
		{`000-000`, "12345678", "12345-678"},
		{`000000;@`, "42", "000042"},
		{`000000;@`, "-42", "-000042"},
		{`[$-409]000000`, "42", "000042"},
		{`[Blue]0000`, "7", "0007"},
		{`[Color10]0000`, "7", "0007"},
		{`\P\L\-0000`, "7", "PL-0007"},
		{`"2025_No. #0;(A*)\ "000`, "7", `2025_No. #0;(A*)\ 007`},
		{`"رف "000`, "7", "رف 007"},
		{`"E+"000"Z"`, "700", "E+700Z"},
		{`000\.000\.000\-00`, "1234567890", "012.345.678-90"},
		{`00\/0000`, "12025", "01/2025"},
		{`0000\ 0000\ 0000\ 000`, "340123450000001", "3401 2345 0000 001"},
		{`"A"General`, "12.5", "A12.5"},
		{`General;-General`, "-5", "-5"},
		{`[<=9999999]###\-####;\(###\)\ ###\-####`, "5551234", "555-1234"},
		{`[<=9999999]###\-####;\(###\)\ ###\-####`, "2125551234", "(212) 555-1234"},
		{`[=1]"one";[=2]"two";000`, "2", "two"},
		{`[=1]"one";[=2]"two";000`, "3", "003"},
		{`"IN"0;"OUT"0;"NONE"`, "-3", "OUT3"},
		{`"IN"0;"OUT"0;"NONE"`, "0", "NONE"},
		{`0.00`, "1.1", "1.10"},
		{`0.00`, "1.005", "1.01"},
		{`0.0#`, "2", "2.0"},
		{`#.##`, "0.5", ".5"},
		{`.00`, "12.5", "12.50"},
		{`0`, "-0.2", "0"},
		{`#,##0`, "1234567", "1,234,567"},
		{`0,000`, "5", "0,005"},
		{`0.0,,"M"`, "1250000", "1.3M"},
		{`0.0%`, "0.125", "12.5%"},
		{`#,##0.00\ [$€-407]`, "1234.5", "1,234.50 €"},
		{`_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`, "-1234.5", "$(1,234.50)"},
		{`@`, "42", "42"},
		{`;;;`, "42", "42"},
	} {
		file := spreadsheet(t, func(f *excelize.File) {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			require.NoError(t, err)
			require.NoError(t, f.SetSheetRow("Sheet1", "A1", &[]string{"label", "price"}))
			for _, cell := range []string{"A2", "B2"} {
				require.NoError(t, f.SetCellDefault("Sheet1", cell, c.value))
				require.NoError(t, f.SetCellStyle("Sheet1", cell, cell, style))
			}
		})
		assertShows(t, file, c.shown, c.value, c.format)
	}
}

func TestBuiltInFormatsShowAsCustomOnesDo(t *testing.T) {
	t.Parallel()
	for id, shown := range map[int]string{0: "1234.5", 1: "1235", 2: "1234.50", 4: "1,234.50", 9: "123450%", 39: "1,234.50", 43: "1,234.50", 49: "1234.5"} {
		assertShows(t, styled(t, 1234.5, excelize.Style{NumFmt: id}), shown, "1234.5", shown)
	}
}

func TestTextCellsShowTheirFormatToo(t *testing.T) {
	t.Parallel()
	for format, shown := range map[string]string{`"PAL-"@`: "PAL-0042", `0;0;0;@"/B"`: "0042/B", `"PAL-"00000`: "0042", `_(@_)`: "0042"} {
		assertShows(t, styled(t, "0042", excelize.Style{CustomNumFmt: &format}), shown, "42", format)
	}
}

func TestAFormatThatCannotBeShownFailsOnlyAColumnOfText(t *testing.T) {
	t.Parallel()
	for _, format := range []string{`# ?/?`, `0/100`, `[DBNum1]0`, `[$-2000401]0`, `@@`, `0[<1`, `[<1e999999999]0;0`, `0;0;0;0;0`, strings.Repeat("0", 256)} {
		file := styled(t, 1.5, excelize.Style{CustomNumFmt: &format})
		_, rows := open(t, file, labelAndPrice, Options{})
		assert.ErrorContains(t, rows[0].Problem(), "Column A has a number format", format)

		_, rows = open(t, file, labelAndPrice[1:], Options{})
		price, err := rows[0].Decimal("price")
		require.Empty(t, rows[0].Messages(err), format)
		assert.Equal(t, "1.5", price.String())
	}
}

func TestDatesAndFlagsAreReadFromTheValueUnderAFormat(t *testing.T) {
	t.Parallel()
	columns := []Column{{Key: "label", Holds: KindDate}, {Key: "price", Holds: KindBool}}
	_, rows := open(t, styled(t, 20250304, excelize.Style{CustomNumFmt: new(`#,##0`)}), columns, Options{})
	day, err := rows[0].Date("label")
	require.NoError(t, err)
	assert.Equal(t, "2025-03-04", day.Format("2006-01-02"))

	_, rows = open(t, styled(t, 1, excelize.Style{CustomNumFmt: new(`"Ja";;"Nein"`)}), columns, Options{})
	flag, err := rows[0].Bool("price")
	require.NoError(t, err)
	assert.True(t, *flag)
}

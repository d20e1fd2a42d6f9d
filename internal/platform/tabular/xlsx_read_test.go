package tabular

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"assettracker/internal/platform/apperr"
)

func TestTheSheetIsChosenByNameOrByItsHeader(t *testing.T) {
	t.Parallel()
	file := spreadsheet(t, func(f *excelize.File) {
		require.NoError(t, f.SetCellStr("Sheet1", "A1", "Read me first"))
		for _, name := range []string{"Old", "Leeds", "München"} {
			_, err := f.NewSheet(name)
			require.NoError(t, err)
			require.NoError(t, f.SetSheetRow(name, "B3", &[]string{"a", "b"}))
			require.NoError(t, f.SetCellStr(name, "B7", name))
		}
		require.NoError(t, f.SetSheetVisible("Old", false))
	})
	for asked, want := range map[string]string{"": "Leeds", "MÜNCHEN": "München", "old": "Old"} {
		table, rows := open(t, file, ab, Options{Sheet: asked})
		assert.Equal(t, want, table.Sheet())
		assert.Equal(t, XLSX, table.Format())
		assert.ElementsMatch(t, map[string][]string{"": {"München"}}[asked], table.OtherSheets())
		assert.Equal(t, [][]string{{want, ""}}, texts(rows, ab))
		assert.Equal(t, 7, rows[0].Number)
	}
	refused(t, file, Options{Sheet: "Leads"}, apperr.BadInput, `Did you mean "Leeds"?`)
}

func TestAMergedCellBelongsToEveryRowThatItSpans(t *testing.T) {
	t.Parallel()
	_, rows := open(t, spreadsheet(t, func(f *excelize.File) {
		for cell, text := range map[string]string{"A1": "a", "B1": "b", "A3": "1", "B3": "Leeds", "A4": "2", "A6": "3", "A7": "4", "A8": "5", "A9": "6", "A10": "wide"} {
			require.NoError(t, f.SetCellStr("Sheet1", cell, text))
		}
		for first, last := range map[string]string{"A1": "A2", "B3": "B6", "B8": "B9", "A10": "B11"} {
			require.NoError(t, f.MergeCell("Sheet1", first, last))
		}
	}), ab, Options{})
	assert.Equal(t, [][]string{{"1", "Leeds"}, {"2", "Leeds"}, {"3", "Leeds"}, {"4", ""}, {"5", ""}, {"6", ""}, {"wide", ""}}, texts(rows, ab))

	bomb := `<row><c t="s"><v>0</v></c></row>` + strings.Repeat(`<row><c/><c><v>1</v></c></row>`, 50) + `<mergeCell ref="A2:A99"/>`
	refused(t, rawWorkbook(t, bomb, "<si><t>"+strings.Repeat("x", 30_000)+"</t></si>"), Options{Limits: Limits{Unpacked: megabyte}}, apperr.TooLarge, "unpacked")
}

func TestNumbersKeepEveryDigitOrAreKnownToBeDamaged(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		stored, format, text string
		kind                 Kind
		damaged              bool
	}{
		{"340123450000001", "General", "340123450000001", KindNumber, false},
		{"3.40123450001E+11", "General", "340123450001", KindNumber, false},
		{"1234567890123456789", "0", "1234567890123456789", KindNumber, false},
		{"3401234500000017", "0", "3401234500000017", KindNumber, false},
		{"3401234500000010", "0", "3401234500000010", KindNumber, true},
		{"1.23456789012345E+18", "0", "1234567890123450000", KindNumber, true},
		{"100000", "0.00E+00", "100000", KindNumber, true},
		{"123", "00000", "00123", KindNumber, false},
		{"1.1000000000000001", `[>1]0.0" days"`, "1.1 days", KindNumber, false},
		{"1.1000000000000001", "General", "1.1", KindNumber, false},
		{"45720", "d-mmm", "2025-03-04", KindDate, true},
		{"45720.5", "[$-409]m/d/yy h:mm AM/PM;@", "2025-03-04T12:00:00", KindDate, true},
		{"0.25", "h:mm", "06:00:00", KindDate, true},
		{"1", "yyyy", "1900-01-01", KindDate, true},
	} {
		_, rows := open(t, spreadsheet(t, func(f *excelize.File) {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			require.NoError(t, err)
			require.NoError(t, f.SetCellStr("Sheet1", "A1", "a"))
			require.NoError(t, f.SetCellDefault("Sheet1", "A2", c.stored))
			require.NoError(t, f.SetCellStyle("Sheet1", "A2", "A2", style))
		}), ab, Options{})
		text, err := rows[0].Identifier("a")
		assert.Equal(t, c.text, text)
		assert.Equal(t, c.kind, rows[0].Cell("a").Kind, c.stored)
		assert.Equal(t, c.damaged, err != nil, c.stored)
	}
}

func TestDateCellsReadAsTheyAreInBothDateSystems(t *testing.T) {
	t.Parallel()
	for _, mac := range []bool{false, true} {
		_, rows := open(t, spreadsheet(t, func(f *excelize.File) {
			require.NoError(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &mac}))
			require.NoError(t, f.SetSheetRow("Sheet1", "A1", &[]string{"a", "b"}))
			require.NoError(t, f.SetCellValue("Sheet1", "A2", moment))
			require.NoError(t, f.SetCellValue("Sheet1", "B2", 1.234))
		}), ab, Options{Stated: Notation{MDY, Comma}})
		read, err := rows[0].Time("a")
		require.NoError(t, err)
		assert.Equal(t, moment.Format(time.RFC3339Nano), read.Format(time.RFC3339Nano))
		number, err := rows[0].Decimal("b")
		require.NoError(t, err)
		assert.Equal(t, "1.234", number.String())
	}
}

func TestEveryWayOfStoringACellIsRead(t *testing.T) {
	t.Parallel()
	const shared = `<si/><si><r><t>rich </t></r><r><rPr><b/></rPr><t>text</t></r><rPh><t>guide</t></rPh></si>`
	for cell, want := range map[string]Cell{
		`<c t="s"><v>1</v></c>`:                                       {Text: "rich text"},
		`<c t="str"><f>A1&amp;"x"</f><v>3.4E+15</v></c>`:              {Text: "3.4E+15"},
		`<c><f>1+1</f><v>2</v></c>`:                                   {Text: "2", Kind: KindNumber},
		`<c t="b"><v>1</v></c>`:                                       {Text: "TRUE", Kind: KindBool},
		`<c t="d"><v>2025-03-04T00:00:00</v></c>`:                     {Text: "2025-03-04", Kind: KindDate},
		`<c t="e"><f>B9</f><v>#REF!</v></c>`:                          {Text: "#REF!", Kind: KindError},
		`<c><f>1+1</f><v/></c>`:                                       {Text: notCalculated, Kind: KindError},
		`<c t="str"><v>a_x000D_&#10;_x005F_x0041_</v></c>`:            {Text: "a\r\n_x0041_"},
		`<x:c t = 'inlineStr'><x:is><x:t>&lt;é</x:t></x:is></x:c>`:    {Text: "<é"},
		`<c t="str"><!-- > <v> --><v>1<![CDATA[&amp;<>]]>2</v></c>`:   {Text: "1&amp;<>2"},
		`<c t="inlineStr"><is><t>'=1</t></is></c><c r="XFD2" s="1"/>`: {Text: "'=1"},
	} {
		_, rows := open(t, rawWorkbook(t, "<row>"+cell+"</row>", shared), ab, Options{})
		require.Len(t, rows, 1, cell)
		assert.Equal(t, want, rows[0].Cell("a"), cell)
		assert.Equal(t, want.Kind == KindError, rows[0].Problem() != nil, cell)
	}
}

func TestABrokenSheetIsRefusedNotReadInPart(t *testing.T) {
	t.Parallel()
	for _, rows := range []string{`<row><c t="s"><v>9</v></c></row>`, `<row r="1"/>`, `<row><c r="B2"/><c r="A2"/></row>`, `<row><c><v>1`} {
		refused(t, rawWorkbook(t, rows, ""), Options{}, apperr.BadInput, "damaged")
	}
}

// The file is a CSV that LibreOffice 7.4 opened, guessing each cell's type, and saved.
func TestAWorkbookSavedByLibreOfficeReadsAsItShows(t *testing.T) {
	t.Parallel()
	columns := []Column{{Key: "label", Required: true}, {Key: "notes"}, {Key: "price"}, {Key: "purchase_date"}}
	_, rows := open(t, fixture(t, "libreoffice.xlsx"), columns, Options{})

	assert.Equal(t, [][]string{
		{"123", "2", "1234.5", "2024-03-01"},
		{"340123456789012000", "line1\nline2", "1234.51", "2024-03-02"},
		{"'1E5", "@SUM(A1)", "1234.52", "2024-03-03"},
		{"'MAR-01", "مستودع Łódź 📦", "1234.53", "2024-03-04"},
		{"-5", "a_x000D_b", "1234.54", "2024-03-05"},
	}, texts(rows[:5], columns))
	assert.False(t, rows[0].Cell("label").Damaged())
	assert.True(t, rows[1].Cell("label").Damaged())
}

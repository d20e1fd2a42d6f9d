package apitest

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

func TestAnImportTakesTextAsItShowsAndNumbersAsTheyAre(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	org.Create("Warehouse", Vars{"name": "Leeds", "code": "W07"})
	book := excelize.NewFile()
	for i, column := range []struct {
		header string
		value  any
		format string
	}{
		{"label", 42, `"PAL-"00000`}, {"type", "Tote", "@"}, {"status", "idle", "General"}, {"warehouse", 7, `"W"00`},
		{"serial", 1234, `000\-000`}, {"model", 42, `[$-409]000000`}, {"price", 1234.567, `#,##0.00\ "EUR"`},
		{"condition_rating", 4, `0" of 5"`}, {"purchase_date", 45720, `d\ mmm`},
	} {
		letter := string(rune('A' + i))
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &column.format})
		require.NoError(t, err)
		require.NoError(t, book.SetSheetCol("Sheet1", letter+"1", &[]any{column.header, column.value}))
		require.NoError(t, book.SetColStyle("Sheet1", letter, style))
	}
	var file bytes.Buffer
	require.NoError(t, book.Write(&file))

	importWhole(org.Client, "Assets", file.String(), Vars{"createMissing": true})
	stock(org, "labelId warehouse { name } serialNumber conditionRating details { model price purchaseDate }").Is(`[{
		"labelId": "PAL-00042", "warehouse": {"name": "Leeds"}, "serialNumber": "001-234", "conditionRating": 4,
		"details": {"model": "000042", "price": "1234.567", "purchaseDate": "2025-03-04"}}]`)
}

func TestTheMostExtremeValuesThatTheAPITakesImportAgain(t *testing.T) {
	t.Parallel()
	const assets = "labelId statusLabel { key } details { purchaseDate warrantyStart warrantyEnd price weight customFields }"
	const warehouses = `{ warehouses { nodes { name latitude longitude } } }`
	for _, format := range []string{"CSV", "XLSX"} {
		org, elsewhere := testkit.NewOrg(t), testkit.NewOrg(t)
		elsewhere.Pallet()
		for _, day := range []string{"0001-01-01", "0025-03-04", "0999-12-31", "1582-10-10", "1899-12-30", "1900-02-28", "1900-03-01", "9999-12-31"} {
			org.NewAsset(day, Vars{"purchaseDate": day, "warrantyStart": day, "warrantyEnd": day})
		}
		org.NewAsset("amounts", Vars{"price": "0." + strings.Repeat("0", 40) + "e-99", "weight": "1e14"})
		org.NewAsset("fields", Vars{"customFields": Vars{"e\u0301": strings.Repeat("ж", 8000)}})
		org.Update("Asset", org.NewAsset("gone"), Vars{"statusLabelKey": "disposed"}).OK()
		for i, degrees := range []float64{5e-324, -1e-130, 0.1 + 0.2, -89.99999999999999, 51.507} {
			org.Create("Warehouse", Vars{"name": fmt.Sprint("W", i), "latitude": degrees, "longitude": degrees})
		}

		importWhole(elsewhere.Client, "Assets", exported(org.Client, `exportAssets(allColumns: true, format: `+format+`)`))
		stock(elsewhere, assets).Is(stock(org, assets).String())
		importWhole(elsewhere.Client, "Warehouses", exported(org.Client, `exportWarehouses(format: `+format+`)`))
		elsewhere.Must(warehouses).Is(org.Must(warehouses).String())
	}
}

func TestTheAPIAndImportRefuseTheSameDates(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	for _, day := range []string{"0000-01-01", "0001-02-29", "10000-01-01", "03/04/0202"} {
		org.TryCreate("Asset", org.AssetInput("A", Vars{"purchaseDate": day})).Fails(apperr.BadInput, "purchaseDate")
		requireRowErrors(t, importFile(org.Client, "Assets", "label,type,status,purchase_date\nA,Tote,idle,"+day), map[int]string{2: "is not a date"})
	}
}

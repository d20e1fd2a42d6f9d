package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/testkit"
)

// orgWithADisposal has two assets in stock, worth 30 EUR, and two that have left it.
func orgWithADisposal(t *testing.T) *testkit.Org {
	t.Helper()
	org := testkit.NewOrg(t)
	org.NewAsset("A", Vars{"price": "10", "currencyCode": "EUR"})
	org.NewAsset("B", Vars{"price": "20", "currencyCode": "EUR"})
	for label, currency := range map[string]string{"C": "EUR", "D": "USD"} {
		id := org.NewAsset(label, Vars{"price": "500", "currencyCode": currency, "status": "DAMAGED"})
		org.Update("Asset", id, Vars{"statusLabelKey": "disposed"}).OK()
	}
	return org
}

func TestTheInventorysTotalsCountRetiredAssetsOnlyOnRequest(t *testing.T) {
	t.Parallel()
	org := orgWithADisposal(t)
	summary := func(filter Vars) testkit.JSON {
		return org.Must(`query($filter: ReportFilter) { s: reportSummary(report: ASSET_INVENTORY, filter: $filter) {
			rowCount groups { value count } totals { currencyCode value } } }`, Vars{"filter": filter}).At("s")
	}
	summary(nil).Is(`{"rowCount": 4, "groups": [{"value": "IDLE", "count": 2}], "totals": [{"currencyCode": "EUR", "value": "30"}]}`)
	summary(Vars{"assets": Vars{"isRetired": true}}).Is(`{"rowCount": 2, "groups": [{"value": "DAMAGED", "count": 2}],
		"totals": [{"currencyCode": "EUR", "value": "500"}, {"currencyCode": "USD", "value": "500"}]}`)

	for _, file := range []string{
		reportFile(org.Client, "ASSET_INVENTORY", "XLSX", nil),
		exported(org.Client, `exportAssetsAsOf(at: "9999-01-01T00:00:00Z", format: XLSX)`),
	} {
		assert.Equal(t, [][]string{{"Price", "EUR", "30"}}, xlsxRecords(t, file, "Totals")[1:])
		assert.Subset(t, xlsxRecords(t, file, "About"), [][]string{{"Rows", "4"}, {"Retired", "2, listed but in no total"}})
	}
}

//go:build tools_installed

package apitest

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/report"
	"assettracker/internal/testkit"
)

// printedText is what Poppler reads in a PDF.
func printedText(t *testing.T, file string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "pdftotext", "-layout", "-", "-")
	command.Stdin, command.Stderr = strings.NewReader(file), os.Stderr
	text, err := command.Output()
	require.NoError(t, err)
	return string(text)
}

func TestAReportsPDFHasItsFilterItsChartAndATotalForEachCurrency(t *testing.T) {
	t.Parallel()
	p, _ := reportOrg(t)
	text := printedText(t, reportFile(p.Client, "ASSET_INVENTORY", "PDF", Vars{"warehouseIds": []string{p.leeds, p.lodz}}))
	for _, want := range []string{`Asset inventory`, `Warehouse +Leeds, Łódź`, `Row limit +5,000`, `Assets by status`, `Поддон`, `منصة`, `1,210.50 +EUR`, `7.00 +USD`, `3.00 +Unstated`, `Page 1 of 1`} {
		assert.Regexp(t, want, text)
	}
}

func TestAPDFPastItsRowLimitSaysSoAndTotalsEveryRow(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	org.Pallet()
	file := []byte("Label ID,Asset Type,Status,Price,Currency\n")
	for n := range report.MaxPDFRows + 1 {
		file = fmt.Appendf(file, "L%04d,Pallet,idle,2,EUR\n", n)
	}
	importWhole(org.Client, "Assets", string(file))
	const past = `exportAssetsAsOf(at: "2999-01-01T00:00:00Z", format: %s)`
	for _, file := range []string{reportFile(org.Client, "ASSET_INVENTORY", "PDF", nil), exported(org.Client, fmt.Sprintf(past, "PDF"))} {
		text := printedText(t, file)
		assert.Contains(t, text, "first 5,000 of 5,001 rows")
		assert.Contains(t, text, "L4999")
		assert.NotContains(t, text, "L5000")
		assert.Regexp(t, `10,002.00 +EUR`, text)
	}
	assert.Len(t, csvRecords(t, exported(org.Client, fmt.Sprintf(past, "CSV"))), report.MaxPDFRows+2)
}

func TestAStatementsPDFNamesNoOtherClient(t *testing.T) {
	t.Parallel()
	p := newPastOrg(t, "UTC")
	p.march()
	text := printedText(t, marchFile(p.Client, p.acme, "PDF"))
	for _, want := range []string{`Acme`, `2025-03-01 to 2025-03-31`, `Total +3 +2 +2 +0 +3 +1 +1 +59.50 +2.00`, `2025-03-30 +Lost +KEPT`, `2025-03-11 +Out +Handed over +SOLD`} {
		assert.Regexp(t, want, text)
	}
	assert.NotContains(t, text, "Rival")
}

func TestAPDFListsRetiredAssetsAndSaysThatNoTotalCountsThem(t *testing.T) {
	t.Parallel()
	text := printedText(t, reportFile(orgWithADisposal(t).Client, "ASSET_INVENTORY", "PDF", nil))
	for _, want := range []string{`Rows +4`, `Retired +2, listed but in no total`, `Disposed`, `Total: 2`, `\s30.00 +EUR`} {
		assert.Regexp(t, want, text)
	}
}

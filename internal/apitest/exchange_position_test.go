package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
)

const twoStatuses = "Stock list\nlabel,type,status,Status\nA,Tote,idle,damaged\nB,Tote,lost,broken\n"

func TestTheAdviceForARepeatedHeaderWorks(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	refusal := tryImport(org.Client, "Assets", twoStatuses, "imported").Fails(apperr.BadInput)
	assert.Contains(t, refusal.Message, `{position: 4, column: "ignore"}`)

	importWhole(org.Client, "Assets", twoStatuses, Vars{"columns": []Vars{{"position": 4, "column": "ignore"}}}).At("ignoredColumns").Is(`["Status"]`)
	stock(org, "status").Is(`[{"status": "IDLE"}, {"status": "LOST"}]`)
}

func TestAColumnNamedByItsPositionIsTheOneThatIsRead(t *testing.T) {
	t.Parallel()
	workbook := xlsxFile(t, []any{"Stock list"}, []any{"label", "type", "status", "Status"}, []any{"A", "Tote", "idle", "damaged"}, []any{"B", "Tote", "lost", "broken"})
	for _, file := range []string{twoStatuses, workbook} {
		org, second := sampleOrg(t), Vars{"columns": []Vars{{"position": 4, "header": "status", "column": "status"}}}
		result := tryImport(org.Client, "Assets", file, "ignoredColumns errors { row messages } failedRows { url }", second).OK().At("result")
		result.At("ignoredColumns").Is(`["status"]`)
		requireRowErrors(t, result, map[int]string{4: `Status "broken" is not one of`})
		stock(org, "labelId status").Is(`[{"labelId": "A", "status": "DAMAGED"}]`)

		// The failed rows keep their columns in place, so the same mapping reads them.
		failed := string(org.Download(result.Str("failedRows.url")))
		requireRowErrors(t, importFile(org.Client, "Assets", failed, second), map[int]string{2: `Status "broken" is not one of`})
	}
}

func TestPositionsReachColumnsWithNoHeaderOrAnUnknownOne(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	org.Create("AssetType", Vars{"name": "Label"})
	importWhole(org.Client, "Assets", "Bestand\nNr., neu;;Zustand\nA;Tote;idle;Dock 4;x\nB;Label;lost\n", Vars{"columns": []Vars{
		{"position": 1, "column": "label_id"}, {"position": 2, "column": "type"}, {"position": 3, "column": "status"},
		{"position": 4, "column": "notes"}, {"position": 5, "column": "ignore"},
	}}).At("ignoredColumns").Is(`["(column E)"]`)
	stock(org, "labelId assetType { name } notes").Is(`[
		{"labelId": "A", "assetType": {"name": "Tote"}, "notes": "Dock 4"}, {"labelId": "B", "assetType": {"name": "Label"}, "notes": null}]`)
}

func TestAPositionThatDoesNotFitTheFileRefusesIt(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	for want, columns := range map[string][]Vars{
		"`header` or `position`":           {{"column": "notes"}},
		"from 1 to 1000":                   {{"position": 0, "column": "notes"}},
		"must be from 1 to 1000":           {{"position": 1001, "column": "ignore"}},
		"Position 9 (column I) has no":     {{"position": 9, "column": "notes"}},
		`has the header "Remark", not "x"`: {{"position": 4, "header": "x", "column": "notes"}},
		"Position 4 is mapped to two":      {{"position": 4, "column": "notes"}, {"position": 4, "column": "name"}},
		`Did you mean "notes"?`:            {{"position": 4, "column": "note"}},
		"both stand for notes":             {{"position": 5, "column": "notes"}, {"header": "Remark", "column": "notes"}},
	} {
		refusal := tryImport(org.Client, "Assets", "label,type,status,Remark,More\nA,Tote,idle,a,b\n", "imported", Vars{"columns": columns}).Fails(apperr.BadInput)
		assert.Contains(t, refusal.Message, want)
	}
	stock(org, "id").Is(`[]`)
}

func TestTheCommandsNameAColumnByItsNumberOrItsLetters(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	run := clientOf(t, org)
	assert.Contains(t, run(twoStatuses, "import", "-").err, "--column-at 4=ignore")
	assert.Contains(t, run(twoStatuses, "import", "-", "--column-at", "0=ignore").err, "POSITION=COLUMN")

	assert.Zero(t, run(twoStatuses, "import", "-", "--column-at", "4=ignore").code)
	assert.Equal(t, []string{"IDLE", "LOST"}, bulkStatuses(org))
	assert.Zero(t, run("7,status,status\nA,lost,damaged\n", "edit", "-", "--column", "7=label_id", "--column-at", "c=status").code)
	assert.Equal(t, []string{"DAMAGED", "LOST"}, bulkStatuses(org))
}

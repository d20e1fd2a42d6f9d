package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"assettracker/internal/apiclient"
)

type importCommand struct {
	importInput
	FailedRows string `placeholder:"FILE" help:"Save the rows that fail, with their messages, in the format that they came in. Once mended, that file imports."`
	outputFlags
	clientFlags `group:"Connection"`
}

// importInput is the API's ImportAssetsInput.
type importInput struct {
	sheetFlags
	writeFlags
	CreateMissing bool      `json:"createMissing" help:"Create the types, clients, warehouses and other master data that valid rows name."`
	DefaultStatus *enumWord `json:"defaultStatus,omitempty" enum:"in-use,idle,damaged,lost" placeholder:"STATUS" help:"For a file with no status column: ${enum}."`
}

type importVariables struct {
	Input      importInput `json:"input"`
	FailedRows bool        `json:"failedRows"`
}

const importQuery = `mutation Import($input: ImportAssetsInput!, $failedRows: Boolean!) {
	importAssets(input: $input) {
		totalRows imported failed batchId dryRun replayed ignoredColumns ignoredSheets
		errors { row labelId messages }
		created { list name }
		failedRows @include(if: $failedRows) { url }
	}
}`

type importResult struct {
	TotalRows int     `json:"totalRows"`
	Imported  int     `json:"imported"`
	Failed    int     `json:"failed"`
	BatchID   *string `json:"batchId,omitempty"`
	DryRun    bool    `json:"dryRun"`
	Replayed  bool    `json:"replayed"`
	unread
	Errors []struct {
		Row      int      `json:"row"`
		LabelID  *string  `json:"labelId"`
		Messages []string `json:"messages"`
	} `json:"errors"`
	Created []struct {
		List string `json:"list"`
		Name string `json:"name"`
	} `json:"created"`
	FailedRows *link `json:"failedRows,omitempty"`
}

func (c *importCommand) Run(ctx context.Context, t Terminal) error {
	variables := importVariables{c.importInput, c.FailedRows != ""}
	variables.Input.writeFlags = c.keyed()
	result, err := sendSheet[importResult](ctx, t, c.clientFlags, c.sheetFlags, importQuery, variables)
	if err != nil {
		return c.failure(t, err)
	}
	if file := result.FailedRows; file != nil {
		result.FailedRows = nil
		err = apiclient.ReplaceFile(c.FailedRows, 0o666, func(w io.Writer) error { return apiclient.Download(ctx, file.URL, w) })
	}
	if c.JSON {
		err = errors.Join(err, t.printJSON(result))
	} else {
		c.print(t, result)
	}
	// The verdict chooses the exit code even if the failed rows could not be saved.
	return errors.Join(verdict(result.Imported, result.Failed, "row"), err)
}

func (c *importCommand) print(t Terminal, result importResult) {
	c.warnReplayed(t, result.Replayed)
	t.warnUnread(result.unread)
	for _, failure := range result.Errors {
		t.warnItem(fmt.Sprintf("Row %d", failure.Row), failure.LabelID, strings.Join(failure.Messages, " "))
	}
	for _, row := range result.Created {
		t.Printf("New %s: %s\n", inWords(row.List), printable(row.Name))
	}
	verb := "Imported"
	if result.DryRun {
		verb = "Dry run: would import"
	}
	t.Printf("%s %d of %s.\n", verb, result.Imported, counted(result.TotalRows, "row"))
	if result.BatchID != nil && isTerminal(t.Err) {
		t.warn("To take it back: assettracker revert %s", *result.BatchID)
	}
}

// inWords turns ASSET_TYPE into "asset type".
func inWords(enum string) string { return strings.ReplaceAll(strings.ToLower(enum), "_", " ") }

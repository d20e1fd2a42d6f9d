package cli

import "context"

type editCommand struct {
	editInput
	batchFlags
	clientFlags `group:"Connection"`
}

// editInput is the API's EditAssetsInput.
type editInput struct {
	sheetFlags
	ClearMark *string `json:"clearMark,omitempty" placeholder:"TEXT" help:"What a cell holds to clear its field. The default is [clear]."`
	Force     bool    `json:"force,omitempty" help:"Pass over Last Updated, and write every cell whatever has changed since."`
}

type editVariables struct {
	Input editInput `json:"input"`
	batchVariables
}

const editQuery = `mutation Edit($input: EditAssetsInput!, $options: BulkOptions, $preview: Boolean!) {
	editAssets(input: $input, options: $options) {` + batchSelection + `}
}`

func (c *editCommand) Run(ctx context.Context, t Terminal) error {
	result, err := sendSheet[batchResult](ctx, t, c.clientFlags, c.sheetFlags, editQuery, editVariables{c.editInput, c.variables()})
	if err != nil {
		return c.failure(t, err)
	}
	return c.report(t, result, "row")
}

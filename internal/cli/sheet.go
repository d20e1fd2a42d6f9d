package cli

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"assettracker/internal/apiclient"
	"assettracker/internal/platform/opt"
)

// maxSheetBytes is the server's limit, checked here to spare the upload.
const maxSheetBytes = 32 << 20

// sheetFlags name a table and say how to read it. As JSON they are the fields
// that the inputs of import and edit share.
type sheetFlags struct {
	File        string            `arg:"" json:"-" help:"A CSV or XLSX file, or - for the standard input."`
	Encoding    *string           `json:"encoding,omitempty" help:"For text that is neither UTF-8 nor marked as UTF-16, such as windows-1252."`
	Sheet       *string           `json:"sheet,omitempty" help:"The XLSX sheet to read."`
	Columns     []columnMapping   `json:"columns,omitempty" name:"column" sep:"none" placeholder:"HEADER=COLUMN" help:"Read a header as a column such as label_id, or as ignore. Repeatable."`
	ColumnsAt   []positionMapping `json:"-" name:"column-at" sep:"none" placeholder:"POSITION=COLUMN" help:"The same for the column at a position, such as 4 or D, whatever its header. Repeatable."`
	DateOrder   *enumWord         `json:"dateOrder,omitempty" enum:"dmy,mdy" placeholder:"dmy|mdy" help:"How to read 03/04/2025."`
	DecimalMark *enumWord         `json:"decimalMark,omitempty" enum:"point,comma" placeholder:"point|comma" help:"How to read 1.234."`
}

// enumWord is a value of a GraphQL enum as a flag spells it: in-use for IN_USE.
type enumWord string

// UnmarshalText accepts the API's spelling too.
func (w *enumWord) UnmarshalText(text []byte) error {
	*w = enumWord(strings.ReplaceAll(strings.ToLower(string(text)), "_", "-"))
	return nil
}

// MarshalText gives the API's spelling.
func (w enumWord) MarshalText() ([]byte, error) {
	return []byte(strings.ReplaceAll(strings.ToUpper(string(w)), "-", "_")), nil
}

func (f sheetFlags) read(t Terminal) ([]byte, error) {
	source := t.In
	if f.File != "-" {
		file, err := os.Open(f.File)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		source = file
	}
	content, err := io.ReadAll(io.LimitReader(source, maxSheetBytes+1))
	if len(content) > maxSheetBytes {
		return nil, fmt.Errorf("%s is larger than %d MB, which is the limit: split it", f.File, maxSheetBytes>>20)
	}
	return content, err
}

// writeFlags are those of every command that writes. As JSON they are part of
// the operation's options.
type writeFlags struct {
	DryRun         bool    `json:"dryRun" help:"Check everything and show what would happen, but write nothing."`
	IdempotencyKey *string `json:"idempotencyKey" placeholder:"KEY" help:"Running the same command again with the same key writes nothing, and prints the first result."`
}

// keyed always has a key, so that a request whose answer is lost can be sent again.
func (f writeFlags) keyed() writeFlags {
	if f.IdempotencyKey == nil {
		f.IdempotencyKey = new(rand.Text())
	}
	return f
}

// warnReplayed is silent about a made-up key, whose replay is this command's own result.
func (f writeFlags) warnReplayed(t Terminal, replayed bool) {
	if replayed && f.IdempotencyKey != nil {
		t.warn("The key %s was used before, so nothing was written now. This is the first result.", opt.Value(f.IdempotencyKey))
	}
}

// sendSheet runs a keyed operation with the table as $input.file.
func sendSheet[R, V any](ctx context.Context, t Terminal, as clientFlags, sheet sheetFlags, query string, variables V) (result R, err error) {
	client, err := as.client()
	if err != nil {
		return result, err
	}
	content, err := sheet.read(t)
	if err != nil {
		return result, err
	}
	p := t.startProgress("Sending")
	defer p.stop()
	upload := &apiclient.Upload{Variable: "input.file", Name: filepath.Base(sheet.File), Content: content, Progress: func(sent, total int) {
		if sent < total {
			p.bar.Describe(fmt.Sprintf("Sending, %d%%", 100*int64(sent)/int64(total)))
		} else {
			p.bar.Describe("Sent, and the server is at work")
		}
	}}
	return apiclient.Call[R](ctx, client, apiclient.Operation[V]{Query: query, Variables: variables, Upload: upload, Repeatable: true})
}

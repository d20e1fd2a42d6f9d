// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/alecthomas/kong"
	"golang.org/x/term"
)

// commands lists them all. Each has a file of its own.
type commands struct {
	Serve  serveCommand  `cmd:"" group:"Server" help:"Migrate the database, then serve the API."`
	Worker workerCommand `cmd:"" group:"Server" help:"Run background jobs, and serve nothing."`
	Ready  readyCommand  `cmd:"" group:"Server" help:"Ask the server on this machine whether it is ready, for a container's health check."`
	Org    orgCommand    `cmd:"" group:"Operator" help:"Manage organizations."`
	Seed   seedCommand   `cmd:"" group:"Operator" help:"Create an organization with realistic data, for trials and benchmarks."`
	User   userCommand   `cmd:"" group:"Operator" help:"Recover a user's account."`
	Prune  pruneCommand  `cmd:"" group:"Operator" help:"Delete logs that have outlived their retention period, as servers do daily. Asset history is never touched."`

	Verify       verifyCommand       `cmd:"" group:"Evidence" help:"Check an evidence file's signature and chain, with no server or database."`
	CheckHistory checkHistoryCommand `cmd:"" group:"Evidence" help:"Check every asset's chain of history in the database, and against earlier evidence."`

	Migrate migrateCommand `cmd:"" group:"Operator" help:"Bring the database up to this program's version."`
	Backup  backupCommand  `cmd:"" group:"Operator" help:"Write the database, the documents and the secrets to one file."`
	Restore restoreCommand `cmd:"" group:"Operator" help:"Fill an empty database and document store from a backup."`
	Secret  secretCommand  `cmd:"" group:"Operator" help:"Change the secret without signing anyone out."`
	Version versionCommand `cmd:"" group:"Operator" help:"Print this program's version."`

	Login  loginCommand  `cmd:"" group:"Client" help:"Sign in to a server, and save the login for the commands below."`
	Logout logoutCommand `cmd:"" group:"Client" help:"End the saved login."`
	Import importCommand `cmd:"" group:"Client" help:"Create assets from a CSV or XLSX file."`
	Export exportCommand `cmd:"" group:"Client" help:"Write assets to a CSV or XLSX file."`
	Edit   editCommand   `cmd:"" group:"Client" help:"Change assets by a sheet keyed by label. A blank cell leaves its field alone."`
	Revert revertCommand `cmd:"" group:"Client" help:"Take back a batch or an import."`
}

// Terminal is where a command reads and writes.
type Terminal struct {
	In       io.Reader
	Out, Err io.Writer
}

// Printf writes to the standard output.
func (t Terminal) Printf(format string, args ...any) { _, _ = fmt.Fprintf(t.Out, format, args...) }

// isTerminal reports whether a person is at the other end of a stream.
func isTerminal[S any](stream S) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

const (
	exitFailure = 1
	exitUsage   = 64
)

// Run carries out a command line and gives its exit code. An error that is a
// kong.ExitCoder chooses its own.
func Run(ctx context.Context, args []string, t Terminal) int {
	helped := false
	parser := kong.Must(&commands{},
		kong.Name("assettracker"),
		kong.Description("3PL Asset Tracker: where each asset is, whose it is, and what it was on any past day."),
		kong.Writers(t.Out, t.Err),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Exit(func(int) { helped = true }),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(t),
	)
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if helped {
		return 0
	} else if err != nil {
		parser.Errorf("%s (see --help)", err)
		return exitUsage
	}
	if err = command.Run(); err == nil {
		return 0
	}
	parser.Errorf("%s", err)
	if coded, ok := errors.AsType[interface {
		error
		kong.ExitCoder
	}](err); ok {
		return coded.ExitCode()
	}
	return exitFailure
}

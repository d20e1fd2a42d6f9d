package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"assettracker/internal/app"
	"assettracker/internal/backup"
)

// standardStream, as a file's name, is the standard input or output.
const standardStream = "-"

type backupCommand struct {
	File       string `arg:"" help:"The zip file to create, or - for the standard output."`
	NoSecrets  bool   `help:"Leave the secrets out, if you keep them elsewhere."`
	app.Config `embed:"" group:"Settings"`
}

func (c *backupCommand) Run(ctx context.Context, t Terminal) error {
	if err := setUpLogs(c.Config, t); err != nil {
		return err
	}
	manifest, err := c.write(ctx, t)
	if err != nil {
		return err
	}
	name := c.File
	if name == standardStream {
		name, t.Out = "the backup", t.Err
	}
	t.Printf("Wrote %s: %s.\n", name, contents(manifest))
	if manifest.Denied > 0 {
		return fmt.Errorf("the bucket has lost, damaged or refused these, and the backup has all else: %s. Check that the access key has s3:GetObject; "+
			"with s3:ListBucket too, a lost document can be told from a refused one", strings.Join(manifest.Lost, ", "))
	}
	if len(manifest.Lost) > 0 {
		return fmt.Errorf("the document store has lost or damaged these, and the backup has all else: %s", strings.Join(manifest.Lost, ", "))
	}
	return nil
}

func (c *backupCommand) write(ctx context.Context, t Terminal) (backup.Manifest, error) {
	if c.File != standardStream {
		return app.Backup(ctx, c.Config, c.File, !c.NoSecrets)
	}
	if isTerminal(t.Out) {
		return backup.Manifest{}, errors.New("the standard output is a terminal: redirect it to a file")
	}
	return app.BackupTo(ctx, c.Config, t.Out, !c.NoSecrets)
}

type restoreCommand struct {
	File       string `arg:"" help:"A file that backup wrote, or - for the standard input."`
	app.Config `embed:"" group:"Settings"`
}

func (c *restoreCommand) Run(ctx context.Context, t Terminal) error {
	if err := setUpLogs(c.Config, t); err != nil {
		return err
	}
	manifest, err := c.read(ctx, t)
	if err != nil {
		return err
	}
	t.Printf("Restored the backup of %s: %s.\n", manifest.TakenAt.Format(time.RFC3339), contents(manifest))
	if len(manifest.Lost) > 0 {
		t.Printf("These were already lost or damaged when it was taken: %s.\n", strings.Join(manifest.Lost, ", "))
	}
	return nil
}

func (c *restoreCommand) read(ctx context.Context, t Terminal) (backup.Manifest, error) {
	if c.File == standardStream {
		return app.RestoreFrom(ctx, c.Config, t.In)
	}
	return app.Restore(ctx, c.Config, c.File)
}

func contents(m backup.Manifest) string {
	secrets := "no secrets"
	if m.HasSecrets {
		secrets = "the secrets"
	}
	return fmt.Sprintf("the database, its documents (%d) and %s", m.Documents, secrets)
}

package cli

import (
	"context"
	"time"

	"assettracker/internal/app"
	"assettracker/internal/platform/retention"
	"assettracker/internal/platform/viewer"
)

type pruneCommand struct {
	DryRun     bool `help:"Count, and delete nothing."`
	app.Config `embed:"" group:"Settings"`
}

func (c *pruneCommand) Run(ctx context.Context, t Terminal) error {
	return withApp(ctx, c.Config, t, func(a *app.App) error {
		verb := "Deleted"
		if c.DryRun {
			verb = "Would delete"
		}
		outcomes, err := retention.Apply(viewer.System(ctx), a.DB, a.RetentionRules(), c.DryRun)
		for _, o := range outcomes {
			t.Printf("%s %s from before %s: %d\n", verb, o.Name, o.Before.UTC().Format(time.RFC3339), o.Count)
		}
		return err
	})
}

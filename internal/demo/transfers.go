package demo

import (
	"context"

	"assettracker/ent/transferline"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/transfer"
	"assettracker/internal/workflow"
)

// addTransfers leaves one completed, one half received and one that waits for the admin.
func (d *demo) addTransfers(ctx context.Context) error {
	done, err := d.sendTransfer(daysAgo(ctx, 30), "Peak season in Leeds", "LDS-REC", "PLT-100", "PLT-103", "PLT-106", "PLT-109")
	if err != nil {
		return err
	}
	arrival := daysAgo(ctx, 28)
	if _, err := d.Transfer.ReceiveByLabel(arrival, done, "PLT-106", transfer.Receipt{Status: new(transferline.ReceivedStatusDamaged), Notes: new("Crushed corner.")}, false); err != nil {
		return err
	}
	if _, err := d.Transfer.ReceiveAll(arrival, done, transfer.Receipt{}); err != nil {
		return err
	}
	if _, err := d.Transfer.Complete(arrival, done); err != nil {
		return err
	}
	arriving, err := d.sendTransfer(daysAgo(ctx, 2), "Empty totes back to the port", "RTM-REC", "TOT-050", "TOT-053", "TOT-056")
	if err != nil {
		return err
	}
	if _, err := d.Transfer.ReceiveByLabel(ctx, arriving, "TOT-050", transfer.Receipt{}, false); err != nil {
		return err
	}
	_, err = d.submitTransfer(ctx, "Stock for the new pharma route", "MUC-STO", "PLT-114", "PLT-117")
	return err
}

// sendTransfer is submitTransfer with the admin's approval.
func (d *demo) sendTransfer(ctx context.Context, reason, zone string, labels ...string) (gid.ID, error) {
	id, err := d.submitTransfer(ctx, reason, zone, labels...)
	if err == nil {
		_, err = d.Transfer.Approve(ctx, id)
	}
	return id, err
}

// submitTransfer acts as the worker.
func (d *demo) submitTransfer(ctx context.Context, reason, zone string, labels ...string) (id gid.ID, err error) {
	if ctx, err = d.asWorker(ctx); err != nil {
		return id, err
	}
	draft, err := d.Transfer.Create(ctx, transfer.Input{
		Selection:   workflow.Selection{AssetIDs: d.assetIDs(labels...)},
		Destination: transfer.Destination{ToZoneID: opt.Of(d.zones[zone].NodeID())},
		Reason:      opt.Of(reason),
	})
	if err != nil {
		return id, err
	}
	_, err = d.Transfer.Submit(ctx, draft.NodeID())
	return draft.NodeID(), err
}

func (d *demo) asWorker(ctx context.Context) (context.Context, error) {
	v, err := d.Identity.ViewerOf(ctx, d.worker.ID)
	return viewer.With(ctx, v), err
}

func (d *demo) assetIDs(labels ...string) []gid.ID {
	ids := make([]gid.ID, len(labels))
	for i, label := range labels {
		ids[i] = d.assets[label].NodeID()
	}
	return ids
}

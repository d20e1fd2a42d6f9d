package asset

import (
	"context"
	"strings"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

// validate settles each draft's label and names, and checks the state that results.
func (p *pass) validate(ctx context.Context, drafts []*Draft) error {
	states := make([]*snapshot, 0, 2*len(drafts))
	for _, d := range drafts {
		states = append(states, &d.Snapshot)
		if d.Before != nil {
			states = append(states, d.Before)
		}
		p.targets.wantLabels = p.targets.wantLabels || d.labelKey.IsSet()
	}
	if err := p.targets.load(ctx, p.tx.Client, states); err != nil {
		return err
	}
	for _, d := range drafts {
		settleLabel(d, p.targets)
		checkRequired(d)
		checkReferences(d, p.targets)
		checkPlace(d, p.targets)
		checkDetails(d, p.targets)
	}
	for _, state := range states {
		p.targets.name(state)
	}
	return nil
}

// settleLabel keeps status and label in agreement: whichever was set wins.
func settleLabel(d *Draft, known *targets) {
	if key := d.labelKey.Value(); key != nil {
		label := known.labels[strings.ToLower(*key)]
		if label == nil {
			d.Problems.Add("statusLabelKey", "Status label %s.", check.Unknown)
			return
		}
		d.StatusLabelID = &label.id
	}
	label := known.get(ent.KindStatusLabel, d.StatusLabelID)
	if label == nil || label.implies == "" || label.implies == d.Status {
		return
	}
	labelSet := d.labelKey.IsSet() || !opt.Equal(d.StatusLabelID, d.was().StatusLabelID)
	statusSet := d.statusSet || d.Status != d.was().Status
	switch {
	case labelSet && statusSet:
		d.Problems.Add("status", "The status label %q means the status %s. Give that status, or only one of the two.", label.key, strings.ToUpper(string(label.implies)))
	case labelSet:
		d.Status = label.implies
	case statusSet:
		d.StatusLabelID = nil
	}
}

func checkRequired(d *Draft) {
	if d.LabelID == "" && !d.Problems.Has("labelId") {
		d.Problems.Add("labelId", "Label is required.")
	}
	if d.Status == "" && !d.Problems.Has("status") {
		d.Problems.Add("status", "Status is required.")
	}
}

func checkReferences(d *Draft, known *targets) {
	for _, ref := range references {
		if key := ref.key(&d.Snapshot); key != nil && known.get(ref.kind, key) == nil && !d.Problems.Has(ref.input) {
			d.Problems.Add(ref.input, "%s %s.", ref.title, check.Unknown)
		}
	}
	if user := known.get(ent.KindUser, d.CustodianID); user != nil && !user.flag && !opt.Equal(d.CustodianID, d.accepted().CustodianID) {
		d.Problems.Add("custodianId", "The custodian must be an active user.")
	}
	if image := known.get(ent.KindDocument, d.ImageID); image != nil && !image.flag {
		d.Problems.Add("imageId", "Image must be a document that was uploaded as a picture.")
	}
}

func checkPlace(d *Draft, known *targets) {
	switch zone := known.get(ent.KindZone, d.ZoneID); {
	case zone == nil || d.Problems.Has("warehouseId"):
	case d.WarehouseID == nil:
		d.Problems.Add("warehouseId", "Warehouse is required when a zone is set.")
	case zone.warehouse != *d.WarehouseID:
		d.Problems.Add("zoneId", "The zone does not belong to this warehouse.")
	}
}

func checkDetails(d *Draft, known *targets) {
	kind := known.get(ent.KindAssetType, &d.AssetTypeID)
	// An asset that already lacked its number must not block the workflows on it.
	lackedIt := d.accepted().AssetTypeID == d.AssetTypeID && d.accepted().SerialNumber == nil
	if kind != nil && kind.flag && d.SerialNumber == nil && !lackedIt && !d.Problems.Has("serialNumber") {
		d.Problems.Add("serialNumber", "Assets of the type %q need a serial number.", kind.name)
	}
	if d.WarrantyStart != nil && d.WarrantyEnd != nil && d.WarrantyEnd.Before(*d.WarrantyStart) {
		d.Problems.Add("warrantyEnd", "The warranty cannot end before it starts.")
	}
}

func refuseLabel(d *Draft) {
	d.Problems.Conflict("labelId", "An asset with this label already exists.")
}

// claimLabels refuses a new label that an earlier item took, or that an asset
// had when the pass began. Only drafts that lookUp picks are sought in the table.
func (p *pass) claimLabels(ctx context.Context, drafts []*Draft, lookUp func(*Draft) bool) error {
	var claimants []*Draft
	var labels []string
	for _, d := range drafts {
		if d.LabelID == d.was().LabelID || d.Problems.Has("labelId") {
			continue
		}
		claimants = append(claimants, d)
		if lookUp(d) {
			labels = append(labels, d.LabelID)
		}
	}
	if labels != nil {
		taken, err := p.tx.Asset.Query().Where(where.In(entasset.FieldLabelID, labels)).Select(entasset.FieldLabelID).Strings(ctx)
		if err != nil {
			return err
		}
		for _, label := range taken {
			p.labels[label] = true
		}
	}
	for _, d := range claimants {
		if p.labels[d.LabelID] {
			refuseLabel(d)
		} else if d.Problems.OK() {
			// The old label stays taken, so that a dry run and a real one agree.
			p.labels[d.LabelID], p.labels[d.was().LabelID] = true, true
		}
	}
	return nil
}

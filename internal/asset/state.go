package asset

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/assetdetail"
	"assettracker/ent/assethistory"
	"assettracker/ent/stored"
	"assettracker/internal/platform/where"
)

// States gives the present state of each row, with its details and names.
func States(ctx context.Context, c *ent.Client, rows []*ent.Asset) ([]*stored.Snapshot, error) {
	states, err := unnamedStates(ctx, c, rows)
	if err != nil {
		return nil, err
	}
	known := newTargets()
	if err := known.load(ctx, c, states); err != nil {
		return nil, err
	}
	for _, state := range states {
		known.name(state)
	}
	return states, nil
}

// FirstStates gives the state in which each row was created.
func FirstStates(ctx context.Context, c *ent.Client, rows []*ent.Asset) ([]*stored.Snapshot, error) {
	states, err := States(ctx, c, rows)
	if err != nil {
		return nil, err
	}
	places := make(map[int64]int, len(rows))
	keys := make([]int64, len(rows))
	for i, row := range rows {
		places[row.ID], keys[i] = i, row.ID
	}
	firstUpdates, err := c.AssetHistory.Query().Where(where.In(assethistory.FieldAssetID, keys), assethistory.Version(2)).All(ctx)
	for _, update := range firstUpdates {
		states[places[update.AssetID]] = update.Previous
	}
	return states, err
}

func unnamedStates(ctx context.Context, c *ent.Client, rows []*ent.Asset) ([]*snapshot, error) {
	keys := make([]int64, len(rows))
	for i, row := range rows {
		keys[i] = row.ID
	}
	details, err := detailsOf(ctx, c, keys)
	if err != nil {
		return nil, err
	}
	states := make([]*snapshot, len(rows))
	for i, row := range rows {
		states[i] = stateOf(row, details[row.ID])
	}
	return states, nil
}

// noDetails stands in for the row that an asset without details lacks.
var noDetails = &ent.AssetDetail{}

func detailsOf(ctx context.Context, c *ent.Client, assets []int64) (map[int64]*ent.AssetDetail, error) {
	rows, err := c.AssetDetail.Query().Where(where.In(assetdetail.FieldAssetID, assets)).All(ctx)
	details := make(map[int64]*ent.AssetDetail, len(assets))
	for _, key := range assets {
		details[key] = noDetails
	}
	for _, row := range rows {
		details[row.AssetID] = row
	}
	return details, err
}

func stateOf(a *ent.Asset, d *ent.AssetDetail) *snapshot {
	return &snapshot{
		AssetID: a.ID, LabelID: a.LabelID, Status: a.Status, StatusLabelID: a.StatusLabelID, IsRetired: a.IsRetired,
		AssetTypeID: a.AssetTypeID, ClientID: a.ClientID, WarehouseID: a.WarehouseID, ZoneID: a.ZoneID,
		DepartmentID: a.DepartmentID, CustodianID: a.CustodianID, Notes: a.Notes,
		Name: a.Name, NameSecondary: a.NameSecondary, Description: a.Description, DescriptionSecondary: a.DescriptionSecondary,
		ImageID: a.ImageID, SerialNumber: a.SerialNumber, IsCritical: a.IsCritical,
		ConditionRating: a.ConditionRating, AcquisitionMethod: a.AcquisitionMethod,

		ManufacturerID: d.ManufacturerID, VendorID: d.VendorID, Model: d.Model, Inches: d.Inches, Color: d.Color,
		Weight: d.Weight, Price: d.Price, CurrencyCode: d.CurrencyCode,
		PurchaseDate: d.PurchaseDate, PurchaseOrderNumber: d.PurchaseOrderNumber,
		WarrantyStart: d.WarrantyStart, WarrantyEnd: d.WarrantyEnd,
		ExpectedUsefulLifeMonths: d.ExpectedUsefulLifeMonths, CustomFields: d.CustomFields,
	}
}

// show makes a row agree with a state that was written, sparing a second read.
func show(a *ent.Asset, s *snapshot) {
	a.ID, a.LabelID, a.Status, a.StatusLabelID, a.IsRetired = s.AssetID, s.LabelID, s.Status, s.StatusLabelID, s.IsRetired
	a.AssetTypeID, a.ClientID, a.WarehouseID, a.ZoneID = s.AssetTypeID, s.ClientID, s.WarehouseID, s.ZoneID
	a.DepartmentID, a.CustodianID, a.Notes = s.DepartmentID, s.CustodianID, s.Notes
	a.Name, a.NameSecondary, a.Description, a.DescriptionSecondary = s.Name, s.NameSecondary, s.Description, s.DescriptionSecondary
	a.ImageID, a.SerialNumber, a.IsCritical = s.ImageID, s.SerialNumber, s.IsCritical
	a.ConditionRating, a.AcquisitionMethod = s.ConditionRating, s.AcquisitionMethod
}

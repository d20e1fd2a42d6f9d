package apitest

import (
	"bytes"
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/clock"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/testkit"
)

// oldStock is a depot whose assets were last updated at known times of one past day.
type oldStock struct{ *depot }

func (s oldStock) at(timeOfDay string) context.Context {
	moment, err := time.Parse(time.RFC3339Nano, "2026-03-02T"+timeOfDay+"Z")
	require.NoError(s.T, err)
	return clock.Freeze(s.Ctx(), moment)
}

// add creates an idle pallet in the Leeds bay at 09:00:00.2.
func (s oldStock) add(label string) string {
	ref := func(id string) opt.Field[gid.ID] { return opt.Of(gid.Parse(id)) }
	created, err := s.Server.Asset.Create(s.at("09:00:00.2"), asset.Input{
		LabelID: opt.Of(label), Status: opt.Of(stored.Idle), Notes: opt.Of("Old note"),
		AssetTypeID: ref(s.Pallet()), WarehouseID: ref(s.leeds), ZoneID: ref(s.bay),
	})
	require.NoError(s.T, err)
	return created.NodeID().String()
}

func (s oldStock) change(id, timeOfDay string, in asset.Input) {
	_, err := s.Server.Asset.Update(s.at(timeOfDay), gid.Parse(id), in, nil, nil)
	require.NoError(s.T, err)
}

func (s oldStock) export() string { return exported(s.Client, "exportAssets(allColumns: true)") }

func (s oldStock) apply(sheet string) testkit.JSON { return s.Must(bulkEdit, bulkSheet(sheet)).At("r") }

const oldStockState = "status notes zone { name }"

func TestAnOldExportChangesOnlyTheCellsThatWereEdited(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	id, scrapped := s.add("A-1"), s.add("A-2")
	sheet := strings.Replace(s.export(), "Old note", "New note", 1)
	s.Update("Asset", id, Vars{"warehouseId": s.york, "zoneId": s.dock, "status": "DAMAGED"}).OK()
	s.Update("Asset", scrapped, Vars{"statusLabelKey": "disposed"}).OK()

	for range 2 {
		result := s.apply(sheet)
		result.At("errors").Is(`[]`)
		assert.Equal(t, []int{1, 1}, []int{result.Int("total"), result.Int("succeeded")})
		s.Get("asset", id, oldStockState).Is(`{"status": "DAMAGED", "notes": "New note", "zone": {"name": "Dock"}}`)
	}
	assert.Contains(t, s.apply(strings.ReplaceAll(sheet, "Old note", "Too late")).Str("errors.0.message"), "left the stock")
}

func TestAnOldWorkbookIsReadInUTCWhateverTheOrganizationsZone(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	s.Must(`mutation { updateOrganization(input: {timeZone: "America/Chicago"}) { id } }`)
	id := s.add("A-1")
	book, err := excelize.OpenReader(strings.NewReader(exported(s.Client, "exportAssets(format: XLSX)")))
	require.NoError(t, err)
	require.NoError(t, book.SetCellStr(book.GetSheetName(0), "G2", "New note"))
	file, err := book.WriteToBuffer()
	require.NoError(t, err)
	s.change(id, "10:00:00", asset.Input{Status: opt.Of(stored.Damaged)})

	s.Upload(bulkEdit, Vars{"input": Vars{}}, "input.file", "assets.xlsx", bytes.NewReader(file.Bytes())).OK().At("r.errors").Is(`[]`)
	s.apply("Label,Status,Model,Last Updated\nA-1,idle,M2,2026-03-02 09:00:00\n").At("errors").Is(`[]`)

	s.Get("asset", id, oldStockState+" details { model }").Is(`{"status": "DAMAGED", "notes": "New note", "zone": {"name": "Bay"}, "details": {"model": "M2"}}`)
}

func TestAnEditedCellWhoseFieldHasChangedSinceFailsItsRowUnlessForced(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	id := s.add("A-1")
	sheet := strings.Replace(s.export(), "Old note", "My note", 1)
	s.Update("Asset", id, Vars{"notes": "Their note", "status": "DAMAGED"}).OK()

	failure := s.Must(`mutation($input: EditAssetsInput!) { editAssets(input: $input) { errors { row code message fields { field } } } }`, bulkSheet(sheet)).
		At("editAssets.errors.0")
	assert.Equal(t, []any{2, "CONFLICT", "notes"}, []any{failure.Int("row"), failure.Str("code"), failure.Str("fields.0.field")})
	s.Get("asset", id, "notes").Is(`{"notes": "Their note"}`)

	run := clientOf(t, s.Org)
	assert.Equal(t, 1, run(sheet, "edit", "-").code)
	assert.Zero(t, run(sheet, "edit", "-", "--force").code)
	s.Get("asset", id, oldStockState).Is(`{"status": "IDLE", "notes": "My note", "zone": {"name": "Bay"}}`)
}

func TestInAnOldSheetAPlaceIsOneFieldAndSoIsAStatusWithItsLabel(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	s.Create("Zone", Vars{"name": "Rack", "warehouseId": s.leeds})
	s.Update("Asset", s.add("MOVED"), Vars{"warehouseId": s.york, "zoneId": nil}).OK()
	s.Update("Asset", s.add("RESERVED"), Vars{"statusLabelKey": "reserved"}).OK()
	labelled := s.add("LABELLED")
	s.change(labelled, "09:30:00", asset.Input{StatusLabelKey: opt.Of("reserved")})

	result := s.Must(bulkEdit, bulkPartial, bulkSheet("Label,Zone,Status,Status Label,Last Updated\n"+
		"MOVED,Rack,idle,,2026-03-02T09:00:00Z\nRESERVED,Bay,in use,,2026-03-02T09:00:00Z\nLABELLED,Bay,damaged,Reserved,2026-03-02T09:30:00Z\n")).At("r")

	result.At("errors.*.labelId").Is(`["MOVED", "RESERVED"]`)
	assert.Contains(t, result.Str("errors.0.message"), "The warehouse has changed")
	assert.Contains(t, result.Str("errors.1.message"), "The status label has changed")
	assert.Equal(t, "DAMAGED", s.state(labelled), "the label's cell was not edited, so it gives way")
}

func TestARowFailsIfItsLastUpdatedLeavesDoubtAndOnlyThen(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	id := s.add("A-1")
	s.change(id, "09:00:00.7", asset.Input{Status: opt.Of(stored.Damaged)})
	s.change(id, "09:00:30", asset.Input{Model: opt.Of("M2")})
	for row, cause := range map[string]string{
		"idle,,2026-03-02T09:00:00Z":      "more than once",
		"damaged,,2026-03-02T09:00:00Z":   "",
		"idle,,2026-03-02T09:00:00.2Z":    "",
		"idle,,2026-03-02T10:00:00.2+01":  "",
		"damaged,M1,2026-03-02 09:00":     "more than once",
		"damaged,M2,2026-03-02":           "",
		"damaged,M1,2026-03-02T09:00:10Z": "The model has changed",
		"idle,,2026-03-01T09:00:00Z":      "did not exist",
		"idle,,last week":                 "is not a date",
	} {
		result := s.Must(bulkEdit, bulkDryRun, bulkSheet("Label,Status,Model,Last Updated\nA-1,"+row+"\n")).At("r")
		if cause == "" {
			assert.JSONEq(t, `[{"differences": []}]`, result.At("preview").String(), row)
		} else {
			assert.Contains(t, result.At("errors.*.message").String(), cause, row)
		}
	}
}

func TestAnOldRowDoesNotReachAnAssetThatHasSinceTakenItsLabel(t *testing.T) {
	t.Parallel()
	s := oldStock{newDepot(t)}
	first, second := s.add("A-1"), s.add("A-2")
	s.Update("Asset", first, Vars{"labelId": "B-1"}).OK()
	s.Update("Asset", second, Vars{"labelId": "A-1"}).OK()

	result := s.apply("Label,Notes,Last Updated\nA-1,Meant for the first,2026-03-02T09:00:00Z\n")

	assert.Contains(t, result.Str("errors.0.message"), "under this label")
}

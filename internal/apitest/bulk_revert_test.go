package apitest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

func labelsInStock(org *testkit.Org) []string {
	org.T.Helper()
	return org.Must(`{ assets { nodes { labelId } } }`).Strings("assets.nodes.*.labelId")
}

func importBatch(org *testkit.Org, file string) Vars {
	org.T.Helper()
	org.Pallet()
	return Vars{"id": org.Must(`mutation($text: String) { importAssets(input: {text: $text}) { batchId } }`, Vars{"text": file}).Str("importAssets.batchId")}
}

func TestRevertingABulkDisposalReinstatesForThoseWhoMay(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	id := org.NewAsset("A-1", Vars{"statusLabelKey": "reserved"})
	disposal := Vars{"id": org.Must(bulkUpdate, bulkItems(Vars{"statusLabelKey": "disposed"}, id)).Str("r.batchId")}

	refused := org.NewUser().Must(bulkRevert, disposal)
	refused.At("r.errors.*.code").Is(`["FORBIDDEN"]`)
	org.Get("asset", id, "isRetired").Is(`{"isRetired": true}`)

	revert := org.Must(bulkRevert, disposal).Str("r.batchId")
	org.Get("asset", id, "isRetired statusLabel { key }").Is(`{"isRetired": false, "statusLabel": {"key": "reserved"}}`)
	org.Must(bulkRevert, Vars{"id": revert})
	org.Get("asset", id, "isRetired").Is(`{"isRetired": true}`)
}

func TestRevertingABulkDeleteRestoresTheSameAssetsWithTheSamePast(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	author, leaver := org.NewUser(), org.NewUser()
	id := author.Create("Asset", org.AssetInput("A-1", Vars{"price": "12.50", "statusLabelKey": "reserved", "custodianId": leaver.ID}))
	attachFile(org.Client, "invoice.txt", id)
	const everything = `labelId version createdAt updatedAt createdBy { name } statusLabel { key } custodian { userId } details { price }
		documents { nodes { fileName } } history { totalCount }`
	const past = `query($at: DateTime!) { assetsAsOf(at: $at) { nodes { assetId labelId } } dashboard { totalAssets } }`
	then := Vars{"at": time.Now().Format(time.RFC3339Nano)}
	before, pastBefore := org.Get("asset", id, everything).String(), org.Must(past, then).String()
	deletion := Vars{"id": org.Must(bulkDelete, Vars{"ids": idsOf(id)}).Str("r.batchId")}
	org.Must(accessDeactivate, Vars{"id": leaver.ID})
	updater, _ := accessToken(org.Client, "asset.update")
	assert.Contains(t, updater.Do(bulkRevert, deletion).Fails(apperr.Forbidden).Message, "`asset.create`")
	org.Must(bulkRevert, deletion, bulkDryRun)
	require.Empty(t, labelsInStock(org))

	revert := org.Must(bulkRevert, deletion).Str("r.batchId")

	org.Get("asset", id, everything).Is(before)
	org.Must(past, then).Is(pastBefore)
	org.Get("batch", revert, "kind changes { nodes { assetId before { status } after { status } } }").
		Is(`{"kind": "REVERT", "changes": {"nodes": [{"assetId": "` + id + `", "before": null, "after": {"status": "IDLE"}}]}}`)
	org.Must(bulkRevert, deletion).At("r.errors.*.code").Is(`["CONFLICT"]`)

	again := org.Must(bulkRevert, Vars{"id": revert}).Str("r.batchId")
	require.Empty(t, labelsInStock(org))
	org.Must(bulkRevert, Vars{"id": again})
	org.Get("asset", id, everything).Is(before)
}

func TestADeletedAssetIsNotRestoredOverALabelOrWithoutItsPlace(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	hull := org.Create("Warehouse", Vars{"name": "Hull"})
	ids := idsOf(org.NewAsset("TAKEN"), org.NewAsset("HOMELESS", Vars{"warehouseId": hull}), org.NewAsset("FINE"))
	deletion := Vars{"id": org.Must(bulkDelete, Vars{"ids": ids}).Str("r.batchId")}
	org.NewAsset("TAKEN")
	org.Delete("Warehouse", hull).OK()

	org.Must(bulkRevert, deletion).At("r.errors.*.code").Is(`["CONFLICT", "BAD_USER_INPUT"]`)
	assert.Equal(t, []string{"TAKEN"}, labelsInStock(org))
	org.Must(bulkRevert, deletion, bulkPartial)
	assert.Equal(t, []string{"FINE", "TAKEN"}, labelsInStock(org))
}

func TestADeleteThatKeptNoPastIsRestoredFromTheAuditLogOrRefused(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	created := org.NewAsset("CREATED")
	importBatch(org, threeColumns+"IMPORTED,Pallet,idle\n")
	before := org.Get("asset", created, "createdAt createdBy { userId }").String()
	deletion := Vars{"id": org.Must(bulkDelete, Vars{"ids": org.Must(`{ assets { nodes { id } } }`).Strings("assets.nodes.*.id")}).Str("r.batchId")}
	require.NoError(t, org.Server.DB.BatchItem.Update().ClearPast().Exec(org.Ctx()))

	org.Must(bulkRevert, deletion, bulkPartial).At("r.errors.*.labelId").Is(`["IMPORTED"]`)

	org.Get("asset", created, "createdAt createdBy { userId }").Is(before)
}

func TestRevertingAnImportDeletesItsAssetsWhileTheyAreUntouched(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	d.NewAsset("BEFORE")
	imported := importBatch(d.Org, threeColumns+"EDITED,Pallet,idle\nFILED,Pallet,idle\nSENT,Pallet,idle\nGONE,Pallet,idle\nPLAIN,Pallet,idle\n")
	importBatch(d.Org, threeColumns+"AFTER,Pallet,idle\n")
	id := func(label string) string {
		return d.Must(`{ assetByLabel(labelId: "` + label + `") { id } }`).Str("assetByLabel.id")
	}
	d.Update("Asset", id("EDITED"), Vars{"status": "LOST"}).OK()
	attachFile(d.Client, "photo.txt", id("FILED"))
	d.draft(id("SENT"))
	d.Delete("Asset", id("GONE")).OK()
	d.Get("batch", imported["id"].(string), "kind succeeded changes(first: 1) { totalCount nodes { labelId after { status } } }").
		Is(`{"kind": "IMPORT", "succeeded": 5, "changes": {"totalCount": 4, "nodes": [{"labelId": "EDITED", "after": {"status": "IDLE"}}]}}`)
	updater, _ := accessToken(d.Client, "asset.update")
	assert.Contains(t, updater.Do(bulkRevert, imported).Fails(apperr.Forbidden).Message, "`asset.delete`")

	d.Must(bulkRevert, imported).At("r.errors.*.labelId").Is(`["EDITED", "FILED", "SENT"]`)
	assert.Contains(t, labelsInStock(d.Org), "PLAIN")
	d.Must(bulkRevert, imported, bulkPartial)
	assert.Equal(t, []string{"AFTER", "BEFORE", "EDITED", "FILED", "SENT"}, labelsInStock(d.Org))
}

func TestAnImportOrABulkCreateThatWasRevertedCanBeBroughtBack(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	created := org.Must(`mutation($item: CreateAssetInput!) { createAssets(items: [$item]) { batchId } }`, Vars{"item": org.AssetInput("A-1")})
	imported := importBatch(org, "label,type,status,status label\nA-2,Pallet,idle,\nA-3,Pallet,idle,disposed\n")
	const all = `{ assets { nodes { id labelId createdAt isRetired } } }`
	before := org.Must(all).String()

	var reverts []string
	for _, batch := range []Vars{{"id": created.Str("createAssets.batchId")}, imported} {
		reverts = append(reverts, org.Must(bulkRevert, batch).Str("r.batchId"))
		assert.Contains(t, org.Do(bulkRevert, batch).Fails(apperr.Conflict).Message, "deleted already")
	}
	assert.Empty(t, labelsInStock(org))

	for _, revert := range reverts {
		org.Must(bulkRevert, Vars{"id": revert})
	}
	org.Must(all).Is(before)
}

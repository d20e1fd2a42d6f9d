package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/testkit"
)

func TestRevertingABulkUpdatePutsBackWhatItChangedAsNewHistory(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	leeds, hull := org.Create("Warehouse", testkit.Vars{"name": "Leeds"}), org.Create("Warehouse", testkit.Vars{"name": "Hull"})
	dock := org.Create("Zone", testkit.Vars{"name": "Dock", "warehouseId": leeds})
	id := org.NewAsset("A-1", testkit.Vars{"warehouseId": leeds, "zoneId": dock, "statusLabelKey": "reserved", "price": "12.50"})
	const state = `labelId status statusLabel { key } notes warehouse { name } zone { name } details { price }`
	original := org.Get("asset", id, state).String()
	batch := org.Must(bulkUpdate, bulkItems(testkit.Vars{"labelId": "B-1", "status": "LOST", "warehouseId": hull, "zoneId": nil, "notes": "Gone", "price": nil}, id)).Str("r.batchId")
	changed := org.Get("asset", id, state).String()

	revert := org.Must(bulkRevert, testkit.Vars{"id": batch}).Str("r.batchId")

	org.Get("asset", id, state).Is(original)
	org.Get("asset", id, "history { nodes { source } }").At("history.nodes.*.source").Is(`["REVERT", "BULK"]`)
	org.Get("batch", revert, "kind reverts { id }").Is(`{"kind": "REVERT", "reverts": {"id": "` + batch + `"}}`)

	org.Must(bulkRevert, testkit.Vars{"id": batch}).At("r.errors.*.code").Is(`["CONFLICT"]`)
	org.Must(bulkRevert, testkit.Vars{"id": revert})
	org.Get("asset", id, state).Is(changed)
}

func TestABulkRevertNeverUndoesALaterEdit(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	ids := bulkAssets(org, 2)
	batch := testkit.Vars{"id": org.Must(bulkUpdate, bulkItems(bulkLost, ids...)).Str("r.batchId")}
	org.Update("Asset", ids[1], testkit.Vars{"notes": "Looked everywhere"}).OK()

	org.Must(bulkRevert, batch).At("r.errors.*.labelId").Is(`["A-2"]`)
	assert.Equal(t, []string{"LOST", "LOST"}, bulkStatuses(org))

	org.Must(bulkRevert, batch, bulkPartial)
	assert.Equal(t, []string{"IDLE", "LOST"}, bulkStatuses(org))
}

func TestPastBulkEditsAreListedWithTheirChanges(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	worker, ids := org.NewUser(), bulkAssets(org, 3)
	update := worker.Must(bulkUpdate, bulkItems(bulkLost, ids[:2]...), testkit.Vars{"options": testkit.Vars{"reason": "Recount"}}).Str("r.batchId")
	deletion := org.Must(bulkDelete, testkit.Vars{"ids": ids[2:]}).Str("r.batchId")

	org.Must(`{ batches { nodes { kind reason createdBy { name } changes(first: 1) { totalCount nodes { labelId before { status } after { status } } } } } }`).At("batches.nodes").Is(`[
		{"kind": "DELETE", "reason": null, "createdBy": {"name": "Site Admin"},
			"changes": {"totalCount": 1, "nodes": [{"labelId": "A-3", "before": {"status": "IDLE"}, "after": null}]}},
		{"kind": "UPDATE", "reason": "Recount", "createdBy": {"name": "Dock Lead"},
			"changes": {"totalCount": 2, "nodes": [{"labelId": "A-1", "before": {"status": "IDLE"}, "after": {"status": "LOST"}}]}},
		{"kind": "CREATE", "reason": null, "createdBy": {"name": "Site Admin"},
			"changes": {"totalCount": 3, "nodes": [{"labelId": "A-1", "before": null, "after": {"status": "IDLE"}}]}}]`)

	cursor := org.Get("batch", update, `changes(first: 1) { pageInfo { endCursor } }`).Str("changes.pageInfo.endCursor")
	org.Get("batch", update, `changes(after: "`+cursor+`") { nodes { labelId } }`).At("changes.nodes.*.labelId").Is(`["A-2"]`)
	const filtered = `query($filter: BatchFilter) { batches(filter: $filter) { nodes { id } } }`
	for id, filter := range map[string]testkit.Vars{update: {"createdByIds": []string{worker.ID}}, deletion: {"kinds": []string{"DELETE"}, "createdFrom": "2020-01-01"}} {
		assert.Equal(t, []string{id}, org.Must(filtered, testkit.Vars{"filter": filter}).Strings("batches.nodes.*.id"))
	}
}

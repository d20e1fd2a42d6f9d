package apitest

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
)

func (d *depot) lines(transfer string) []string {
	d.T.Helper()
	return d.Get("transfer", transfer, "lines { nodes { id } }").Strings("lines.nodes.*.id")
}

func TestARecalledTransferFreesItsAssetsWhereTheyWere(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset := d.pallet()
	transfer := d.inTransit(asset)
	actOn(d.worker, `recallTransfer reason: "Mine"`, transfer).Fails(apperr.Forbidden)
	actOn(d.User, `recallTransfer reason: " "`, transfer).Fails(apperr.BadInput, "reason")

	d.take(transfer, `recallTransfer reason: "The order was withdrawn"`)

	d.Get("transfer", transfer, "status recalledBy { name } recallReason").
		Is(`{"status": "CANCELLED", "recalledBy": {"name": "Site Admin"}, "recallReason": "The order was withdrawn"}`)
	d.Get("asset", asset, "version zone { name } openTransfer { id }").Is(`{"version": 1, "zone": {"name": "Bay"}, "openTransfer": null}`)
	assert.Equal(t, "transfer.recalled", inboxOf(d.worker, "templateKey")[0])
	assert.Contains(t, inboxOf(d.worker, "body")[0], "The order was withdrawn")
	d.inTransit(asset)
}

func TestARedirectedTransferArrivesAtItsNewDestination(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset, hull := d.pallet(), d.Create("Warehouse", Vars{"name": "Hull"})
	transfer := d.inTransit(asset)
	to := func(destination string, ids ...any) string {
		return `redirectTransfer input: {reason: "York is flooded", ` + fmt.Sprintf(destination, ids...) + `}`
	}
	actOn(d.worker, to("toWarehouseId: %q", hull), transfer).Fails(apperr.Forbidden)
	actOn(d.User, to("toZoneId: %q", d.dock), transfer).Fails(apperr.BadInput, "toZoneId")
	actOn(d.User, to("toWarehouseId: %q, toZoneId: %q", hull, d.dock), transfer).Fails(apperr.BadInput, "toZoneId")

	d.take(transfer, to("toZoneId: %q", d.bay), to(`toWarehouseId: %q, expectedCompletionDate: "2031-05-01"`, hull))

	d.Get("transfer", transfer, "status toWarehouse { name } toZone { name } expectedCompletionDate redirectedBy { name } redirectReason").Is(`{
		"status": "IN_TRANSIT", "toWarehouse": {"name": "Hull"}, "toZone": null, "expectedCompletionDate": "2031-05-01",
		"redirectedBy": {"name": "Site Admin"}, "redirectReason": "York is flooded"}`)
	assert.Equal(t, "transfer.redirected", inboxOf(d.worker, "templateKey")[0])
	d.take(transfer, "receiveAllTransferLines", "completeTransfer")
	d.Get("asset", asset, placeSelection).Is(`{"warehouse": {"name": "Hull"}, "zone": null, "department": null}`)
}

func TestAnAssetThatArrivesUnlistedJoinsTheTransferOnRequest(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	transfer := d.inTransit(d.pallet())
	stowaway := d.pallet(Vars{"zoneId": nil})
	d.inTransit(d.pallet())
	d.pallet(Vars{"statusLabelKey": "disposed"})
	add := func(label string) string {
		return `receiveTransferLineByLabel addUnlisted: true, labelId: "` + label + `"`
	}
	assert.Contains(t, actOn(d.worker, add("P-003"), transfer).Fails(apperr.Conflict, "labelId").Message, "already in transfer")
	actOn(d.worker, add("P-004"), transfer).Fails(apperr.Conflict, "labelId")
	actOn(d.worker, add("P-002")+", status: MISSING", transfer).Fails(apperr.BadInput, "status")

	for _, label := range []string{"P-001", "P-002", "P-002"} {
		actOn(d.worker, add(label), transfer).OK()
	}

	d.Get("transfer", transfer, "lineCount receivedCount lines { nodes { isUnlisted fromZone { name } } }").Is(`{"lineCount": 2, "receivedCount": 2,
		"lines": {"nodes": [{"isUnlisted": false, "fromZone": {"name": "Bay"}}, {"isUnlisted": true, "fromZone": null}]}}`)
	assert.Equal(t, transfer, d.Get("asset", stowaway, "openTransfer { id }").Str("openTransfer.id"))
	d.take(transfer, "completeTransfer")
	assert.Equal(t, "Dock", d.zoneOf(stowaway))
}

func TestAWithdrawnReceiptLeavesItsLineAsItWasSent(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	transfer, other := d.inTransit(d.pallet(), d.pallet()), d.inTransit(d.pallet())
	stowaway := d.pallet()
	d.take(transfer, `receiveAllTransferLines notes: "Wrong truck"`, `receiveTransferLineByLabel addUnlisted: true, labelId: "P-004"`)
	only := func(line string) string { return `withdrawTransferReceipts lineIds: ["` + line + `"]` }
	actOn(d.worker, only(d.lines(other)[0]), transfer).Fails(apperr.BadInput, "lineIds")

	actOn(d.worker, only(d.lines(transfer)[0]), transfer).OK()
	d.Get("transfer", transfer, "lineCount receivedCount").Is(`{"lineCount": 3, "receivedCount": 2}`)
	actOn(d.worker, "withdrawTransferReceipts", transfer).OK()

	const unreceived = `{"receivedStatus": null, "receivedAt": null, "notes": null}`
	d.Get("transfer", transfer, "lineCount receivedCount lines { nodes { receivedStatus receivedAt notes } }").
		Is(`{"lineCount": 2, "receivedCount": 0, "lines": {"nodes": [` + unreceived + `, ` + unreceived + `]}}`)
	assert.True(t, d.Get("asset", stowaway, "openTransfer { id }").IsNull("openTransfer"))
}

func TestCompletingInPartMovesWhatArrivedAndSendsTheRestOn(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	first, second, third := d.pallet(), d.pallet(), d.pallet()
	transfer := d.inTransit(first, second, third)
	lines := d.lines(transfer)
	d.take(lines[0], "receiveTransferLine status: OK")

	d.take(transfer, "completeTransferInPart")

	done := d.Get("transfer", transfer, "status lineCount receivedCount remainder { id }")
	rest := done.Str("remainder.id")
	done.Is(`{"status": "COMPLETED", "lineCount": 1, "receivedCount": 1, "remainder": {"id": "` + rest + `"}}`)
	d.Get("transfer", rest, "status reason lineCount receivedCount fromZone { name } toZone { name } approvedBy { name } remainderOf { id }").Is(`{
		"status": "IN_TRANSIT", "reason": "Peak season", "lineCount": 2, "receivedCount": 0, "fromZone": {"name": "Bay"}, "toZone": {"name": "Dock"},
		"approvedBy": {"name": "Site Admin"}, "remainderOf": {"id": "` + transfer + `"}}`)
	d.Get("asset", first, "zone { name } openTransfer { id }").Is(`{"zone": {"name": "Dock"}, "openTransfer": null}`)
	d.Get("asset", second, "version openTransfer { id }").Is(`{"version": 1, "openTransfer": {"id": "` + rest + `"}}`)

	d.take(lines[1], "receiveTransferLine status: OK")
	last := d.Get("transfer", d.take(rest, "completeTransferInPart"), "remainder { id }").Str("remainder.id")
	d.take(last, `recallTransfer reason: "Never loaded"`, "deleteTransfer")
	assert.Equal(t, []string{"Dock", "Bay"}, []string{d.zoneOf(second), d.zoneOf(third)})
}

func TestAUserCancelsTheirOwnDraftAndNothingElse(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	own := func() string { return d.worker.Create("Transfer", d.transferInput(d.pallet())) }
	draft := own()
	d.worker.Get("transfer", draft, "availableActions").Is(`{"availableActions": ["EDIT", "SUBMIT", "CANCEL"]}`)
	assert.Equal(t, "CANCELLED", actOn(d.worker, "cancelTransfer", draft).OK().Str("done.status"))

	for _, other := range []string{d.draft(d.pallet()), d.take(own(), "submitTransfer"), draft} {
		assert.Contains(t, actOn(d.worker, "cancelTransfer", other).Fails(apperr.Forbidden).Message, "`asset-transfer.cancel`")
	}
	canceller, _ := accessToken(d.Client, "asset-transfer.cancel")
	canceller.Must(`mutation($id: ID!) { cancelTransfer(id: $id) { id } }`, Vars{"id": own()})
	d.Get("transfer", d.draft(d.pallet()), "availableActions").Is(`{"availableActions": ["EDIT", "SUBMIT", "CANCEL", "DELETE"]}`)
}

package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func (d *depot) zoneOf(asset string) string {
	d.T.Helper()
	return d.Get("asset", asset, "zone { name }").Str("zone.name")
}

func TestAnAssetPutAwayAfterItsReceiptStaysWhereItWasPut(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	rack := Vars{"warehouseId": d.york, "zoneId": d.Create("Zone", Vars{"name": "Rack", "warehouseId": d.york})}
	putAway, rescanned, staged := d.pallet(), d.pallet(), d.pallet()
	transfer := d.inTransit(putAway, rescanned, staged)
	d.Update("Asset", staged, Vars{"zoneId": nil}).OK()
	d.take(transfer, "receiveAllTransferLines")
	d.Update("Asset", putAway, rack).OK()
	d.Update("Asset", rescanned, rack).OK()
	d.take(transfer, `receiveTransferLineByLabel labelId: "P-002", status: DAMAGED`, `receiveTransferLineByLabel labelId: "P-002"`)

	d.take(transfer, "completeTransfer")

	assert.Equal(t, "Rack", d.zoneOf(putAway))
	assert.Equal(t, []string{"Rack", "DAMAGED"}, []string{d.zoneOf(rescanned), d.state(rescanned)})
	assert.Equal(t, "Dock", d.zoneOf(staged), "a move before the receipt is older than it")
}

func TestADepartmentSetAfterAReceiptStaysAndTheAssetStillMoves(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset := d.pallet()
	transfer := d.Create("Transfer", overlaid(d.transferInput(asset), []Vars{{"toDepartmentId": d.returns}}))
	d.take(transfer, "submitTransfer", "approveTransfer", "receiveAllTransferLines")
	d.Update("Asset", asset, Vars{"departmentId": d.Create("Department", Vars{"name": "Sales"})}).OK()

	d.take(transfer, "completeTransfer")

	d.Get("asset", asset, placeSelection).Is(`{"warehouse": {"name": "York"}, "zone": {"name": "Dock"}, "department": {"name": "Sales"}}`)
}

func TestALostAssetThatArrivesGetsBackTheStatusItHad(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	used, broken, always, lent := d.pallet(Vars{"status": "IN_USE"}), d.pallet(Vars{"status": "DAMAGED"}), d.pallet(Vars{"status": "LOST"}), d.pallet()
	d.Update("Asset", used, Vars{"statusLabelKey": "missing"}).OK()
	d.take(d.lend(lent), "markCheckOutLost")
	transfer := d.inTransit(used, broken, always, lent)
	d.Update("Asset", broken, Vars{"status": "LOST"}).OK()

	d.take(transfer, "receiveAllTransferLines", "completeTransfer")

	assert.Equal(t, []string{"IN_USE", "DAMAGED", "IDLE", "IDLE"}, []string{d.state(used), d.state(broken), d.state(always), d.state(lent)})
}

func TestAReceiptNeverUndoesWhatWasRecordedAfterIt(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	edit := func(input Vars) func(string) { return func(asset string) { d.Update("Asset", asset, input).OK() } }
	for _, c := range []struct {
		name, received string
		then           func(asset string)
		want           string
	}{
		{"lost on the dock", "OK", edit(Vars{"statusLabelKey": "missing"}), "LOST missing"},
		{"put to use", "DAMAGED", edit(Vars{"status": "IN_USE"}), "IN_USE"},
		{"lent, with the damage unknown", "DAMAGED", func(asset string) { d.lend(asset) }, "DAMAGED"},
		{"found elsewhere", "MISSING", edit(Vars{"zoneId": nil}), "IDLE"},
		{"found broken", "MISSING", edit(Vars{"status": "DAMAGED"}), "DAMAGED"},
		{"lent from where it was left", "MISSING", func(asset string) { d.lend(asset) }, "IN_USE on_loan"},
		{"only given a note", "MISSING", edit(Vars{"notes": "Asked the driver"}), "LOST missing"},
	} {
		asset := d.pallet()
		transfer := d.take(d.inTransit(asset), "receiveAllTransferLines status: "+c.received)
		c.then(asset)
		d.take(transfer, "completeTransfer")
		assert.Equal(t, c.want, d.state(asset), c.name)
	}
}

package apitest

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

// play takes an asset that is idle and reserved through steps of the form
// "action = state". An action is an edit in JSON, or a word of the switch below.
func (d *depot) play(steps ...string) {
	d.T.Helper()
	asset := d.pallet(Vars{"statusLabelKey": "reserved"})
	var loan string
	var orders []string
	for i, step := range steps {
		action, want, _ := strings.Cut(step, " = ")
		switch action {
		case "out":
			loan = d.lend(asset)
		case "in":
			d.take(loan, "checkInAsset")
		case "lose":
			d.take(loan, "markCheckOutLost")
		case "start":
			orders = append(orders, d.repair(asset))
		case "hold", "resume":
			d.take(orders[len(orders)-1], action+"WorkOrder")
		case "complete", "complete as damaged":
			d.take(orders[len(orders)-1], "completeWorkOrder"+strings.Replace(action[len("complete"):], "as damaged", "input: {assetStatus: DAMAGED}", 1))
			orders = orders[:len(orders)-1]
		case "arrive damaged":
			d.take(d.inTransit(asset), "receiveAllTransferLines status: DAMAGED", "completeTransfer")
		default:
			var edit Vars
			require.NoError(d.T, json.Unmarshal([]byte(action), &edit))
			d.Update("Asset", asset, edit).OK()
		}
		if want != "" {
			assert.Equal(d.T, want, d.state(asset), "after %q", steps[:i+1])
		}
	}
}

const (
	setDamaged      = `{"status": "DAMAGED"}`
	setOutOfService = `{"statusLabelKey": "out_of_service"}`
	setNoLabel      = `{"statusLabelKey": null}`
)

func TestACheckInNeverUndoesAnEditMadeMeanwhile(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	d.play("out", setDamaged, "in = DAMAGED")
	d.play("out", setOutOfService, "in = IDLE out_of_service")
	d.play("out", `{"statusLabelKey": "missing"}`, "in = LOST missing")
	d.play("out", setNoLabel, "in = IDLE")
	d.play("out", setDamaged, `{"status": "IN_USE"}`, "in = IN_USE")
	d.play("out", "arrive damaged", "in = DAMAGED")
	d.play("out", `{"status": "IN_USE", "statusLabelKey": "on_loan", "notes": "A form sends every field"}`, "in = IDLE reserved")
	d.play("out", setDamaged, "in", `{"status": "IDLE"}`, "out", "in = IDLE")
}

func TestCompletingWorkNeverUndoesAnEditMadeMeanwhile(t *testing.T) {
	t.Parallel()
	d := newDepot(t).lendWhateverTheLabel()
	d.play("start = IDLE in_maintenance", setDamaged+" = DAMAGED in_maintenance", "complete = DAMAGED")
	d.play("start", setOutOfService, "complete = IDLE out_of_service")
	d.play("start", setNoLabel, "complete = IDLE")
	d.play("start", `{"notes": "Neither status nor label"}`, "complete = IDLE reserved")
	d.play("start", "hold", "start", "out", setNoLabel, "in = IDLE", "complete = IDLE", "resume", "complete = IDLE")
}

func TestEndingAWorkflowKeepsEditsToOtherFields(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset := d.pallet()
	loan, order := d.lend(asset), d.repair(asset)
	d.Update("Asset", asset, Vars{"warehouseId": d.york, "zoneId": d.dock, "notes": "Moved", "conditionRating": 2}).OK()
	d.take(loan, "checkInAsset")
	d.take(order, "completeWorkOrder")
	d.Get("asset", asset, "zone { name } notes conditionRating").Is(`{"zone": {"name": "Dock"}, "notes": "Moved", "conditionRating": 2}`)
}

func TestAnAssetOnLoanAndInMaintenanceEndsUpRightInEitherOrder(t *testing.T) {
	t.Parallel()
	d := newDepot(t).lendWhateverTheLabel()
	d.play("out", "start = IN_USE in_maintenance", "complete = IN_USE on_loan", "in = IDLE reserved")
	d.play("out", "start", "in = IDLE in_maintenance", "complete = IDLE reserved")
	d.play("start", "out = IN_USE on_loan", "complete = IN_USE on_loan", "in = IDLE reserved")
	d.play("start", "out", "in = IDLE in_maintenance", "complete = IDLE reserved")

	d.play("out", "start", setDamaged, "complete = DAMAGED", "in = DAMAGED")
	d.play("start", "out", setDamaged, "in = DAMAGED in_maintenance", "complete = DAMAGED")
	d.play("out", "start", setOutOfService, "complete = IN_USE out_of_service", "in = IDLE out_of_service")
	d.play("start", setDamaged, "out = DAMAGED in_maintenance", "complete = DAMAGED", "in = DAMAGED")
	d.play("out", "start", "complete as damaged = DAMAGED", "in = DAMAGED")
	d.play("start", "out", "lose = LOST missing", "complete = LOST missing")
}

func TestAnAssetCannotLeaveTheStockWhileAWorkflowIsOpenOnIt(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	dispose := Vars{"statusLabelKey": "disposed"}
	for ending, begin := range map[string]func(asset string) string{
		"cancelTransfer":  func(asset string) string { return d.take(d.draft(asset), "submitTransfer") },
		"checkInAsset":    func(asset string) string { return d.lend(asset) },
		"cancelWorkOrder": func(asset string) string { return d.order(asset) },
	} {
		asset := d.pallet()
		record := begin(asset)
		d.Update("Asset", asset, dispose).Fails(apperr.Conflict, "statusLabelKey")
		d.take(record, ending)
		d.Update("Asset", asset, dispose).OK()
	}
}

func TestNoWorkflowBeginsOnAnAssetThatHasLeftTheStock(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset := d.pallet()
	transfer, request := d.draft(asset), d.report(asset)
	d.Update("Asset", asset, Vars{"statusLabelKey": "disposed"}).OK()
	for _, refused := range []*testkit.Response{
		actOn(d.User, "submitTransfer", transfer),
		actOn(d.User, "promoteMaintenanceRequest", request),
		d.TryCreate("WorkOrder", Vars{"assetId": asset, "summary": "Mend"}),
		d.TryCreate("MaintenanceRequest", Vars{"assetId": asset, "summary": "Mend"}),
		d.TryCreate("MaintenancePlan", planInput(idsOf(asset))),
	} {
		assert.Contains(t, refused.Fails(apperr.Conflict).Message, "P-001 has left the stock")
	}
}

func TestAnAssetThatAWorkflowRefersToCannotBeDeleted(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	for undo, refer := range map[string]func(asset string) string{
		"deleteTransfer":           func(asset string) string { return d.draft(asset) },
		"deleteMaintenancePlan":    func(asset string) string { return d.plan(idsOf(asset)) },
		"cancelCheckOut":           func(asset string) string { return d.lend(asset) },
		"cancelMaintenanceRequest": func(asset string) string { return d.report(asset) },
		"cancelWorkOrder":          func(asset string) string { return d.order(asset) },
	} {
		asset := d.pallet()
		record := refer(asset)
		d.Delete("Asset", asset).Fails(apperr.Conflict)
		d.take(record, undo)
		if strings.HasPrefix(undo, "delete") {
			d.Delete("Asset", asset).OK()
		} else {
			d.Delete("Asset", asset).Fails(apperr.Conflict)
		}
	}
}

func TestAListOfAssetsReadsTheirWorkflowsInBatches(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	const size = 25
	want := map[string][]string{}
	for range size {
		asset := d.pallet()
		want["openTransfer.id"] = append(want["openTransfer.id"], d.take(d.draft(asset), "submitTransfer"))
		want["activeCheckOut.id"] = append(want["activeCheckOut.id"], d.lend(asset))
		want["workOrders.nodes.0.id"] = append(want["workOrders.nodes.0.id"], d.order(asset))
	}
	// A server of its own, whose statements are only these.
	server := testkit.NewServer(t)
	before := server.DB.Statements()
	got := d.On(server).Must(`{ assets { nodes {
		openTransfer { id availableActions toZone { name } lines { totalCount nodes { asset { labelId } } } }
		activeCheckOut { id status custodian { name } }
		workOrders(statuses: [ASSIGNED]) { totalCount nodes { id assignedUser { name } } } } } }`)
	assert.Less(t, int(server.DB.Statements()-before), size, "fewer statements than rows")
	for path, ids := range want {
		assert.Equal(t, ids, got.Strings("assets.nodes.*."+path))
	}
}

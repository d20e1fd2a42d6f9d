package apitest

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
)

// diagram is a state machine as its users know it, written apart from the table that runs it.
type diagram struct {
	// field reads a record, and typeName begins the names of its two enums.
	field, typeName string
	// calls takes each action. FIXER stands for the id of a vendor.
	calls  map[string]string
	states []diagramState
}

type diagramState struct {
	status string
	reach  func(*depot) string
	// leadsTo has the allowed actions. Every other is refused.
	leadsTo map[string]string
}

const deletedState = "deleted"

func (g diagram) check(t *testing.T) {
	t.Helper()
	var statuses []string
	for _, state := range g.states {
		statuses = append(statuses, state.status)
		t.Run(state.status, func(t *testing.T) {
			t.Parallel()
			d := newDepot(t)
			for action := range g.calls {
				g.try(t, d, state, action)
			}
		})
	}
	d := newDepot(t)
	values := func(enum string) []string {
		return d.Must(`query($name: String!) { __type(name: $name) { enumValues { name } } }`, Vars{"name": g.typeName + enum}).Strings("__type.enumValues.*.name")
	}
	assert.ElementsMatch(t, values("Status"), slices.Compact(statuses), "every state is tried")
	assert.ElementsMatch(t, values("Action"), slices.Collect(maps.Keys(g.calls)), "every action is tried")
}

func (g diagram) try(t *testing.T, d *depot, state diagramState, action string) {
	t.Helper()
	const selection = "status availableActions updatedAt"
	id := state.reach(d)
	before := d.Get(g.field, id, selection)
	assert.Equal(t, state.status, before.Str("status"))
	assert.ElementsMatch(t, slices.Collect(maps.Keys(state.leadsTo)), before.Strings("availableActions"))

	answer := actOn(d.User, strings.Replace(g.calls[action], "FIXER", d.fixer, 1), id)
	switch next, allowed := state.leadsTo[action]; {
	case !allowed:
		assert.Contains(t, answer.Fails(apperr.Conflict).Message, state.status, action)
		d.Get(g.field, id, selection).Is(before.String())
	case next == deletedState:
		answer.OK()
		assert.True(t, d.Must(`query($id: ID!) { node(id: $id) { id } }`, Vars{"id": id}).IsNull("node"))
	default:
		answer.OK()
		assert.Equal(t, next, d.Get(g.field, id, "status").Str("status"), action)
	}
}

// through reaches a state from a new record.
func through(create func(*depot) string, calls ...string) func(*depot) string {
	return func(d *depot) string { return d.take(create(d), calls...) }
}

type moves = map[string]string

func TestATransferAllowsJustTheActionsOfItsState(t *testing.T) {
	t.Parallel()
	draft := func(d *depot) string { return d.draft(d.pallet()) }
	sent := through(draft, "submitTransfer", "approveTransfer")
	halfReceived := func(d *depot) string {
		transfer := d.inTransit(d.pallet(), d.pallet())
		d.take(d.lines(transfer)[0], "receiveTransferLine status: OK")
		return transfer
	}
	const recall = `recallTransfer reason: "Not needed"`
	const reject = `rejectTransfer reason: "No room"`
	diagram{
		field: "transfer", typeName: "Transfer",
		calls: map[string]string{
			"EDIT": `updateTransfer input: {reason: "Changed"}`, "SUBMIT": "submitTransfer", "APPROVE": "approveTransfer", "REJECT": reject,
			"RECEIVE": "receiveAllTransferLines", "COMPLETE": "completeTransfer", "CANCEL": "cancelTransfer", "DELETE": "deleteTransfer",
			"WITHDRAW_RECEIPTS": "withdrawTransferReceipts", "COMPLETE_IN_PART": "completeTransferInPart", "RECALL": recall,
			"REDIRECT": `redirectTransfer input: {toZoneId: null, reason: "The dock is full"}`,
		},
		states: []diagramState{
			{"DRAFT", draft, moves{"EDIT": "DRAFT", "SUBMIT": "SUBMITTED", "CANCEL": "CANCELLED", "DELETE": deletedState}},
			{"SUBMITTED", through(draft, "submitTransfer"), moves{"APPROVE": "IN_TRANSIT", "REJECT": "REJECTED", "CANCEL": "CANCELLED"}},
			{"IN_TRANSIT", sent, moves{"RECEIVE": "IN_TRANSIT", "REDIRECT": "IN_TRANSIT", "RECALL": "CANCELLED"}},
			{"IN_TRANSIT", halfReceived, moves{"RECEIVE": "IN_TRANSIT", "WITHDRAW_RECEIPTS": "IN_TRANSIT", "COMPLETE_IN_PART": "COMPLETED"}},
			{"IN_TRANSIT", through(sent, "receiveAllTransferLines"), moves{"RECEIVE": "IN_TRANSIT", "WITHDRAW_RECEIPTS": "IN_TRANSIT", "COMPLETE": "COMPLETED"}},
			{"COMPLETED", through(sent, "receiveAllTransferLines", "completeTransfer"), nil},
			{"REJECTED", through(draft, "submitTransfer", reject), moves{"DELETE": deletedState}},
			{"CANCELLED", through(draft, "cancelTransfer"), moves{"DELETE": deletedState}},
			{"CANCELLED", through(sent, recall), moves{"DELETE": deletedState}},
		},
	}.check(t)
}

func TestACheckOutAllowsJustTheActionsOfItsState(t *testing.T) {
	t.Parallel()
	out := func(d *depot) string { return d.lend(d.pallet()) }
	whileOut := moves{"CHECK_IN": "RETURNED", "EXTEND": "ACTIVE", "MARK_LOST": "LOST", "CANCEL": "CANCELLED"}
	diagram{
		field: "checkOut", typeName: "CheckOut",
		calls: map[string]string{
			"CHECK_IN": "checkInAsset", "EXTEND": `extendCheckOut expectedReturnAt: "` + farAhead + `"`, "MARK_LOST": "markCheckOutLost", "CANCEL": "cancelCheckOut",
		},
		states: []diagramState{
			{"ACTIVE", out, whileOut},
			{"OVERDUE", func(d *depot) string { return d.lend(d.pallet(), Vars{"expectedReturnAt": longAgo}) }, whileOut},
			{"RETURNED", through(out, "checkInAsset"), nil},
			{"LOST", through(out, "markCheckOutLost"), nil},
			{"CANCELLED", through(out, "cancelCheckOut"), nil},
		},
	}.check(t)
}

func TestAWorkOrderAllowsJustTheActionsOfItsState(t *testing.T) {
	t.Parallel()
	assigned := func(d *depot) string { return d.order(d.pallet()) }
	diagram{
		field: "workOrder", typeName: "WorkOrder",
		calls: map[string]string{
			"EDIT": `updateWorkOrder input: {priority: HIGH}`, "ASSIGN": `assignWorkOrder vendorId: "FIXER"`, "START": "startWorkOrder",
			"HOLD": "holdWorkOrder", "RESUME": "resumeWorkOrder", "COMPLETE": "completeWorkOrder", "CANCEL": "cancelWorkOrder",
		},
		states: []diagramState{
			{"OPEN", func(d *depot) string { return d.order(d.pallet(), Vars{"userId": nil}) }, moves{"EDIT": "OPEN", "ASSIGN": "ASSIGNED", "CANCEL": "CANCELLED"}},
			{"ASSIGNED", assigned, moves{"EDIT": "ASSIGNED", "ASSIGN": "ASSIGNED", "START": "IN_PROGRESS", "CANCEL": "CANCELLED"}},
			{"IN_PROGRESS", through(assigned, "startWorkOrder"), moves{"EDIT": "IN_PROGRESS", "ASSIGN": "IN_PROGRESS", "HOLD": "ON_HOLD", "COMPLETE": "COMPLETED", "CANCEL": "CANCELLED"}},
			{"ON_HOLD", through(assigned, "startWorkOrder", "holdWorkOrder"), moves{"EDIT": "ON_HOLD", "ASSIGN": "ON_HOLD", "RESUME": "IN_PROGRESS", "CANCEL": "CANCELLED"}},
			{"COMPLETED", through(assigned, "startWorkOrder", "completeWorkOrder"), nil},
			{"CANCELLED", through(assigned, "cancelWorkOrder"), nil},
		},
	}.check(t)
}

func TestAMaintenanceRequestAllowsJustTheActionsOfItsState(t *testing.T) {
	t.Parallel()
	filed := func(d *depot) string { return d.report(d.pallet()) }
	const reject = `rejectMaintenanceRequest reason: "It is sound"`
	diagram{
		field: "maintenanceRequest", typeName: "MaintenanceRequest",
		calls: map[string]string{"REVIEW": "reviewMaintenanceRequest", "PROMOTE": "promoteMaintenanceRequest", "REJECT": reject, "CANCEL": "cancelMaintenanceRequest"},
		states: []diagramState{
			{"OPEN", filed, moves{"REVIEW": "UNDER_REVIEW", "PROMOTE": "PROMOTED_TO_WORK_ORDER", "REJECT": "REJECTED", "CANCEL": "CANCELLED"}},
			{"UNDER_REVIEW", through(filed, "reviewMaintenanceRequest"), moves{"PROMOTE": "PROMOTED_TO_WORK_ORDER", "REJECT": "REJECTED", "CANCEL": "CANCELLED"}},
			{"PROMOTED_TO_WORK_ORDER", through(filed, "promoteMaintenanceRequest"), nil},
			{"REJECTED", through(filed, reject), nil},
			{"CANCELLED", through(filed, "cancelMaintenanceRequest"), nil},
		},
	}.check(t)
}

func TestAMaintenancePlanAllowsJustTheActionsOfItsState(t *testing.T) {
	t.Parallel()
	plan := func(input Vars) func(*depot) string {
		return func(d *depot) string { return d.plan(idsOf(d.pallet()), input) }
	}
	diagram{
		field: "maintenancePlan", typeName: "MaintenancePlan",
		calls: map[string]string{"EDIT": `updateMaintenancePlan input: {name: "Changed"}`, "GENERATE": "generateWorkOrders", "DELETE": "deleteMaintenancePlan"},
		states: []diagramState{
			{"DUE", plan(Vars{"nextDueDate": dayFromNow(0)}), moves{"EDIT": "DUE", "GENERATE": "SCHEDULED", "DELETE": deletedState}},
			{"SCHEDULED", plan(Vars{"nextDueDate": dayFromNow(2)}), moves{"EDIT": "SCHEDULED", "DELETE": deletedState}},
			{"INACTIVE", plan(Vars{"isActive": false}), moves{"EDIT": "INACTIVE", "DELETE": deletedState}},
		},
	}.check(t)
}

func TestAvailableActionsAreThoseOfTheViewer(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	offered := func(field, id string) []string {
		return d.worker.Get(field, id, "availableActions").Strings("availableActions")
	}
	transfer := d.draft(d.pallet())
	assert.Equal(t, []string{"EDIT", "SUBMIT"}, offered("transfer", transfer))
	assert.Empty(t, offered("transfer", d.take(transfer, "submitTransfer")))
	actOn(d.worker, "approveTransfer", transfer).Fails(apperr.Forbidden)
	assert.Equal(t, []string{"RECEIVE", "WITHDRAW_RECEIPTS"}, offered("transfer", d.take(transfer, "approveTransfer", "receiveAllTransferLines")))
	assert.Equal(t, []string{"CHECK_IN", "EXTEND"}, offered("checkOut", d.lend(d.pallet())))
	assert.Empty(t, offered("maintenancePlan", d.plan(idsOf(d.pallet()))))

	assert.Equal(t, []string{"START", "CANCEL"}, offered("workOrder", d.order(d.pallet())))
	assert.Equal(t, []string{"START"}, offered("workOrder", d.order(d.pallet(), Vars{"userId": nil, "vendorId": d.fixer})))
	anothers := d.order(d.pallet(), Vars{"userId": d.ID})
	assert.Empty(t, offered("workOrder", anothers))
	actOn(d.worker, "startWorkOrder", anothers).Fails(apperr.Forbidden)

	assert.Equal(t, []string{"CANCEL"}, offered("maintenanceRequest", d.report(d.pallet())))
	anothers = d.Create("MaintenanceRequest", Vars{"assetId": d.pallet(), "summary": "Split"})
	assert.Empty(t, offered("maintenanceRequest", anothers))
	actOn(d.worker, "cancelMaintenanceRequest", anothers).Fails(apperr.Forbidden)
}

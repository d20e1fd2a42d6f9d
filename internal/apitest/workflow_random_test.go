package apitest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

// shuffler does random things to a few assets. Many are refused, as they should be.
type shuffler struct {
	*depot
	random *rand.Rand
	assets []string
	// done counts the calls that succeeded.
	done map[string]int
}

func newShuffler(d *depot, assets []string, seed uint64) *shuffler {
	return &shuffler{depot: d, random: rand.New(rand.NewPCG(seed, 0)), assets: assets, done: map[string]int{}}
}

func anyOf[T any](s *shuffler, choices ...T) T { return choices[s.random.IntN(len(choices))] }

// step mostly goes on with an open record, so that workflows overlap and also end.
func (s *shuffler) step() {
	s.T.Helper()
	asset, pair := anyOf(s, s.assets...), idsOf(anyOf(s, s.assets...), anyOf(s, s.assets...))
	switch s.random.IntN(13) {
	case 0, 1:
		s.note("edit", s.Update("Asset", asset, anyOf(s,
			Vars{"status": anyOf(s, "IDLE", "IN_USE", "DAMAGED", "LOST")},
			Vars{"statusLabelKey": anyOf[any](s, nil, "reserved", "out_of_service", "missing", "disposed")},
			Vars{"custodianId": anyOf[any](s, nil, s.ID, s.worker.ID)},
			Vars{"warehouseId": s.leeds, "zoneId": s.bay},
		)))
	case 2:
		s.note("reinstate", actOn(s.User, "reinstateAsset", asset))
	case 3:
		s.note("checkOut", s.tryLendAll(pair[:anyOf(s, 1, 2)], Vars{"custodianId": anyOf(s, s.ID, s.worker.ID)}))
	case 4:
		s.advance("checkOuts", "CheckOut", idsOf("ACTIVE"), "checkInAsset", "checkInAsset input: {assetStatus: IDLE}", "cancelCheckOut", "markCheckOutLost")
	case 5:
		input := overlaid(s.transferInput(pair...), []Vars{{"toZoneId": anyOf(s, s.dock, s.bay)}})
		if made := s.TryCreate("Transfer", input); s.note("createTransfer", made) {
			s.note("submitTransfer", actOn(s.User, "submitTransfer", made.Data.Str("created.id")))
		}
	case 6:
		s.advance("transfers", "Transfer", idsOf("SUBMITTED"), "approveTransfer", "approveTransfer", "approveTransfer", "cancelTransfer")
	case 7:
		s.advance("transfers", "Transfer", idsOf("IN_TRANSIT"), "receiveAllTransferLines status: "+anyOf(s, "OK", "OK", "DAMAGED", "MISSING"))
		s.advance("transfers", "Transfer", idsOf("IN_TRANSIT"), "completeTransfer")
	case 8:
		s.note("createWorkOrder", s.TryCreate("WorkOrder", Vars{"assetId": asset, "summary": "Mend", "vendorId": s.fixer}))
		s.advance("workOrders", "WorkOrder", idsOf("ASSIGNED"), "startWorkOrder")
	case 9:
		s.advance("workOrders", "WorkOrder", idsOf("IN_PROGRESS"), "holdWorkOrder", "completeWorkOrder", "completeWorkOrder input: {assetStatus: IDLE}")
	case 10:
		s.advance("workOrders", "WorkOrder", idsOf("ASSIGNED", "IN_PROGRESS", "ON_HOLD"), "resumeWorkOrder", "startWorkOrder", "cancelWorkOrder")
	case 11:
		label := s.Get("asset", asset, "labelId").Str("labelId")
		s.advance("transfers", "Transfer", idsOf("IN_TRANSIT"), `receiveTransferLineByLabel addUnlisted: true, labelId: "`+label+`"`)
		s.advance("transfers", "Transfer", idsOf("IN_TRANSIT"), "completeTransferInPart", "withdrawTransferReceipts", `recallTransfer reason: "Back"`)
	default:
		s.note("checkInAssets", s.tryTakeBackAll(pair...))
	}
}

func (s *shuffler) advance(field, typeName string, statuses []string, calls ...string) {
	s.T.Helper()
	if open := s.matching(field, typeName, Vars{"statuses": statuses}); len(open) > 0 {
		call := anyOf(s, calls...)
		s.note(call, actOn(s.User, call, anyOf(s, open...)))
	}
}

func (s *shuffler) note(call string, answer *testkit.Response) (succeeded bool) {
	s.T.Helper()
	// A deadlock or a refusal by the database would say to try again.
	assert.NotContains(s.T, string(answer.Body), "try again", call)
	assert.Contains(s.T, []apperr.Code{"", apperr.Conflict, apperr.BadInput}, answer.Code(), "%s: %s", call, answer.Body)
	if answer.Code() == "" {
		s.done[call]++
	}
	return answer.Code() == ""
}

const (
	shuffledState = "status statusLabelKey custodianId zoneId"
	shuffledAsset = `query($id: ID!) {
		loans: checkOuts(filter: {assetIds: [$id], statuses: [ACTIVE, OVERDUE]}) { nodes { id custodian { userId } } }
		transfers(filter: {assetIds: [$id], statuses: [SUBMITTED, IN_TRANSIT]}) { nodes { id } }
		asset(id: $id) {
			isRetired status statusLabel { key impliedStatus } custodian { userId }
			activeCheckOut { id } openTransfer { id }
			workOrders(statuses: [OPEN, ASSIGNED, IN_PROGRESS, ON_HOLD], first: 500) { nodes { status } }
		}
	}`
)

// valueOr gives a field of an object that may be null.
func valueOr(j testkit.JSON, object, field string) any {
	if j.IsNull(object) {
		return nil
	}
	return j.At(object + "." + field).Value
}

func (d *depot) checkInvariants(t *testing.T, id string) {
	t.Helper()
	got := d.Must(shuffledAsset, Vars{"id": id})
	asset, loans, transfers := got.At("asset"), got.List("loans.nodes"), got.Strings("transfers.nodes.*.id")
	orders := asset.Strings("workOrders.nodes.*.status")
	inProgress := slices.DeleteFunc(slices.Clone(orders), func(status string) bool { return status != "IN_PROGRESS" })
	require.LessOrEqual(t, max(len(loans), len(transfers), len(inProgress)), 1, "one open record of each kind: %s", got)

	label := valueOr(asset, "statusLabel", "key")
	if len(loans) == 1 {
		require.Equal(t, loans[0].Str("id"), valueOr(asset, "activeCheckOut", "id"))
		require.Equal(t, loans[0].Str("custodian.userId"), valueOr(asset, "custodian", "userId"))
	} else {
		require.True(t, asset.IsNull("activeCheckOut"))
		require.NotEqual(t, "on_loan", label, "a loan's label outlived it")
	}
	require.Equal(t, len(transfers) == 0, asset.IsNull("openTransfer"))
	if len(inProgress) == 0 && !slices.Contains(orders, "ON_HOLD") {
		require.NotEqual(t, "in_maintenance", label, "a work order's label outlived it")
	}
	require.Contains(t, []any{nil, asset.Str("status")}, valueOr(asset, "statusLabel", "impliedStatus"))
	require.False(t, asset.Bool("isRetired") && len(loans)+len(transfers)+len(orders) > 0, "out of stock with a workflow open")
}

// checkUnbrokenHistory walks back from the asset as it is now.
func (d *depot) checkUnbrokenHistory(t *testing.T, id string) {
	t.Helper()
	asset := d.Get("asset", id, `version updatedAt status statusLabel { key } custodian { userId } zone { id }
		history(first: 500) { nodes { version changedAt previousSince hash previousHash source sourceId
			snapshot { `+shuffledState+` } previous { `+shuffledState+` } } }`)
	var state any = map[string]any{
		"status": asset.Str("status"), "statusLabelKey": valueOr(asset, "statusLabel", "key"),
		"custodianId": valueOr(asset, "custodian", "userId"), "zoneId": valueOr(asset, "zone", "id"),
	}
	since, rows := asset.Str("updatedAt"), asset.List("history.nodes")
	require.Len(t, rows, asset.Int("version")-1)
	for i, row := range rows {
		require.Equal(t, asset.Int("version")-i, row.Int("version"))
		require.Equal(t, state, row.At("snapshot").Value)
		require.Equal(t, since, row.Str("changedAt"))
		require.Equal(t, row.Str("source") == "MANUAL", row.IsNull("sourceId"))
		if i > 0 {
			require.Equal(t, row.Str("hash"), rows[i-1].Str("previousHash"))
		}
		state, since = row.At("previous").Value, row.Str("previousSince")
	}
}

func TestARandomSequenceOfEditsAndWorkflowActionsKeepsTheInvariants(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := newDepot(t)
			s := newShuffler(d, idsOf(d.pallet(), d.pallet()), seed)
			for range 150 {
				s.step()
				for _, asset := range s.assets {
					d.checkInvariants(t, asset)
				}
			}
			for _, asset := range s.assets {
				d.checkUnbrokenHistory(t, asset)
			}
			for _, call := range []string{"edit", "checkOut", "completeTransfer", "startWorkOrder"} {
				assert.Positive(t, s.done[call], "the sequence never got to %s", call)
			}
		})
	}
}

func TestRandomActionsOfSeveralPeopleAtOnceKeepTheInvariants(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	assets := idsOf(d.pallet(), d.pallet(), d.pallet())
	testkit.Race(5, func(i int) *testkit.Response {
		s := newShuffler(d, assets, uint64(100+i))
		for range 80 {
			s.step()
		}
		return nil
	})
	for _, asset := range assets {
		d.checkInvariants(t, asset)
		d.checkUnbrokenHistory(t, asset)
	}
}

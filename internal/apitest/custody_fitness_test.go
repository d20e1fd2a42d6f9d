package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

// blockingLabels gives the ids of the labels that block check-outs, by key.
func blockingLabels(c *testkit.Client) map[string]string {
	c.T.Helper()
	blocking := map[string]string{}
	for _, label := range c.Must(`{ statusLabels { id key blocksCheckOut } }`).List("statusLabels") {
		if label.Bool("blocksCheckOut") {
			blocking[label.Str("key")] = label.Str("id")
		}
	}
	return blocking
}

// lendWhateverTheLabel makes the organization like one from before labels could block.
func (d *depot) lendWhateverTheLabel() *depot {
	d.T.Helper()
	for _, id := range blockingLabels(d.Client) {
		d.Update("StatusLabel", id, Vars{"blocksCheckOut": false}).OK()
	}
	return d
}

func TestAnAssetOutOfServiceOrUnderRepairCannotBeCheckedOut(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	parked, mending := d.pallet(Vars{"statusLabelKey": "out_of_service"}), d.pallet()
	d.repair(mending)

	assert.Contains(t, d.tryLend(parked).Fails(apperr.Conflict, "assetId").Message, "Out of service")
	assert.Contains(t, d.tryLendAll(idsOf(d.pallet(), mending)).Fails(apperr.Conflict, "assetIds").Message, "In maintenance")
	assert.Empty(t, d.matching("checkOuts", "CheckOut", nil))
}

func TestAnOrganizationChoosesWhichLabelsBlockCheckOuts(t *testing.T) {
	t.Parallel()
	d := newDepot(t).lendWhateverTheLabel()
	d.Create("StatusLabel", Vars{"key": "quarantine", "name": "Quarantine", "blocksCheckOut": true})

	d.lend(d.pallet(Vars{"statusLabelKey": "out_of_service"}))
	d.tryLend(d.pallet(Vars{"statusLabelKey": "quarantine"})).Fails(apperr.Conflict, "assetId")
}

func TestADamagedAssetStaysDamagedWhileItIsLent(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	asset := d.pallet(Vars{"status": "DAMAGED"})

	loan := d.lend(asset)
	assert.Equal(t, "DAMAGED", d.state(asset))
	assert.Equal(t, d.worker.ID, d.Get("asset", asset, "custodian { userId }").Str("custodian.userId"))
	d.take(d.repair(asset), "cancelWorkOrder")
	assert.Equal(t, "DAMAGED", d.state(asset))
	d.take(loan, "checkInAsset")
	assert.Equal(t, "DAMAGED", d.state(asset))
}

func TestOnlyACriticalRequestNotifiesThoseWhoReviewRequests(t *testing.T) {
	t.Parallel()
	d := newDepot(t)
	reviewer, bystander := accessUserWith(d.Org, "maintenance-request.review"), d.NewUser()
	asset := d.pallet()
	d.report(asset, Vars{"severity": "HIGH"})

	critical := d.report(asset, Vars{"severity": "CRITICAL", "summary": "The brakes have failed"})

	assert.Equal(t, []string{critical}, inboxOf(d.User, "recordId"))
	assert.Equal(t, []string{"Critical request for P-001"}, inboxOf(reviewer, "title"))
	assert.Contains(t, inboxOf(reviewer, "body")[0], "The brakes have failed")
	assert.Empty(t, inboxOf(bystander, "title"))
}

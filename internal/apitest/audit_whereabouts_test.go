package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
)

// depot lets the helpers of the workflows act on the site. Transfers go to Yard.
func (s *auditSite) depot() *depot {
	return &depot{Org: s.Org, worker: s.auditor, leeds: s.leeds, york: s.york, dock: s.yard, fixer: s.Create("Vendor", Vars{"name": "Fixers"})}
}

func TestAnAuditDoesNotLoseAnAssetThatIsKnownToBeAway(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "TRUCK", "RECALLED", "LENT", "VENDOR", "WAITING", "GONE")
	d := s.depot()
	d.inTransit(s.assets["TRUCK"])
	recalled := d.inTransit(s.assets["RECALLED"])
	d.lend(s.assets["LENT"])
	d.take(d.order(s.assets["VENDOR"], Vars{"userId": nil, "vendorId": d.fixer}), "startWorkOrder")
	d.take(d.draft(s.assets["WAITING"]), "submitTransfer")
	s.assign().submit()
	d.take(recalled, `recallTransfer reason: "Turned back"`)
	approval := s.line("TRUCK", "approval { changes refusal whereabouts }").At("approval")
	assert.Contains(t, approval.Str("whereabouts"), "in transit with TRF-")
	approval.At("changes").Is(`[]`)

	s.reviewAll("APPROVE", nil, Vars{"override": true}).OK()

	for label, want := range map[string]string{
		"TRUCK": "IDLE", "RECALLED": "IDLE", "LENT": "IN_USE on_loan", "VENDOR": "IDLE in_maintenance", "WAITING": "LOST missing", "GONE": "LOST missing",
	} {
		assert.Equal(t, want, d.state(s.assets[label]), label)
	}
}

func TestAnAssetThatCameBackDuringAnAuditIsNotMarkedMissing(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "REASSIGNED")
	s.stock("RETURNED", Vars{"status": "DAMAGED"})
	d := s.depot()
	loan := d.lend(s.assets["RETURNED"])
	transfer := d.Create("Transfer", Vars{"assetIds": idsOf(s.assets["REASSIGNED"]), "reason": "Reorganised", "toDepartmentId": s.outbound})
	d.take(transfer, "submitTransfer", "approveTransfer")
	s.assign().submit()
	d.take(loan, "checkInAsset")
	d.take(transfer, "receiveAllTransferLines", "completeTransfer")

	s.reviewAll("APPROVE", nil, nil).Fails(apperr.Conflict, s.lines["REASSIGNED"], s.lines["RETURNED"])
}

func TestAnAuditDoesNotMoveAnAssetThatATransferHasReceivedSince(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A").assign()
	d := s.depot()
	s.submit(auditScan("A", Vars{"zoneId": s.dock}))
	transfer := d.take(d.inTransit(s.assets["A"]), "receiveAllTransferLines")

	assert.Contains(t, s.review("APPROVE", nil, "A").Fails(apperr.Conflict).Message, "has received the asset")

	d.take(transfer, "completeTransfer")
	assert.Equal(t, "Yard", d.zoneOf(s.assets["A"]))
}

func TestAnAssetThatAnAuditSawIsNotLostByAnEarlierReceipt(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "A")
	d := s.depot()
	transfer := d.take(d.inTransit(s.assets["A"]), "receiveAllTransferLines status: MISSING")
	s.assign().submit(auditScan("A"))

	d.take(transfer, "completeTransfer")

	assert.Equal(t, "IDLE", d.state(s.assets["A"]))
}

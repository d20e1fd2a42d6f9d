package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

func TestDeactivatingAUserSaysWhatTheyStillHold(t *testing.T) {
	t.Parallel()
	s := newAuditSite(t, "KEPT", "LENT", "RETURNED", "SCRAPPED").assign()
	d := s.depot()
	s.edit("KEPT", Vars{"custodianId": s.auditor.ID})
	s.edit("SCRAPPED", Vars{"custodianId": s.auditor.ID, "statusLabelKey": "disposed"})
	d.take(d.lend(s.assets["RETURNED"]), "checkInAsset")
	d.take(d.order(s.assets["KEPT"]), "cancelWorkOrder")
	d.order(s.assets["KEPT"], Vars{"userId": s.ID})
	loan, order := d.lend(s.assets["LENT"]), d.order(s.assets["KEPT"])

	left := s.Must(`mutation($id: ID!) { deactivateUser(id: $id) { holdings {
		assets { totalCount nodes { labelId } } checkOuts { nodes { id } } workOrders { nodes { id } } auditAssignments { nodes { id } } } } }`,
		Vars{"id": s.auditor.ID})

	left.At("deactivateUser.holdings").Is(`{"assets": {"totalCount": 2, "nodes": [{"labelId": "KEPT"}, {"labelId": "LENT"}]},
		"checkOuts": {"nodes": [{"id": "` + loan + `"}]}, "workOrders": {"nodes": [{"id": "` + order + `"}]},
		"auditAssignments": {"nodes": [{"id": "` + s.task + `"}]}}`)
	d.take(loan, "checkInAsset")
}

func TestAHoldingThatTheViewerMayNotReadIsNullAndHidesNoOther(t *testing.T) {
	t.Parallel()
	reader, _ := accessToken(testkit.NewOrg(t).Client, "asset.read")

	answer := reader.Do(`{ viewer { holdings { assets { totalCount } checkOuts { totalCount } } } }`)

	assert.Equal(t, apperr.Forbidden, answer.Code())
	answer.Data.Is(`{"viewer": {"holdings": {"assets": {"totalCount": 0}, "checkOuts": null}}}`)
}

func TestEveryUserReadsTheOrganizationsTimeZoneAndLanguages(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	org.Must(`mutation { updateOrganization(input: {timeZone: "Europe/Warsaw"}) { id } updateLanguages(input: {primary: "pl", secondary: "en"}) { primary } }`)
	staff, client := org.NewUser(), org.NewUser()
	org.Must(`mutation($id: ID!, $client: ID) { setUserClient(id: $id, clientId: $client) { id } }`,
		Vars{"id": client.ID, "client": org.Create("Client", Vars{"name": "Acme"})})

	for _, u := range []*testkit.User{staff, client} {
		u.Must(`{ viewer { timeZone languages { primary secondary } } }`).
			Is(`{"viewer": {"timeZone": "Europe/Warsaw", "languages": {"primary": "pl", "secondary": "en"}}}`)
		u.Do(`{ organization { timeZone } }`).Fails(apperr.Forbidden)
	}
}

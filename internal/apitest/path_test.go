package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/testkit"
)

// twinBays is a depot with a zone called 01 in each of two aisles of Leeds.
type twinBays struct {
	*depot
	aisleA, inA, inB, asset string
}

func newTwinBays(t *testing.T) *twinBays {
	b := &twinBays{depot: newDepot(t)}
	zone := func(name string, parent any) string {
		return b.Create("Zone", Vars{"name": name, "warehouseId": b.leeds, "parentId": parent})
	}
	b.aisleA = zone("Aisle A", nil)
	b.inA, b.inB = zone("01", b.aisleA), zone("01", zone("Aisle B", nil))
	b.asset = b.pallet(Vars{"zoneId": b.inA})
	return b
}

func (b *twinBays) preview(input Vars) testkit.JSON {
	return b.Must(`mutation($id: ID!, $input: UpdateAssetInput!) {
		updateAssets(items: [{id: $id, input: $input}], options: {dryRun: true}) { preview { differences { before after } } } }`,
		Vars{"id": b.asset, "input": input}).At("updateAssets.preview.0.differences")
}

func TestAPreviewTellsApartTwoRowsOfOneName(t *testing.T) {
	t.Parallel()
	b := newTwinBays(t)
	b.preview(Vars{"zoneId": b.inB}).Is(`[{"before": "Aisle A > 01", "after": "Aisle B > 01"}]`)
	b.preview(Vars{"departmentId": b.Create("Department", Vars{"name": "North", "parentId": b.returns})}).Is(`[{"before": null, "after": "Returns > North"}]`)
	b.preview(Vars{"assetTypeId": b.Create("AssetType", Vars{"name": "Euro", "parentId": b.Pallet()})}).Is(`[{"before": "Pallet", "after": "Pallet > Euro"}]`)

	first, second := b.Create("Client", Vars{"name": "Acme"}), b.Create("Client", Vars{"name": "Acme"})
	b.Update("Asset", b.asset, Vars{"clientId": first}).OK()
	b.preview(Vars{"clientId": second}).Is(`[{"before": "Acme (` + first + `)", "after": "Acme (` + second + `)"}]`)
}

func TestHistoryKeepsThePathsOfItsTimeThroughRenamesAndMoves(t *testing.T) {
	t.Parallel()
	b := newTwinBays(t)
	b.Update("Asset", b.asset, Vars{"zoneId": b.inB}).OK()
	b.Update("Zone", b.aisleA, Vars{"name": "Aisle Z", "parentId": b.bay}).OK()
	b.Update("Asset", b.asset, Vars{"zoneId": b.inA}).OK()
	b.Update("Asset", b.asset, Vars{"zoneId": b.bay}).OK()

	history := b.Get("asset", b.asset, "history { nodes { previous { zonePath } snapshot { zonePath zoneName } } }").At("history.nodes")
	history.At("*.previous.zonePath").Is(`["Bay > Aisle Z > 01", "Aisle B > 01", "Aisle A > 01"]`)
	history.At("*.snapshot.zonePath").Is(`["Bay", "Bay > Aisle Z > 01", "Aisle B > 01"]`)
	history.At("*.snapshot.zoneName").Is(`["Bay", "01", "01"]`)
	logged := b.Must(`{ auditLog(filter: {entityNames: ["Zone"], actions: [UPDATED]}) { nodes { changes { field } } } }`).String()
	assert.Contains(t, logged, `"name"`)
	assert.NotContains(t, logged, "pathName", "a path is nobody's edit")
}

func TestReportsAndEvidenceOfAMoveShowPaths(t *testing.T) {
	t.Parallel()
	b := newTwinBays(t)
	transfer := b.Create("Transfer", Vars{"assetIds": idsOf(b.asset), "reason": "Tidy", "toZoneId": b.inB})
	b.take(transfer, "submitTransfer", "approveTransfer", "receiveAllTransferLines", "completeTransfer")

	reportRows(b.Client, "TRANSFER_HISTORY", nil, "fromZoneName fromZonePath toZonePath").
		Is(`[{"fromZoneName": "01", "fromZonePath": "Aisle A > 01", "toZonePath": "Aisle B > 01"}]`)
	records := csvRecords(t, reportFile(b.Client, "TRANSFER_HISTORY", "CSV", nil))
	assert.Equal(t, [][]string{{"Aisle A > 01", "Aisle B > 01"}}, columnsOf(t, records, "From Zone", "To Zone"))

	file := evidenceVerified(b.Client, b.asset)
	require.NotNil(t, file.History[0].Snapshot.ZonePath)
	assert.Equal(t, "Aisle B > 01", *file.History[0].Snapshot.ZonePath)
	assert.Equal(t, "Aisle A > 01", file.Records[0].Related["fromZone"].Name)
}

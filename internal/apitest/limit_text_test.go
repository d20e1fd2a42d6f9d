package apitest

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/sweep"
)

func TestEveryTextArgumentHasABound(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	bounds := map[string]int{"search": 2_000, "body": 200_000, "bodySecondary": 200_000, "reason": 400_000}
	// These are bounded in bytes by the features that take them, and tested there.
	files := []string{
		"importAssets", "importAssetTypes", "importClients", "importDepartments", "importManufacturers",
		"importVendors", "importWarehouses", "importZones", "editAssets", "submitAuditFile",
	}
	tried := 0
	for _, root := range slices.Concat(sweep.Queries(), sweep.Mutations(), sweep.Subscriptions()) {
		for _, slot := range root.Slots() {
			if !slices.Contains([]string{"String", "ID", "JSON"}, slot.Type.Name) ||
				slot.Name() == "text" && slices.Contains(files, root.Name) || slot.String() == "saveAuditDraft(input.payload)" {
				continue
			}
			text := strings.Repeat("x", cmp.Or(bounds[slot.Name()], 40_000)+1)
			vars := slot.With(nil, text)
			var r *testkit.Response
			if root.Keyword == "subscription" {
				r = org.TrySubscribe(root.Operation(root.Shallow()), vars)
			} else {
				r = root.Call(org.Client, root.Shallow(), vars)
			}
			require.Equal(t, apperr.BadInput, r.Code(), slot.String())
			require.Equal(t, []string{slot.Name()}, r.Errors[0].Fields(), slot.String())
			require.Contains(t, r.Errors[0].Message, "far too long", slot.String())
			tried++
		}
	}
	assert.Greater(t, tried, 500)
}

func TestTheBoundHoldsInTheDocumentAndBelowTheRoot(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	org.NewAsset("A")
	org.Must(`{ assets(filter: {search: "` + strings.Repeat("倉", 2_000) + `"}) { totalCount } }`)
	org.Do(`{ assets(filter: {search: "`+strings.Repeat("倉", 2_001)+`"}) { totalCount } }`).Fails(apperr.BadInput, "search")
	nested := org.Do(`query($text: String) { assets { nodes { history(after: $text) { totalCount } } } }`,
		Vars{"text": strings.Repeat("x", 40_001)})
	assert.Contains(t, nested.Fails(apperr.BadInput, "after").Message, "far too long")
}

func TestLongTextsKeepTheLimitsOfTheirFeatures(t *testing.T) {
	t.Parallel()
	org := sampleOrg(t)
	asset := org.NewAsset("A", Vars{"customFields": Vars{"search": strings.Repeat("x", 16_000)}})
	// Each of these is one character once it is composed.
	const decomposed = "\u03b1\u0313\u0300\u0345"
	org.Create("Transfer", Vars{"assetIds": []string{asset}, "toWarehouseId": org.Create("Warehouse", Vars{"name": "York"}), "reason": strings.Repeat(decomposed, 100_000)})
	org.Create("WorkOrder", Vars{"assetId": asset, "summary": "Oil", "description": strings.Repeat(decomposed, 10_000)})
	org.Create("NotificationTemplate", Vars{"key": "transfer.pending", "channel": "EMAIL", "body": strings.Repeat(decomposed, 50_000)})
	org.Must(`mutation($text: String) { importAssets(input: {text: $text, dryRun: true}) { imported } }`,
		Vars{"text": threeColumns + "B,Tote,idle\n" + strings.Repeat("\n", 500_000)}).Is(`{"importAssets": {"imported": 1}}`)
}

func TestALargeMessageFailsItsOwnOperationAndNotTheSocket(t *testing.T) {
	t.Parallel()
	org := testkit.NewServer(t, func(cfg *app.Config) { cfg.Limits.MaxBodyMB = 1 }).NewOrg(t)
	padded := func(size int) json.RawMessage {
		return json.RawMessage(`{"query": "{ __typename }", "variables": {"id": "inner", "a": ["\\\"}]` + strings.Repeat("x", size) + `\\"]}}`)
	}
	socket := org.Connect()
	socket.Send(testkit.Message{ID: "live", Type: "subscribe", Payload: json.RawMessage(`{"query": "subscription { assetChanged { labelId } }"}`)})

	socket.Send(testkit.Message{ID: "large", Type: "subscribe", Payload: padded(300 << 10)})
	socket.SendText(`{"payload": ` + string(padded(900<<10)) + `, "type": "subscribe", "id": "id \"{last"}`)
	for _, id := range []string{"large", `id "{last`} {
		refusal := socket.Read()
		assert.Equal(t, []string{id, "error"}, []string{refusal.ID, refusal.Type})
		assert.Contains(t, string(refusal.Payload), `"TOO_LARGE"`)
	}

	org.NewAsset("A")
	assert.JSONEq(t, `{"data": {"assetChanged": {"labelId": "A"}}}`, string(socket.Read().Payload))

	// The last byte is the one too many, so the message is sent whole before the socket closes.
	ping := func(size int) string {
		return `{"type": "ping", "payload": {"a": "` + strings.Repeat("x", size-38) + `"}}`
	}
	socket.SendText(ping(1 << 20))
	assert.Equal(t, "pong", socket.Read().Type)
	socket.SendText(ping(1<<20 + 1))
	assert.Equal(t, 1009, socket.Closed())

	stranger := org.Dial("graphql-transport-ws")
	stranger.SendText(ping(256<<10 + 1))
	assert.Equal(t, 1009, stranger.Closed())
}

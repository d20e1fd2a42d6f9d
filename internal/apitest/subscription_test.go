package apitest

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/live"
	"assettracker/internal/platform/opt"
	"assettracker/internal/testkit"
)

const (
	liveAssets = `subscription($filter: AssetFilter) { assetChanged(filter: $filter) { kind labelId } }`
	liveInbox  = `subscription { notificationReceived { templateKey isRead context } }`
)

func hearsAsset(s *testkit.Subscription, kind, label string) {
	s.Hears(fmt.Sprintf(`{"assetChanged": {"kind": %q, "labelId": %q}}`, kind, label))
}

func hearsRefetch(s *testkit.Subscription) {
	s.Hears(`{"assetChanged": {"kind": "REFETCH", "labelId": null}}`)
}

// insertPallets creates PREFIX-0 and onwards in one transaction, whose fate then decides.
func insertPallets(org *testkit.Org, prefix string, count int, then func() error) error {
	pallet := gid.Parse(org.Pallet())
	edits := make([]asset.Edit, count)
	for i := range edits {
		edits[i] = (&asset.Input{LabelID: opt.Of(fmt.Sprintf("%s-%d", prefix, i)), AssetTypeID: opt.Of(pallet), Status: opt.Of(stored.Idle)}).Edit
	}
	return org.Server.DB.Do(org.Ctx(), func(ctx context.Context, tx *database.Tx) error {
		if _, err := org.Server.Asset.Insert(ctx, tx, slices.Values(edits), asset.Run{}); err != nil || then == nil {
			return err
		}
		return then()
	})
}

func TestASubscriberHearsEachChangeFromAnyServer(t *testing.T) {
	t.Parallel()
	testkit.EachTransport(t, func(t *testing.T, subscribe testkit.Transport) {
		org := testkit.NewOrg(t)
		leeds := org.Create("Warehouse", Vars{"name": "Leeds"})
		events := subscribe(org.On(testkit.NewServer(t)), `subscription { e: assetChanged { kind assetId asset { notes warehouse { name } } } }`)

		id := org.NewAsset("P-1", Vars{"warehouseId": leeds})
		events.Hears(`{"e": {"kind": "CREATED", "assetId": "` + id + `", "asset": {"notes": null, "warehouse": {"name": "Leeds"}}}}`)

		org.Update("Warehouse", leeds, Vars{"name": "Leeds North"}).OK()
		org.Update("Asset", id, Vars{"notes": "One\n\ndata: two"}).OK()
		events.Hears(`{"e": {"kind": "UPDATED", "assetId": "` + id + `", "asset": {"notes": "One\n\ndata: two", "warehouse": {"name": "Leeds North"}}}}`)

		mistake := org.NewAsset("P-2")
		events.Next().OK()
		org.Delete("Asset", mistake).OK()
		events.Hears(`{"e": {"kind": "DELETED", "assetId": "` + mistake + `", "asset": null}}`)
	})
}

func TestAFilterHearsOfWhatEntersAndLeavesIt(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	leeds := org.Create("Warehouse", Vars{"name": "Leeds"})
	aisle := org.Create("Zone", Vars{"name": "Aisle", "warehouseId": leeds})
	events := org.Subscribe(liveAssets, Vars{"filter": Vars{"zoneIds": []string{aisle}, "includeDescendants": true, "statuses": []string{"IDLE"}}})

	id := org.NewAsset("P-1")
	shelf := org.Create("Zone", Vars{"name": "Shelf", "warehouseId": leeds, "parentId": aisle})
	org.Update("Asset", id, Vars{"warehouseId": leeds, "zoneId": shelf}).OK()
	org.Update("Asset", id, Vars{"status": "LOST", "labelId": "P-1 gone"}).OK()
	org.Update("Asset", id, Vars{"status": "DAMAGED"}).OK()
	org.NewAsset("P-2", Vars{"warehouseId": leeds, "zoneId": aisle})

	hearsAsset(events, "UPDATED", "P-1")
	hearsAsset(events, "LEFT_FILTER", "P-1")
	hearsAsset(events, "CREATED", "P-2")
}

func TestASubscriptionsFilterAgreesWithAListsFilter(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	vendor, client := org.Create("Vendor", Vars{"name": "Timber"}), org.Create("Client", Vars{"name": "Acme"})
	filters := []Vars{
		{"search": "ÜBER"}, {"labelIds": []string{"rich"}}, {"serialNumbers": []string{"S-1"}}, {"ownership": "CLIENT"},
		{"clientIds": []string{client}}, {"vendorIds": []string{vendor}}, {"statusLabelKeys": []string{"on_loan"}},
		{"custodianIds": []string{org.ID}}, {"isCritical": true, "isRetired": false}, {"minCondition": 4}, {"acquisitionMethods": []string{"LEASED"}},
		{"purchasedFrom": "2020-02-29", "purchasedTo": "2020-02-29", "createdFrom": "2020-01-01", "updatedFrom": "2020-01-01"},
	}
	var subscriptions []*testkit.Subscription
	for _, filter := range filters {
		subscriptions = append(subscriptions, org.Subscribe(liveAssets, Vars{"filter": filter}))
	}

	org.NewAsset("plain")
	org.NewAsset("rich", Vars{
		"name": "Überhang", "serialNumber": "S-1", "clientId": client, "vendorId": vendor, "status": "IN_USE", "statusLabelKey": "on_loan",
		"custodianId": org.ID, "isCritical": true, "conditionRating": 4, "acquisitionMethod": "LEASED", "purchaseDate": "2020-02-29", "price": "1.50",
	})

	for i, filter := range filters {
		listed := org.Must(`query($filter: AssetFilter) { assets(filter: $filter) { nodes { labelId } } }`, Vars{"filter": filter})
		assert.Equal(t, []string{"rich"}, listed.Strings("assets.nodes.*.labelId"), "%v", filter)
		hearsAsset(subscriptions[i], "CREATED", "rich")
	}
}

func TestFollowingOneAssetHearsOfItsDeletion(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	id := org.NewAsset("P-1")
	events := org.Subscribe(liveAssets, Vars{"filter": Vars{"ids": []string{id}}})

	org.Delete("Asset", id).OK()
	hearsAsset(events, "DELETED", "P-1")
}

func TestNobodyHearsOfAnotherTenantOrOfARolledBackChange(t *testing.T) {
	t.Parallel()
	testkit.EachTransport(t, func(t *testing.T, subscribe testkit.Transport) {
		org, other := testkit.NewOrg(t), testkit.NewOrg(t)
		events, theirs := subscribe(org.Client, liveAssets), subscribe(other.Client, liveAssets)

		other.NewAsset("THEIRS")
		require.NoError(t, insertPallets(other, "MANY", 101, nil))
		require.ErrorIs(t, insertPallets(org, "UNDONE", 1, func() error { return assert.AnError }), assert.AnError)
		org.NewAsset("OURS")

		hearsAsset(events, "CREATED", "OURS")
		hearsAsset(theirs, "CREATED", "THEIRS")
	})
}

func TestAClientUserHearsOnlyOfTheirOwnAssets(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	acme, rival := org.Create("Client", Vars{"name": "Acme"}), org.Create("Client", Vars{"name": "Rival"})
	customer := org.NewUser()
	org.Must(`mutation($id: ID!, $client: ID!) { setUserClient(id: $id, clientId: $client) { id } }`, Vars{"id": customer.ID, "client": acme})
	id := org.NewAsset("P-1", Vars{"clientId": acme})
	events := customer.Subscribe(`subscription { assetChanged { kind labelId asset { labelId } } }`)

	org.NewAsset("RIVAL-1", Vars{"clientId": rival})
	org.NewAsset("COMPANY-1")
	org.Update("Asset", id, Vars{"clientId": rival, "labelId": "RIVAL-2"}).OK()
	org.NewAsset("P-2", Vars{"clientId": acme})

	events.Hears(`{"assetChanged": {"kind": "LEFT_FILTER", "labelId": "P-1", "asset": null}}`)
	events.Hears(`{"assetChanged": {"kind": "CREATED", "labelId": "P-2", "asset": {"labelId": "P-2"}}}`)
}

func TestALargeBatchIsHeardAsARefetch(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	events := org.Subscribe(liveAssets)

	require.NoError(t, insertPallets(org, "SMALL", 100, nil))
	for i := range 100 {
		hearsAsset(events, "CREATED", fmt.Sprintf("SMALL-%d", i))
	}
	require.NoError(t, insertPallets(org, "LARGE", 101, nil))
	hearsRefetch(events)
}

func TestASubscriptionCanStartWithARefetch(t *testing.T) {
	t.Parallel()
	testkit.EachTransport(t, func(t *testing.T, subscribe testkit.Transport) {
		org := testkit.NewOrg(t)
		events := subscribe(org.Client, `subscription { assetChanged(startWithRefetch: true) { kind labelId } }`)

		hearsRefetch(events)
		org.NewAsset("P-1")
		hearsAsset(events, "CREATED", "P-1")
	})
}

func TestALostDatabaseConnectionIsNeverSilent(t *testing.T) {
	t.Parallel()
	org := testkit.NewServer(t, testkit.OwnDatabase(t)).NewOrg(t)
	events, inbox := org.Subscribe(liveAssets), org.Subscribe(liveInbox)

	_, err := org.Server.DB.Pool.ExecContext(t.Context(), "SELECT pg_terminate_backend(listener) FROM (SELECT DISTINCT listener FROM live_audiences) l")
	require.NoError(t, err)

	hearsRefetch(events)
	inbox.Ends(apperr.Conflict)
	org.NewAsset("P-1")
	hearsAsset(events, "CREATED", "P-1")
}

func TestASubscriptionBeginsOnlyAfterAnUnannouncedChangeHasCommitted(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	id, seen := org.NewAsset("P-1"), make(chan string, 1)
	lose := asset.Change{Key: gid.Parse(id).Key(ent.KindAsset), Edit: func(d *asset.Draft) { d.SetStatus(stored.Lost) }}

	require.NoError(t, org.Server.DB.Do(org.Ctx(), func(ctx context.Context, tx *database.Tx) error {
		require.NoError(t, org.Server.Asset.ApplyAll(ctx, tx, asset.Cause{Source: assethistory.SourceManual}, lose))
		go func() {
			defer close(seen)
			org.Subscribe(liveAssets)
			seen <- org.Get("asset", id, "status").Str("status")
		}()
		require.Eventually(t, func() (waiting bool) {
			return org.Server.DB.Pool.QueryRowContext(t.Context(), `SELECT count(*) > 0 FROM pg_locks
				WHERE NOT granted AND objid::bigint = live_lock(live_channel($1, 'asset')) & 4294967295`, org.Row.OrganizationID).Scan(&waiting) == nil && waiting
		}, time.Minute, 5*time.Millisecond)
		return nil
	}))

	assert.Equal(t, "LOST", <-seen)
}

func TestASlowListenerIsDroppedAndHoldsNobodyUp(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	var stalled live.Stream
	defer stalled.Close()
	_, err := org.Server.AssetFeed.Follow(stalled.With(org.Ctx()), nil, false)
	require.NoError(t, err)
	attentive := org.Subscribe(liveAssets, Vars{"filter": Vars{"search": "-99"}})

	for batch := range live.Backlog/100 + 1 {
		require.NoError(t, insertPallets(org, fmt.Sprint("B", batch), 100, nil))
		hearsAsset(attentive, "CREATED", fmt.Sprint("B", batch, "-99"))
	}

	// The hub hands a payload to each listener in turn, so this one marks the end of that round.
	org.NewAsset("LAST-99")
	hearsAsset(attentive, "CREATED", "LAST-99")
	_, err = org.Server.AssetFeed.Follow(stalled.With(org.Ctx()), nil, false)
	assert.ErrorIs(t, err, live.ErrTooSlow)
}

func TestANotificationIsHeardByItsRecipientAlone(t *testing.T) {
	t.Parallel()
	testkit.EachTransport(t, func(t *testing.T, subscribe testkit.Transport) {
		org := testkit.NewOrg(t)
		worker := org.NewUser()
		inbox := subscribe(worker.On(testkit.NewServer(t)), liveInbox)

		notify(org, noticeOfWork("For the admin").To(org.Row.ID))
		notify(org, noticeOfWork("Oil the mast").To(worker.Row.ID))

		inbox.Hears(`{"notificationReceived": {"templateKey": "work-order.assigned", "isRead": false,
			"context": {"wo.code": "WO-7", "wo.summary": "Oil the mast", "link": "/work-orders/work_order_7",
				"user.fullName": "Dock Lead", "user.code": "` + worker.ID + `", "user.email": "` + worker.Email + `", "user.userName": "` + worker.Email + `"}}}`)
	})
}

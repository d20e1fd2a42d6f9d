package apitest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/sweep"
)

// crowdSize is more than a server has connections.
const crowdSize = 30

// crowdedServer is one whose sessions can be told from those of other tests.
type crowdedServer struct {
	*testkit.Server
	t    *testing.T
	name string
	// sent counts the calls that are stuck, in the database or before it.
	sent  int
	calls sync.WaitGroup
}

// newCrowdedServer outwaits any lock that a test holds, unless an option says otherwise.
func newCrowdedServer(t *testing.T, options ...testkit.Option) *crowdedServer {
	t.Helper()
	name := rand.Text()
	patient := func(cfg *app.Config) {
		cfg.DatabaseURL += "&application_name=" + name
		cfg.Limits.LockTimeout, cfg.Limits.StatementTimeout = time.Minute, time.Minute
	}
	return &crowdedServer{Server: testkit.NewServer(t, append([]testkit.Option{patient}, options...)...), t: t, name: name}
}

// blocked counts the server's connections that wait for a lock.
func (s *crowdedServer) blocked() (sessions int) {
	assert.NoError(s.t, testkit.Shared().DB.Pool.QueryRowContext(s.t.Context(),
		`SELECT count(*) FROM pg_stat_activity WHERE application_name = $1 AND wait_event_type = 'Lock'`, s.name).Scan(&sessions))
	return sessions
}

// crowd returns once n more calls wait, for a lock or for a connection.
func (s *crowdedServer) crowd(n int, call func()) {
	s.t.Helper()
	s.sent += n
	for range n {
		s.calls.Go(call)
	}
	require.Eventually(s.t, func() bool { return s.blocked()+s.DB.Waiting() == s.sent }, time.Minute, 10*time.Millisecond)
}

// servesNewcomer is all that another organization would miss if the server stalled.
func (s *crowdedServer) servesNewcomer() {
	s.t.Helper()
	newcomer := testkit.NewOrg(s.t)
	id := newcomer.NewAsset("PLT-1")
	script, _ := accessToken(newcomer.Client, "asset.read", "asset-type.read")

	assert.Equal(s.t, http.StatusOK, statusAt(newcomer.On(s.Server), "/readyz"))
	s.Client(s.t, "").Must(accessLogin, Vars{"email": newcomer.Email, "password": testkit.Password})
	newcomer.On(s.Server).Update("Asset", id, Vars{"status": "LOST"}).OK()
	script.On(s.Server).Get("asset", id, "status assetType { name }").Is(`{"status": "LOST", "assetType": {"name": "Pallet"}}`)
	assert.Contains(s.t, exportedLabels(newcomer.On(s.Server)), "PLT-1")
	require.NoError(s.t, s.Jobs.RunNow(s.t.Context(), asset.FoldJob, newcomer.Row.OrganizationID))
}

// holdLock runs a statement in a transaction that stays open until release.
func holdLock(t *testing.T, statement string, args ...any) (release func()) {
	t.Helper()
	tx, err := testkit.Shared().DB.Pool.BeginTx(t.Context(), nil)
	require.NoError(t, err)
	_, err = tx.ExecContext(t.Context(), statement, args...)
	require.NoError(t, err)
	return func() { _ = tx.Rollback() }
}

func behindPooler(cfg *app.Config) { cfg.PreparedStatements = 0 }

func TestEditsThatWaitForLocksStallNoOtherOrganization(t *testing.T) {
	t.Parallel()
	for _, connections := range []int{2, 3, 4, 20} {
		t.Run(fmt.Sprint(connections, " connections"), func(t *testing.T) {
			server := newCrowdedServer(t, func(cfg *app.Config) { cfg.MaxConnections = connections })
			held := holdAsset(t, testkit.NewOrg(t))
			server.crowd(crowdSize, func() { assert.Empty(t, held.edit(server.Server).Errors) })

			server.servesNewcomer()

			held.release()
			server.calls.Wait()
			assert.Equal(t, 1+crowdSize, held.org.Get("asset", held.id, "version").Int("version"))
		})
	}
}

func TestAnOrganizationsOwnReadsAndJobsPassItsWaitingEdits(t *testing.T) {
	t.Parallel()
	server := newCrowdedServer(t, func(cfg *app.Config) { cfg.MetricsAddress = "127.0.0.1:0" })
	held := holdAsset(t, testkit.NewOrg(t))
	script, _ := accessToken(held.org.Client, "asset.read")
	server.crowd(crowdSize, func() { assert.Empty(t, held.edit(server.Server).Errors) })
	scrape := func() string { return string(script.Download("http://" + server.Config.MetricsAddress + "/metrics")) }

	script.On(server.Server).Get("asset", held.id, "version").Is(`{"version": 1}`)
	require.NoError(t, server.Jobs.RunNow(t.Context(), asset.FoldJob, held.org.Row.OrganizationID))
	assert.Contains(t, scrape(), "\nassettracker_database_waiting 18\n")

	held.release()
	server.calls.Wait()
	assert.Contains(t, scrape(), "\n"+`go_sql_wait_count_total{db_name="primary"} 18`+"\n")
}

func TestOneOrganizationMayUseMostConnectionsButNeverTheLast(t *testing.T) {
	t.Parallel()
	server, busy := newCrowdedServer(t), testkit.NewOrg(t)
	// A read that waits for this lock stands for a slow search.
	release := holdLock(t, `SELECT pg_advisory_xact_lock(hashtextextended('slow', $1))`, busy.Row.OrganizationID)
	defer release()
	slowRead := func(ctx context.Context) func() {
		return func() {
			_, err := database.Scalar[string](ctx, server.DB.Client, `SELECT pg_advisory_xact_lock_shared(hashtextextended('slow', $1))::text`)
			assert.NoError(t, err)
		}
	}

	server.crowd(crowdSize, slowRead(busy.Ctx()))
	assert.Equal(t, 15, server.blocked())
	server.crowd(8, slowRead(database.InBackground(busy.Ctx())))
	server.servesNewcomer()

	release()
	server.calls.Wait()
}

func TestSignInsThatWaitForALockStallNoOtherOrganizations(t *testing.T) {
	t.Parallel()
	server, busy := newCrowdedServer(t), testkit.NewOrg(t)
	script, _ := accessToken(busy.Client, "asset.read")
	release := holdLock(t, `SELECT FROM users u JOIN api_tokens t ON t.user_id = u.id WHERE u.id = $1 FOR UPDATE`, busy.Row.ID)
	defer release()
	server.crowd(crowdSize, func() {
		assert.Empty(t, server.Client(t, "").Do(accessLogin, Vars{"email": busy.Email, "password": testkit.Password}).Errors)
	})
	// A token's first use is noted in its row.
	server.crowd(crowdSize, func() { assert.Empty(t, script.On(server.Server).Do(`{ assets { totalCount } }`).Errors) })

	server.servesNewcomer()

	release()
	server.calls.Wait()
}

func TestRefreshesAndLogoutsThatWaitForALockStallNoOtherOrganizations(t *testing.T) {
	t.Parallel()
	const logout = `mutation($token: String!) { logout(refreshToken: $token) }`
	server, busy := newCrowdedServer(t), testkit.NewOrg(t)
	stranger := server.Client(t, "")
	_, refreshed := accessSignIn(t, busy.User, "scanner")
	_, ended := accessSignIn(t, busy.User, "desk")
	_, other := accessSignIn(t, testkit.NewOrg(t).User, "desk")
	release := holdLock(t, `SELECT FROM sign_ins WHERE user_id = $1 FOR UPDATE`, busy.Row.ID)
	defer release()
	server.crowd(crowdSize, func() { assert.Empty(t, stranger.Do(accessRefresh, Vars{"token": refreshed}).Errors) })
	server.crowd(crowdSize, func() { assert.Empty(t, stranger.Do(logout, Vars{"token": ended}).Errors) })

	next := stranger.Must(accessRefresh, Vars{"token": other}).Str("login.refreshToken")
	stranger.Must(logout, Vars{"token": next}).Is(`{"logout": true}`)

	release()
	server.calls.Wait()
}

func TestAWaitForALockEndsWithAnErrorThatSaysToTryAgain(t *testing.T) {
	t.Parallel()
	const short = 50 * time.Millisecond
	for name, option := range map[string]testkit.Option{"direct": func(*app.Config) {}, "behind a pooler": behindPooler} {
		t.Run(name, func(t *testing.T) {
			server := testkit.NewServer(t, option, func(cfg *app.Config) { cfg.Limits.LockTimeout, cfg.Limits.HeavyLockTimeout = short, short })
			org := testkit.NewOrg(t)
			held := holdAsset(t, org)
			signIn := org.Must(`{ mySignIns { nodes { id } } }`).Str("mySignIns.nodes.0.id")
			release := holdLock(t, `SELECT FROM sign_ins WHERE user_id = $1 FOR UPDATE`, org.Row.ID)
			defer release()

			assert.Regexp(t, `TRACKER_LOCK_TIMEOUT.*try again`, held.edit(server).Fails(apperr.Unavailable).Message)
			assert.Regexp(t, `TRACKER_HEAVY_LOCK_TIMEOUT.*try again`, held.batch(server).Fails(apperr.Unavailable).Message)
			revoked := org.On(server).Do(`mutation($id: ID!) { revokeMySignIn(id: $id) }`, Vars{"id": signIn})
			assert.Contains(t, revoked.Fails(apperr.Unavailable).Message, "TRACKER_LOCK_TIMEOUT")
			_, err := database.Exec(org.Ctx(), server.DB.Client, `UPDATE assets SET notes = 'lone' WHERE organization_id = $1`)
			assert.True(t, database.IsLockTimeout(err), err)

			held.release()
			org.Get("asset", held.id, "version notes").Is(`{"version": 1, "notes": null}`)
			held.edit(server).OK()
		})
	}
}

func TestAHeavyJobAndANewSubscriptionOutwaitAnOrdinaryRequest(t *testing.T) {
	t.Parallel()
	server := newCrowdedServer(t, func(cfg *app.Config) { cfg.Limits.LockTimeout = 500 * time.Millisecond })
	held := holdAsset(t, testkit.NewOrg(t))
	// As a long import does, which found nobody listening.
	release := holdLock(t, `SELECT live_heard($1, 'asset')`, held.org.Row.OrganizationID)
	defer release()
	var events *testkit.Subscription
	server.crowd(1, func() { assert.Empty(t, held.batch(server.Server).Errors) })
	server.crowd(1, func() {
		events = held.org.On(server.Server).Subscribe(liveAssets, Vars{"filter": Vars{"search": "NEW"}})
	})

	held.edit(server.Server).Fails(apperr.Unavailable)

	release()
	held.release()
	server.calls.Wait()
	held.org.NewAsset("NEW-1")
	hearsAsset(events, "CREATED", "NEW-1")
}

// Whatever took a second connection while it held one would wait here for its time limit.
func TestEveryOperationWorksOnASingleConnection(t *testing.T) {
	t.Parallel()
	server := testkit.NewServer(t, testkit.OwnDatabase(t), func(cfg *app.Config) { cfg.MaxConnections, cfg.Limits.HeavyTimeout = 1, time.Minute })
	admin := newDemoTenant(t, server)
	downloads := 0
	for _, root := range sweep.Queries() {
		answer := root.Call(admin.Client, root.Shallow(), root.Required(admin.ids))
		assert.NotContains(t, []apperr.Code{apperr.Unavailable, apperr.Internal}, answer.Code(), root.Name)
		if root.Type.Name() == "Download" && answer.Code() == "" {
			admin.Download(answer.OK().Str(root.Name + ".url"))
			downloads++
		}
	}
	assert.Greater(t, downloads, 5)
	for _, root := range sweep.Mutations() {
		answer := root.Call(admin.Client, root.Shallow(), root.Required(admin.ids))
		assert.NotContains(t, []apperr.Code{apperr.Unavailable, apperr.Internal}, answer.Code(), root.Name)
	}
	// A turn that was never given back would show here.
	assert.Equal(t, http.StatusOK, statusAt(admin.Client, "/readyz"))
	admin.Must(`{ assets { totalCount } }`)
}

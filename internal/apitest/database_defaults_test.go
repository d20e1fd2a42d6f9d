package apitest

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/localpg"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/rig"
)

func TestReadCommittedIsAskedForWhateverTheDatabasesDefault(t *testing.T) {
	t.Parallel()
	own := testkit.OwnDatabaseWith(t, "", "default_transaction_isolation = 'repeatable read'")
	for name, option := range map[string]testkit.Option{"direct": func(*app.Config) {}, "behind a pooler": behindPooler} {
		t.Run(name, func(t *testing.T) {
			server := testkit.NewServer(t, own, option)
			for range 8 {
				org := server.NewOrg(t)
				admins := []*testkit.User{org.User, org.NewAdmin()}
				answers := testkit.Race(2, func(i int) *testkit.Response { return admins[i].Do(accessDeactivate, Vars{"id": admins[1-i].ID}) })
				assert.Equal(t, 1, testkit.Codes(answers)[""], "one admin must remain")
			}
			org := server.NewOrg(t)
			id := org.NewAsset("PLT-1")
			edits := testkit.Race(8, func(int) *testkit.Response { return org.Update("Asset", id, Vars{"notes": "edited"}) })
			assert.Equal(t, map[string]int{"": 8}, testkit.Codes(edits))

			// The job queue uses the pool in these two ways.
			assert.Equal(t, []string{"read committed"}, texts(t, server, "SELECT current_setting($1)", "transaction_isolation"))
			tx, err := server.DB.Pool.BeginTx(t.Context(), nil)
			require.NoError(t, err)
			defer func() { _ = tx.Rollback() }()
			var level string
			require.NoError(t, tx.QueryRowContext(t.Context(), "SHOW transaction_isolation").Scan(&level))
			assert.Equal(t, "read committed", level)
		})
	}
}

func TestOtherDefaultsOfTheDatabaseChangeNoAnswer(t *testing.T) {
	t.Parallel()
	org := testkit.NewServer(t, testkit.OwnDatabaseWith(t, "", "timezone = 'Pacific/Kiritimati'", "datestyle = 'German, DMY'",
		"bytea_output = 'escape'", "standard_conforming_strings = off", "client_encoding = 'LATIN1'", "intervalstyle = 'iso_8601'")).NewOrg(t)
	id := org.NewAsset(`倉\1`, Vars{"purchaseDate": "2026-03-01"})
	org.Update("Asset", id, Vars{"status": "LOST"}).OK()

	org.Get("asset", id, "labelId details { purchaseDate }").Is(`{"labelId": "倉\\1", "details": {"purchaseDate": "2026-03-01"}}`)
	assert.Equal(t, []string{`倉\1`}, searchedLabels(org.Client, `倉\`))
	assert.NotEmpty(t, org.Download(org.Must(`query($id: ID!) { assetEvidence(id: $id) { url } }`, Vars{"id": id}).Str("assetEvidence.url")))
}

func TestAServerOnAStandbyIsNotReadyAndItsWritesSayWhy(t *testing.T) {
	t.Parallel()
	light := map[string]string{"fsync": "off", "shared_buffers": "16MB"}
	primary, err := localpg.Start(t.Context(), localpg.Options{Dir: t.TempDir(), Settings: light})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, primary.Stop()) })
	org := testkit.NewServer(t, func(cfg *app.Config) { cfg.DatabaseURL = primary.URL() }).NewOrg(t)
	id := org.NewAsset("PLT-1")
	toPrimary := relayTo(t, primary.URL())
	standby, err := rig.StartReplica(t.Context(), toPrimary, t.TempDir(), light)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, standby.Stop()) })

	_, err = app.Open(t.Context(), testkit.Config(func(cfg *app.Config) { cfg.DatabaseURL = standby.URL() }))
	require.ErrorContains(t, err, "the database is a standby")

	// Of several hosts, the primary is chosen.
	both := testkit.NewServer(t, func(cfg *app.Config) { cfg.DatabaseURL = withHosts(t, relayTo(t, standby.URL()), toPrimary) })
	org.On(both).Update("Asset", id, Vars{"notes": "on the primary"}).OK()

	server := testkit.NewServer(t, func(cfg *app.Config) {
		cfg.DatabaseURL, cfg.ReplicaDatabaseURL, cfg.DirectDatabaseURL = standby.URL(), standby.URL(), primary.URL()
	})
	require.ErrorContains(t, server.Work(t.Context()), "the database is a standby")
	c := org.On(server)
	ready := c.Fetch(server.URL + "/readyz")
	assert.Equal(t, http.StatusServiceUnavailable, ready.Status)
	assert.Contains(t, string(ready.Body), "standby")
	c.Get("asset", id, "status").Is(`{"status": "IDLE"}`)
	assert.Equal(t, 1, c.Must(`{ reportSummary(report: ASSET_INVENTORY) { rowCount } }`).Int("reportSummary.rowCount"))
	for _, write := range []*testkit.Response{
		c.Update("Asset", id, Vars{"status": "LOST"}),
		c.Do(`mutation { revokeMySignIn(id: "sign_in_1") }`),
		server.Client(t, "").Do(accessLogin, Vars{"email": org.Email, "password": testkit.Password}),
	} {
		assert.Contains(t, write.Fails(apperr.Unavailable).Message, "read-only")
	}

	require.Equal(t, []string{"true"}, texts(t, server, "SELECT pg_promote()"))
	assert.Equal(t, http.StatusOK, statusAt(c, "/readyz"))
	c.Update("Asset", id, Vars{"status": "LOST"}).OK()
}

func TestAServerIsNotReadyWhileItsDatabaseIsSetToReadOnly(t *testing.T) {
	t.Parallel()
	server := testkit.NewServer(t, testkit.OwnDatabase(t))
	c, name := server.Client(t, ""), texts(t, server, "SELECT current_database()")[0]
	run := func(statement string) { texts(t, testkit.Shared(), statement) }

	run("ALTER DATABASE " + name + " SET default_transaction_read_only = on")
	run("SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = '" + name + "'")
	assert.Contains(t, string(c.Fetch(server.URL+"/readyz").Body), "read-only")

	run("ALTER DATABASE " + name + " RESET default_transaction_read_only")
	require.Eventually(t, func() bool { return statusAt(c, "/readyz") == http.StatusOK }, time.Minute, 10*time.Millisecond)
}

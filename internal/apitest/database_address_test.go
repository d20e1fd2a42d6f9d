package apitest

import (
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/rig"
)

// withHosts is one address that lists the relays, each with its port.
func withHosts(t *testing.T, relays ...*rig.Relay) string {
	t.Helper()
	var hosts []string
	for _, relay := range relays {
		address, err := url.Parse(relay.URL)
		require.NoError(t, err)
		hosts = append(hosts, address.Host)
	}
	return strings.Replace(relays[0].URL, hosts[0], strings.Join(hosts, ","), 1)
}

func TestTheOptionsThatHostedDatabasesHandOutWorkEverywhere(t *testing.T) {
	t.Parallel()
	const options = "&channel_binding=prefer&gssencmode=disable&keepalives=1&keepalives_idle=30&keepalives_interval=10&keepalives_count=3" +
		"&tcp_user_timeout=60000&sslcompression=0&sslcertmode=allow&gsslib=gssapi&target_session_attrs=read-write&work_mem=5%20MB"
	hosted := func() testkit.Option {
		own := testkit.OwnDatabase(t)
		target := testkit.Config(own).DatabaseURL
		down := relayTo(t, target)
		down.Set(rig.Down)
		address := withHosts(t, down, relayTo(t, target)) + options
		return func(cfg *app.Config) { own(cfg); cfg.DatabaseURL = address }
	}
	first, second := hosted(), hosted()
	org := testkit.NewServer(t, first).NewOrg(t)
	assert.Equal(t, []string{"5MB"}, texts(t, org.Server, "SHOW work_mem"))

	events := org.Subscribe(liveAssets)
	id := org.NewAsset("PLT-1")
	hearsAsset(events, "CREATED", "PLT-1")

	file := filepath.Join(t.TempDir(), "all.zip")
	_, err := app.Backup(t.Context(), testkit.Config(first), file, true)
	require.NoError(t, err)
	_, err = app.Restore(t.Context(), testkit.Config(second), file)
	require.NoError(t, err)
	org.On(testkit.NewServer(t, second)).Get("asset", id, "labelId").Is(`{"labelId": "PLT-1"}`)
}

func TestADemandOfTheAddressThatCannotBeMetIsRefusedByName(t *testing.T) {
	t.Parallel()
	for option, want := range map[string]string{
		"channel_binding=require":    "channel_binding of the database address cannot be met",
		"gssencmode=require":         "gssencmode of the database address cannot be met",
		"require_auth=scram-sha-256": "require_auth of the database address cannot be met",
		"sslcrl=revoked.pem":         "sslcrl of the database address cannot be met",
		"sslcertmode=require":        "sslcertmode of the database address cannot be met",
		"requirepeer=postgres":       "requirepeer of the database address cannot be met",
		"sslpassword=hunter2":        "sslpassword of the database address cannot be met",
		"keepalives_idle=soon":       "keepalives_idle of the database address must be a whole number",
		"target_session_attrs=best":  `wrong value for "target_session_attrs"`,
	} {
		_, err := app.Open(t.Context(), testkit.Config(func(cfg *app.Config) { cfg.DatabaseURL += "&" + option }))
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "hunter2")
	}

	// The test's PostgreSQL has no TLS.
	plain := relayTo(t, testkit.Config().DatabaseURL).URL
	for _, option := range []string{"ssl=true", "requiressl=1"} {
		_, err := app.Open(t.Context(), testkit.Config(func(cfg *app.Config) { cfg.DatabaseURL = plain + "&" + option }))
		require.ErrorContains(t, err, "SSL is not enabled on the server")
	}
}

func TestAReplicaThatIsOnlyPreferredAndDownHoldsNoExportUp(t *testing.T) {
	t.Parallel()
	down := relayTo(t, testkit.Config().DatabaseURL)
	down.Set(rig.Down)
	org := testkit.NewServer(t, func(cfg *app.Config) { cfg.ReplicaDatabaseURL = down.URL + "&target_session_attrs=prefer-standby" }).NewOrg(t)
	org.NewAsset("PLT-1")
	assert.Contains(t, exportedLabels(org.Client), "PLT-1")
}

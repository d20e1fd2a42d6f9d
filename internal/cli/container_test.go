package cli_test

import (
	"bytes"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
	"assettracker/internal/cli"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/rig"
)

func TestTheHealthCheckOfTheContainersFollowsReadiness(t *testing.T) {
	relay, err := rig.NewRelay(t.Context(), testkit.Config().DatabaseURL)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, relay.Close()) })
	server := testkit.NewServer(t, func(cfg *app.Config) { cfg.DatabaseURL = relay.URL })
	address, err := url.Parse(server.URL)
	require.NoError(t, err)
	t.Setenv("HOST", address.Hostname())
	t.Setenv("PORT", address.Port())
	compose, err := os.ReadFile("../../compose.yaml")
	require.NoError(t, err)
	command := regexp.MustCompile(`test: \[CMD, assettracker, (.*)\]`).FindStringSubmatch(string(compose))
	require.NotNil(t, command, "compose.yaml has no health check of the server")
	check := func(wantCode int, want string) {
		var out strings.Builder
		assert.Equal(t, wantCode, cli.Run(t.Context(), strings.Split(command[1], ", "), cli.Terminal{Out: &out, Err: &out}))
		assert.Contains(t, out.String(), want)
	}

	check(0, "is ready")
	relay.Set(rig.Down)
	check(1, "the database does not answer")
	relay.Set(rig.Open)
	server.Stop(t)
	check(1, "the server does not answer")
}

func TestABackupGoesOutAndComesBackThroughAPipe(t *testing.T) {
	from, to := install(t), testkit.OwnDatabase(t)
	pipe := func(cfg app.Config, command string, in []byte) (code int, out []byte, messages string) {
		var stdout, stderr bytes.Buffer
		args := []string{command, "-", "--database-url", cfg.DatabaseURL, "--data-dir", cfg.DataDir, "--log-level", "error"}
		code = cli.Run(t.Context(), args, cli.Terminal{In: bytes.NewReader(in), Out: &stdout, Err: &stderr})
		return code, stdout.Bytes(), stderr.String()
	}

	code, archive, messages := pipe(from.cfg, "backup", nil)
	require.Zero(t, code, messages)
	assert.Contains(t, messages, "Wrote the backup")

	code, _, messages = pipe(testkit.Config(to), "restore", archive[:len(archive)/2])
	assert.Equal(t, 1, code)
	assert.Contains(t, messages, "cut short")
	code, _, messages = pipe(testkit.Config(to), "restore", archive)
	require.Zero(t, code, messages)
	assert.Equal(t, invoice, content(from.On(testkit.NewServer(t, to)), from.document))
}

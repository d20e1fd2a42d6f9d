package testkit

import (
	"crypto/rand"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"assettracker/internal/app"
)

// OwnDatabaseWith is OwnDatabase with options of CREATE DATABASE, such as
// "LOCALE 'C'", and defaults for its sessions, such as "timezone = 'Asia/Tokyo'".
func OwnDatabaseWith(t testing.TB, options string, defaults ...string) Option {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	_, err := shared.DB.Pool.ExecContext(t.Context(), "CREATE DATABASE "+name+" TEMPLATE template0 "+options)
	require.NoError(t, err)
	for _, setting := range defaults {
		_, err := shared.DB.Pool.ExecContext(t.Context(), "ALTER DATABASE "+name+" SET "+setting)
		require.NoError(t, err)
	}
	address, err := url.Parse(base.DatabaseURL)
	require.NoError(t, err)
	address.Path = "/" + name
	dir := t.TempDir()
	return func(cfg *app.Config) { cfg.DatabaseURL, cfg.DataDir = address.String(), dir }
}

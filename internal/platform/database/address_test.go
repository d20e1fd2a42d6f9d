package database

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSeveralHostsAreReadWithTheirPortsAndWrittenBack(t *testing.T) {
	for text, want := range map[string][2]string{
		`postgres://me:p%40ss,'%5C@a:6432,b/tracker?sslmode=disable`:  {"a,b", "6432,5432"},
		`postgresql://me:p%40ss,'%5C@a,[::1]:6432/tracker`:            {"a,::1", "5432,6432"},
		`postgres://me:p%40ss,'%5C@a,b/tracker?port=1,2`:              {"a,b", "1,2"},
		`host=a,b port=1 user=me password='p@ss,\'\\' dbname=tracker`: {"a,b", "1,1"},
	} {
		address, err := ParseURL(text)
		require.NoError(t, err, text)
		again, err := ParseURL(address.DSN())
		require.NoError(t, err, text)
		for _, keywords := range []Keywords{address.Keywords(), again.Keywords()} {
			assert.Subset(t, keywords, Keywords{
				"host": want[0], "port": want[1], "user": "me", "password": `p@ss,'\`, "dbname": "tracker", "target_session_attrs": "primary",
			}, text)
		}
	}
}

func TestABadAddressIsRefusedWithoutItsPassword(t *testing.T) {
	for _, text := range []string{"postgres://me:hunter2@a:port/tracker", "postgres://me:hunter2%@a:1,b:2/tracker", "me:hunter2@a"} {
		_, err := ParseURL(text)
		require.Error(t, err, text)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestAVariableThatTheDriverRefusesIsNamed(t *testing.T) {
	t.Setenv("PGCHANNELBINDING", "require")
	_, err := ParseURL("postgres://a/tracker")
	require.ErrorContains(t, err, "PGCHANNELBINDING")
}

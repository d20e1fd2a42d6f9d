package apitest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/activity"
	"assettracker/internal/app"
	"assettracker/internal/testkit"
)

func TestAServerPrunesByItselfUnlessToldNotTo(t *testing.T) {
	t.Parallel()
	own := testkit.OwnDatabase(t)
	weekly := func(cfg *app.Config) { cfg.RequestLogDays = 7 }
	off := testkit.NewServer(t, own, weekly, func(cfg *app.Config) { cfg.Prune = "off" })
	for id, days := range map[string]int{"kept": 6, "expired": 8} {
		off.RequestLog.Record(activity.Request{At: time.Now().AddDate(0, 0, -days), ID: id, Route: "/aged"})
	}
	require.NoError(t, off.RequestLog.Flush(t.Context()))
	left := func() []string { return texts(t, off, "SELECT request_id FROM request_log WHERE route = '/aged'") }

	require.NoError(t, off.Jobs.RunNow(t.Context(), app.PruneJob, 0))
	assert.Len(t, left(), 2)

	testkit.NewServer(t, own, weekly, testkit.RunJobs, func(cfg *app.Config) { cfg.JobOptions.NoSchedule = false })
	require.Eventually(t, func() bool { return len(left()) < 2 }, time.Minute, 20*time.Millisecond)
	assert.Equal(t, []string{"kept"}, left())
}

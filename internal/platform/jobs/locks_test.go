package jobs_test

import (
	"context"
	"database/sql"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/database"
	"assettracker/internal/platform/jobs"
	"assettracker/internal/platform/jobs/jobstest"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/testkit"
)

func open(t *testing.T, options database.Options) *database.DB {
	t.Helper()
	db, err := database.Open(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

func count(t *testing.T, db *database.DB, query string) (n int) {
	assert.NoError(t, db.Pool.QueryRowContext(t.Context(), query).Scan(&n))
	return n
}

func TestJobsThatWaitForALockMakeWayAndSpendNoAttempt(t *testing.T) {
	t.Parallel()
	url := testkit.Config(testkit.OwnDatabase(t)).DatabaseURL
	outside := open(t, database.Options{URL: url, MaxConnections: 4})
	require.NoError(t, outside.Migrate(t.Context()))
	db := open(t, database.Options{URL: url, MaxConnections: 4, LockTimeout: 50 * time.Millisecond})
	q, locked, other := newQueue(t, db), newOrganization(t, db), newOrganization(t, db)
	done := make(chan int64, 9)
	job := jobs.Define(q, "rename", func(ctx context.Context, _ int) error {
		return db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
			tx.AfterCommit(func(context.Context) { done <- viewer.From(ctx).OrganizationID })
			_, err := database.Exec(ctx, tx.Client, "UPDATE organizations SET name = 'Renamed' WHERE id = $1")
			return err
		})
	})
	holder, err := outside.Pool.BeginTx(t.Context(), nil)
	require.NoError(t, err)
	defer func() { _ = holder.Rollback() }()
	_, err = holder.ExecContext(t.Context(), "SELECT FROM organizations WHERE id = $1 FOR UPDATE", locked)
	require.NoError(t, err)
	enqueue(t, db, locked, job, make([]int, 8)...)
	run(t, q)
	require.Eventually(t, func() bool { return testkit.Logs("job put off by a lock") != "" }, time.Minute, 10*time.Millisecond)

	enqueue(t, db, other, job, 0)
	assert.Equal(t, other, next(t, done))

	require.NoError(t, holder.Rollback())
	for range 8 {
		assert.Equal(t, locked, next(t, done))
	}
	jobstest.Settle(t, db.Pool, locked)
	assert.Equal(t, 9, count(t, db, "SELECT count(*) FROM river_job WHERE state = 'completed' AND attempt = 1"))
}

func TestTheQueuesIndexesAreRebuiltEvenAfterAnAttemptWasCutOff(t *testing.T) {
	t.Parallel()
	url := testkit.Config(testkit.OwnDatabase(t)).DatabaseURL
	db := open(t, database.Options{URL: url, MaxConnections: 4, LockTimeout: 50 * time.Millisecond})
	require.NoError(t, open(t, database.Options{URL: url, MaxConnections: 4}).Migrate(t.Context()))
	q := newQueue(t, db)
	q.KeepIndexes(url)
	const invalid, file = "SELECT count(*) FROM pg_index WHERE NOT indisvalid", "SELECT pg_relation_filenode('river_job_kind')"
	before := count(t, db, file)

	// As a backup does.
	backup, err := db.Pool.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	require.NoError(t, err)
	defer func() { _ = backup.Rollback() }()
	_, err = backup.ExecContext(t.Context(), "SELECT FROM river_job")
	require.NoError(t, err)
	_, err = db.Pool.ExecContext(t.Context(), "REINDEX INDEX CONCURRENTLY river_job_kind")
	require.True(t, database.IsLockTimeout(err), err)
	require.Equal(t, 1, count(t, db, invalid))
	require.NoError(t, backup.Rollback())

	require.NoError(t, q.RunNow(t.Context(), jobs.ReindexJob, 0))
	assert.Zero(t, count(t, db, invalid))
	assert.NotEqual(t, before, count(t, db, file))
}

package jobs

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"
	"github.com/riverqueue/river"

	"assettracker/internal/platform/database"
)

// ReindexJob rebuilds the queue's indexes, which its turnover bloats.
const ReindexJob = "jobs.reindex"

// KeepIndexes rebuilds the queue's indexes daily, in place of River's own
// reindexer. REINDEX CONCURRENTLY waits for every older transaction, such as a
// backup's, and if it gives up it leaves an invalid index behind. River would
// hold a connection of the pool meanwhile, and then skip that index for good.
// url is the address of migrations, whose user owns the indexes.
func (q *Queue) KeepIndexes(url string) {
	q.Every(ReindexJob, 24*time.Hour, func(ctx context.Context) error {
		db, err := database.Open(ctx, database.Options{URL: url, MaxConnections: 1})
		if err != nil {
			return err
		}
		err = errors.Join(reindex(ctx, db.Pool), db.Close())
		if pq.As(err, pqerror.InsufficientPrivilege) != nil {
			slog.WarnContext(ctx, "the job queue's indexes are not rebuilt: the database user must own river_job", "error", err)
			return nil
		}
		return err
	})
}

func reindex(ctx context.Context, pool *sql.DB) error {
	var leftovers, indexes []string
	err := pool.QueryRowContext(ctx, `
		SELECT array_agg(indexrelid::regclass::text) FILTER (WHERE NOT indisvalid AND relname ~ '_cc(new|old)[0-9]*$'),
			array_agg(indexrelid::regclass::text) FILTER (WHERE relname = ANY($1))
		FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = 'river_job'::regclass`,
		pq.Array(river.ReindexerIndexNamesDefault())).Scan(pq.Array(&leftovers), pq.Array(&indexes))
	if err != nil {
		return fmt.Errorf("list the job queue's indexes: %w", err)
	}
	for _, name := range leftovers {
		if _, err := pool.ExecContext(ctx, "DROP INDEX CONCURRENTLY IF EXISTS "+name); err != nil {
			return fmt.Errorf("drop %s: %w", name, err)
		}
	}
	for _, name := range indexes {
		if _, err := pool.ExecContext(ctx, "REINDEX INDEX CONCURRENTLY "+name); err != nil {
			return fmt.Errorf("rebuild %s: %w", name, err)
		}
	}
	return nil
}

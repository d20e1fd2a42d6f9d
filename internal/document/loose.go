package document

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"assettracker/ent"
	"assettracker/internal/platform/blob"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/retention"
	"assettracker/internal/platform/viewer"
)

// The store and the database cannot commit together. So a key is noted in
// loose_blobs whenever its bytes may exist with no document, and only bytes so
// noted are ever deleted.

const discardTimeout = 30 * time.Second

// KeepBytesLock is SQL for the key of an advisory lock. While a backup holds it,
// loose bytes are left for the next prune.
const KeepBytesLock = "hashtext('keep document bytes')"

func noteLoose(ctx context.Context, c *ent.Client, key string) error {
	_, err := database.Exec(ctx, c, "INSERT INTO loose_blobs (organization_id, storage_key) VALUES ($1, $2)", key)
	return err
}

// takeLoose removes a key's note, and reports whether it had one.
func takeLoose(ctx context.Context, c *ent.Client, key string) (bool, error) {
	removed, err := database.Exec(ctx, c, "DELETE FROM loose_blobs WHERE organization_id = $1 AND storage_key = $2", key)
	return removed > 0, err
}

// deleteLoose keeps the bytes if the note has gone, as it has when a commit
// succeeded but its answer was lost.
func (s *Service) deleteLoose(ctx context.Context, key string) error {
	ctx, cancel := context.WithTimeout(ctx, discardTimeout)
	defer cancel()
	return s.db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
		var free bool
		err := tx.SQL().QueryRowContext(ctx, "SELECT pg_try_advisory_xact_lock_shared("+KeepBytesLock+")").Scan(&free)
		if err != nil || !free {
			return err
		}
		if loose, err := takeLoose(ctx, tx.Client, key); err != nil || !loose {
			return err
		}
		return s.store.Delete(ctx, key)
	})
}

func (s *Service) discard(ctx context.Context, key string) {
	if err := s.deleteLoose(ctx, key); err != nil {
		slog.WarnContext(ctx, "a file is left in the document store until the next prune", "key", key, "error", err)
	}
}

// Retention is the rule for files that a crash or a fault of the store left behind.
func (s *Service) Retention() retention.Rule {
	rule := retention.Table("abandoned files", "loose_blobs", "noted_at", 1)
	rule.Prune = func(ctx context.Context, db *database.DB, before time.Time) (int64, error) {
		organizations := map[string]int64{}
		err := database.EachAcrossTenants(ctx, db.Client, func(row database.Row) error {
			var key string
			var organization int64
			err := row.Scan(&key, &organization)
			organizations[key] = organization
			return err
		}, "SELECT storage_key, organization_id FROM loose_blobs WHERE noted_at < $1", before)
		if err != nil {
			return 0, err
		}
		for key, organization := range organizations {
			if err := s.deleteLoose(viewer.With(ctx, &viewer.Viewer{OrganizationID: organization}), key); err != nil {
				return 0, err
			}
		}
		return int64(len(organizations)), s.discardUnfinished(ctx, before)
	}
	return rule
}

// discardUnfinished only warns if it may not look, since a bucket's own lifecycle
// rule can do this work.
func (s *Service) discardUnfinished(ctx context.Context, before time.Time) error {
	err := s.store.DiscardUnfinished(ctx, before)
	if errors.Is(err, blob.ErrDenied) {
		slog.WarnContext(ctx, "unfinished uploads are left in the bucket: the access key lacks s3:ListBucketMultipartUploads")
		return nil
	}
	return err
}

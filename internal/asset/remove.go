package asset

import (
	"context"
	"slices"
	"time"

	"github.com/lib/pq"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/documentlink"
	"assettracker/ent/stored"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// Remove is the one way to delete assets. One with history, or that any record
// refers to, is a CONFLICT in the Outcome.
func (s *Service) Remove(ctx context.Context, tx *database.Tx, keys []int64, run Run) (*Outcome, error) {
	return s.remove(ctx, tx, keys, run, func(d *Draft) {
		if d.IsRetired {
			d.Problems.Abort(errRetired)
		}
	})
}

// TakeBack is Remove for assets that were added by mistake at a moment. It also
// spares one that has been given a document since. One that came in with a
// terminal label goes too, for a viewer who could reinstate it.
func (s *Service) TakeBack(ctx context.Context, tx *database.Tx, keys []int64, addedAt time.Time, run Run) (*Outcome, error) {
	mayReinstate := viewer.From(ctx).Can(permission.AssetReinstate)
	attachedSince := func(link stored.Attachment) bool { return link.LinkedAt.After(addedAt) }
	return s.remove(ctx, tx, keys, run, func(d *Draft) {
		switch {
		case slices.ContainsFunc(d.Past.Documents, attachedSince):
			d.Problems.Abort(apperr.New(apperr.Conflict, "This asset is not deleted: a document has been attached to it since."))
		case d.IsRetired && !mayReinstate:
			d.Problems.Abort(ErrMayNotReinstate)
		}
	})
}

// ErrMayNotReinstate refuses an item whose undoing reaches an asset that has left the stock.
var ErrMayNotReinstate = apperr.New(apperr.Forbidden, "This asset has left the stock, so undoing this takes the `%s` permission.", permission.AssetReinstate)

// remove lets refuse add to the problems of each draft.
func (s *Service) remove(ctx context.Context, tx *database.Tx, keys []int64, run Run, refuse func(*Draft)) (*Outcome, error) {
	return s.through(ctx, tx, run, func(p *pass) error {
		return p.eachLocked(ctx, len(keys), func(i int) int64 { return keys[i] }, func(drafts []*Draft) error {
			if err := p.validate(ctx, drafts); err != nil {
				return err
			}
			if err := refuseUsed(ctx, tx, drafts); err != nil {
				return err
			}
			if err := readPasts(ctx, tx, drafts); err != nil {
				return err
			}
			for _, d := range drafts {
				refuse(d)
			}
			return p.finish(ctx, database.Deleted, drafts, func(good []*Draft) error {
				if _, err := tx.Asset.Delete().Where(where.In(entasset.FieldID, keysOf(good))).Exec(ctx); err != nil {
					return database.InUse(err, ent.KindAsset)
				}
				return logEach(ctx, tx, database.Deleted, good)
			})
		})
	})
}

func refuseUsed(ctx context.Context, tx *database.Tx, drafts []*Draft) error {
	users, err := usersOf(ctx, tx, keysOf(drafts))
	for _, d := range drafts {
		switch user, used := users[d.AssetID]; {
		case d.Row.Version > 1:
			d.Problems.Abort(apperr.New(apperr.Conflict, "This asset cannot be deleted: it has change history."))
		case used:
			d.Problems.Abort(apperr.New(apperr.Conflict, "This asset cannot be deleted: it is still used by %s.", user.Noun()))
		}
	}
	return err
}

// readPasts notes what goes with each asset, so that it can be restored.
func readPasts(ctx context.Context, tx *database.Tx, drafts []*Draft) error {
	pasts := make(map[int64]*stored.Past, len(drafts))
	for _, d := range drafts {
		d.Past = &stored.Past{CreatedAt: d.Row.CreatedAt, CreatedBy: d.Row.CreatedBy}
		pasts[d.AssetID] = d.Past
	}
	links, err := tx.DocumentLink.Query().
		Where(documentlink.OwnerKind(string(ent.KindAsset)), where.In(documentlink.FieldOwnerKey, keysOf(drafts))).
		Order(documentlink.ByID()).All(ctx)
	for _, link := range links {
		past := pasts[link.OwnerKey]
		past.Documents = append(past.Documents, stored.Attachment{DocumentID: link.DocumentID, LinkedBy: link.LinkedBy, LinkedAt: link.LinkedAt})
	}
	return err
}

// usersOf names, for each asset, a table that would refuse its deletion. It asks
// the database which tables those are, so that no module can be forgotten.
func usersOf(ctx context.Context, tx *database.Tx, keys []int64) (map[int64]gid.Kind, error) {
	query, err := database.Scalar[string](ctx, tx.Client, `
		SELECT string_agg(format('SELECT DISTINCT %I, %L FROM %s WHERE organization_id = $1 AND %I = ANY($2)',
			a.attname, c.conrelid::regclass, c.conrelid::regclass, a.attname), ' UNION ALL ' ORDER BY c.oid)
		FROM pg_constraint c JOIN pg_attribute a ON (a.attrelid, a.attnum) = (c.conrelid, c.conkey[2])
		WHERE c.confrelid = 'assets'::regclass AND c.confdeltype IN ('a', 'r') AND $1::bigint IS NOT NULL`)
	if err != nil {
		return nil, err
	}
	users := map[int64]gid.Kind{}
	return users, database.Each(ctx, tx.Client, func(row database.Row) error {
		var key int64
		var table gid.Kind
		err := row.Scan(&key, &table)
		users[key] = table
		return err
	}, query, pq.Array(keys))
}

func keysOf(drafts []*Draft) []int64 {
	keys := make([]int64, len(drafts))
	for i, d := range drafts {
		keys[i] = d.AssetID
	}
	return keys
}

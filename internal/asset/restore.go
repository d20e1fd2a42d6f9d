package asset

import (
	"context"
	"encoding/json"
	"slices"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/assetdetail"
	"assettracker/ent/stored"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
)

// Deleted is an asset as Remove left it.
type Deleted struct {
	State *stored.Snapshot
	// Past is nil if it is not known.
	Past *stored.Past
}

var (
	errExists      = apperr.New(apperr.Conflict, "This asset has been restored already.")
	errUnknownPast = apperr.New(apperr.Conflict, "It is not on record when this asset was created, so it cannot be restored. Create it again.")
)

// Restore puts deleted assets back with their ids, their creation and those of
// their documents that still exist. A refused item is in the Outcome; an error
// means that the transaction is lost.
func (s *Service) Restore(ctx context.Context, tx *database.Tx, deleted []Deleted, run Run) (*Outcome, error) {
	if !run.DryRun {
		if err := takeTurnToInsert(ctx, tx); err != nil {
			return nil, err
		}
	}
	return s.through(ctx, tx, run, func(p *pass) error {
		index := 0
		for items := range slices.Chunk(deleted, setSize) {
			set := make([]*Draft, len(items))
			for i, item := range items {
				set[i] = &Draft{Snapshot: *item.State, Past: item.Past, Index: index}
				index++
			}
			if err := p.restore(ctx, set); err != nil {
				return err
			}
		}
		if !run.DryRun {
			tx.Grew(p.Succeeded, entasset.Table, assetdetail.Table)
		}
		return nil
	})
}

func (p *pass) restore(ctx context.Context, drafts []*Draft) error {
	existing, err := p.tx.Asset.ByKeys(ctx, keysOf(drafts))
	if err != nil {
		return err
	}
	for _, d := range drafts {
		if existing[d.AssetID] != nil {
			d.Problems.Abort(errExists)
		} else if d.Past == nil {
			d.Problems.Abort(errUnknownPast)
		}
	}
	if err := p.validate(ctx, drafts); err != nil {
		return err
	}
	if err := p.claimLabels(ctx, drafts, func(*Draft) bool { return true }); err != nil {
		return err
	}
	return p.finish(ctx, database.Created, drafts, func(good []*Draft) error {
		if err := writeRestores(ctx, p.tx, good); err != nil {
			return err
		}
		return logEach(ctx, p.tx, database.Created, good)
	})
}

var restoreSQL = `
	WITH item AS (
		SELECT * FROM jsonb_to_recordset($2) s("assetId" bigint, "createdAt" timestamptz, "createdBy" bigint, documents jsonb, ` + columns(inAssets, "JSON TYPE") + `)
	), restored AS (
		INSERT INTO assets (organization_id, id, created_at, updated_at, created_by, version, ` + columns(inAssets, "COLUMN") + `)
		SELECT $1, s."assetId", s."createdAt", s."createdAt", s."createdBy", 1, ` + columns(inAssets, "VALUE") + ` FROM item s
	)
	INSERT INTO document_links (organization_id, owner_kind, owner_key, document_id, linked_by, linked_at)
	SELECT $1, 'asset', item."assetId", link."documentId", link."linkedBy", link."linkedAt"
	FROM item, jsonb_to_recordset(item.documents) link("documentId" bigint, "linkedBy" bigint, "linkedAt" timestamptz)
	WHERE EXISTS (SELECT FROM documents WHERE organization_id = $1 AND id = link."documentId")`

func writeRestores(ctx context.Context, tx *database.Tx, drafts []*Draft) error {
	type item struct {
		*stored.Snapshot
		*stored.Past
	}
	items := make([]item, len(drafts))
	for i, d := range drafts {
		items[i] = item{&d.Snapshot, d.Past}
		d.Row = &ent.Asset{
			OrganizationID: viewer.From(ctx).OrganizationID, Version: 1,
			CreatedAt: d.Past.CreatedAt, UpdatedAt: d.Past.CreatedAt, CreatedBy: d.Past.CreatedBy,
		}
		show(d.Row, &d.Snapshot)
	}
	text, err := json.Marshal(items)
	if err != nil {
		return err
	}
	if _, err := database.Exec(ctx, tx.Client, restoreSQL, string(text)); err != nil {
		return err
	}
	return writeDetails(ctx, tx, drafts)
}

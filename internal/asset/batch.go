package asset

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/batch"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
)

// NewBatch starts the record of a bulk edit or an import. It has the same time
// and author as the assets that its transaction creates.
func NewBatch(ctx context.Context, tx *database.Tx, kind batch.Kind) *ent.BatchCreate {
	v := viewer.From(ctx)
	return tx.Batch.Create().SetKind(kind).SetCreatedAt(tx.Now).SetCreatedBy(v.UserID).SetNillableAPITokenName(opt.NonZero(v.TokenName))
}

package asset

import (
	"context"
	"iter"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	"assettracker/ent/assetdetail"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
)

// Insert is the one way to create assets: each edit fills an empty draft. It
// writes no history, so a mistake can still be deleted. A refused item is in
// the Outcome; an error means that the transaction is lost.
func (s *Service) Insert(ctx context.Context, tx *database.Tx, edits iter.Seq[Edit], run Run) (*Outcome, error) {
	return s.through(ctx, tx, run, func(p *pass) error {
		var set []*Draft
		index, bytes := 0, 0
		for edit := range edits {
			if index == 1 && !run.DryRun && !run.Disjoint {
				if err := takeTurnToInsert(ctx, tx); err != nil {
					return err
				}
			}
			d := &Draft{Index: index}
			edit(d)
			index++
			bytes += longText(&d.Snapshot)
			if set = append(set, d); len(set) == insertSetSize || bytes > insertSetBytes {
				if err := p.insert(ctx, set); err != nil {
					return err
				}
				set, bytes = nil, 0
			}
		}
		err := p.insert(ctx, set)
		if !run.DryRun {
			tx.Grew(p.Succeeded, entasset.Table, assetdetail.Table)
		}
		return err
	})
}

// takeTurnToInsert keeps two lists that share labels from each waiting for the other's.
func takeTurnToInsert(ctx context.Context, tx *database.Tx) error {
	_, err := database.Exec(ctx, tx.Client, "SELECT pg_advisory_xact_lock(hashtextextended('insert assets', $1))")
	return err
}

// longText is the size of those fields that can run to kilobytes.
func longText(s *snapshot) int {
	return len(opt.Value(s.Notes)) + len(opt.Value(s.Description)) + len(opt.Value(s.DescriptionSecondary)) + len(opt.Value(s.CustomFields))
}

func (p *pass) insert(ctx context.Context, drafts []*Draft) error {
	if err := p.validate(ctx, drafts); err != nil {
		return err
	}
	// For a draft that will be written anyway, the write itself finds a taken label.
	err := p.claimLabels(ctx, drafts, func(d *Draft) bool { return p.DryRun || !p.Partial || !d.Problems.OK() })
	if err != nil {
		return err
	}
	return p.finish(ctx, database.Created, drafts, func(good []*Draft) error {
		if err := writeInserts(ctx, p.tx, good); err != nil || p.Unlogged {
			return err
		}
		return logEach(ctx, p.tx, database.Created, good)
	})
}

// logEach puts created or deleted assets in the audit log. Updates are not
// stored there, since the history has them.
func logEach(ctx context.Context, tx *database.Tx, action database.Action, drafts []*Draft) error {
	entries := make([]database.Entry[*snapshot], 0, len(drafts))
	for _, d := range drafts {
		if d.Problems.OK() {
			entries = append(entries, database.Entry[*snapshot]{Kind: ent.KindAsset, Key: d.AssetID, Code: d.LabelID, Action: action, Values: &d.Snapshot})
		}
	}
	return database.Audit(ctx, tx, entries...)
}

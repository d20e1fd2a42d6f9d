package audit

import (
	"context"

	"github.com/lib/pq"

	"assettracker/ent"
	entasset "assettracker/ent/asset"
	frozen "assettracker/ent/auditassignmentasset"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/where"
)

// A label means the asset that has it; or else the one that had it when the
// audit was assigned; or else the only one whose label differs just in case.
// Each later look-up runs only for the labels that the earlier ones missed.
const identifySQL = `
	SELECT label, coalesce(
		(SELECT id FROM assets WHERE organization_id = $1 AND label_id = label),
		(SELECT asset_id FROM audit_assignment_assets WHERE organization_id = $1 AND assignment_id = $3 AND label_id = label),
		(SELECT min(id + 0) FROM assets WHERE organization_id = $1 AND fold_case(label_id COLLATE "default") = fold_case(label) HAVING count(*) = 1),
		0)
	FROM unnest($2::text[]) label`

// identify gives the key of the asset that each label means, or 0.
func (s *Service) identify(ctx context.Context, assignmentKey int64, labels []string) (map[string]int64, error) {
	keys := make(map[string]int64, len(labels))
	return keys, database.Each(ctx, s.db.For(ctx), func(row database.Row) error {
		var label string
		var key int64
		err := row.Scan(&label, &key)
		keys[label] = key
		return err
	}, identifySQL, pq.Array(labels), assignmentKey)
}

// stateOf reads the part of each asset that audits compare and correct.
func (s *Service) stateOf(ctx context.Context, keys []int64, mode where.Predicate) (map[int64]*ent.Asset, error) {
	rows, err := s.db.For(ctx).Asset.Query().Where(where.In(entasset.FieldID, keys), mode).Order(entasset.ByID()).Select(
		entasset.FieldLabelID, entasset.FieldStatus, entasset.FieldStatusLabelID, entasset.FieldIsRetired, entasset.FieldAssetTypeID,
		entasset.FieldWarehouseID, entasset.FieldZoneID, entasset.FieldDepartmentID, entasset.FieldConditionRating, entasset.FieldUpdatedAt,
	).All(ctx)
	return indexBy(rows, func(a *ent.Asset) int64 { return a.ID }), err
}

// Lookup is what a scanned or typed code means in an audit.
type Lookup struct {
	// LabelID is what to submit: the asset's own label, or the code if it is unknown.
	LabelID string
	// AssetKey is nil for an unknown code.
	AssetKey *int64
	// Expected is nil if the asset is not part of the audit.
	Expected *ent.AuditAssignmentAsset
}

// IsKnown reports whether the code names an asset.
func (l *Lookup) IsKnown() bool { return l.AssetKey != nil }

// Look reads a code as a submission would or, failing that, as an asset's id.
func (s *Service) Look(ctx context.Context, assignmentID gid.ID, code string) (*Lookup, error) {
	assignment, err := s.Assignment(ctx, assignmentID)
	if err != nil {
		return nil, err
	}
	var problems check.List
	code, unreadable := readCode(&problems, "code", code)
	if err := problems.Err(); err != nil {
		return nil, err
	} else if unreadable {
		return &Lookup{LabelID: code}, nil
	}
	keys, err := s.identify(ctx, assignment.ID, []string{code})
	if err != nil {
		return nil, err
	}
	key := keys[code]
	if key == 0 {
		key = gid.Parse(code).Key(ent.KindAsset)
	}
	found, err := s.stateOf(ctx, []int64{key}, where.Always)
	if found[key] == nil {
		return &Lookup{LabelID: code}, err
	}
	expected, err := s.db.AuditAssignmentAsset.Query().Where(frozen.AssignmentID(assignment.ID), frozen.AssetID(key)).Only(ctx)
	return &Lookup{LabelID: found[key].LabelID, AssetKey: &key, Expected: expected}, ent.MaskNotFound(err)
}

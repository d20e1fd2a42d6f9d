package rule

import (
	"context"
	"fmt"

	"entgo.io/ent"
	"entgo.io/ent/dialect/sql"
	"entgo.io/ent/privacy"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

// clientRows says which rows of a table a client user may see.
type clientRows func(*viewer.Viewer, *sql.Selector)

// clientReads is all that a client user may read. A table that is not here
// looks empty to them.
var clientReads = map[string]clientRows{
	"clients":         ofClient("id"),
	"assets":          ofClient("client_id"),
	"asset_counts":    ofClient("client_key"),
	"asset_details":   func(v *viewer.Viewer, s *sql.Selector) { s.Where(owned(v, "mine.id = "+s.C("asset_id"))) },
	"asset_histories": ownedBeforeOrAfter,

	// A name here can give another client away, as "Acme cage" would.
	"asset_types":   usedWithAncestors("asset_type_id"),
	"zones":         usedWithAncestors("zone_id"),
	"departments":   usedWithAncestors("department_id"),
	"warehouses":    used("warehouse_id"),
	"status_labels": used("status_label_id"),
	"vendors":       usedInDetails("vendor_id"),
	"manufacturers": usedInDetails("manufacturer_id"),
	"documents":     ownPictures,
	"users":         selfOrNamedOnAssets,

	"organizations":    everyRow,
	"hierarchy_levels": everyRow,
	"translations":     everyRow,
	"download_tickets": everyRow, // Only a signed link names one.

	"sign_ins":             ofUser("user_id"),
	"api_tokens":           ofUser("user_id"),
	"permission_overrides": ofUser("user_id"),
}

// clientWrites is the upkeep of their own account, by entity: all that a client
// user may write.
var clientWrites = map[string]struct {
	ops  ent.Op
	rows clientRows
}{
	"User":           {ent.OpUpdateOne, ofUser("id")},
	"SignIn":         {ent.OpUpdate, ofUser("user_id")},
	"APIToken":       {ent.OpCreate | ent.OpDelete, ofUser("user_id")},
	"DownloadTicket": {ent.OpCreate | ent.OpDelete, everyRow},
}

var errClientsOnlyRead = apperr.New(apperr.Forbidden, "A client user can only read.")

// filterClient narrows what the tenant's rules then allow.
func filterClient(ctx context.Context, op operation) error {
	v := viewer.From(ctx)
	if !v.IsClient() {
		return privacy.Skip
	}
	if m, ok := op.(ent.Mutation); ok {
		allowed := clientWrites[m.Type()]
		if !m.Op().Is(allowed.ops) {
			return privacy.Denyf("%w", errClientsOnlyRead)
		}
		op.WhereP(func(s *sql.Selector) { allowed.rows(v, s) })
		return privacy.Skip
	}
	op.WhereP(func(s *sql.Selector) {
		if rows, ok := clientReads[s.TableName()]; ok {
			rows(v, s)
		} else {
			s.Where(sql.False())
		}
	})
	return privacy.Skip
}

func everyRow(*viewer.Viewer, *sql.Selector) {}

func ofClient(column string) clientRows {
	return func(v *viewer.Viewer, s *sql.Selector) { sql.FieldEQ(column, v.ClientID)(s) }
}

func ofUser(column string) clientRows {
	return func(v *viewer.Viewer, s *sql.Selector) { sql.FieldEQ(column, v.UserID)(s) }
}

// ownedBeforeOrAfter lets through rows that cross a change of owner, whose
// other side the asset module masks. Each half is spelt as its index is.
func ownedBeforeOrAfter(v *viewer.Viewer, s *sql.Selector) {
	owned := func(side string) string { return "(" + s.C(side) + "->>'clientId')::bigint = ?" }
	where.Expr(owned("previous")+" OR "+owned("snapshot")+" AND 'CLIENT' = ANY("+s.C("changed_fields")+")", v.ClientID, v.ClientID)(s)
}

// mine selects from the client's present assets.
const mine = "FROM assets mine WHERE mine.organization_id = ? AND mine.client_id = ?"

// owned holds if one of the client's assets meets the condition.
func owned(v *viewer.Viewer, condition string) *sql.Predicate {
	return where.SQL("EXISTS (SELECT "+mine+" AND "+condition+")", v.OrganizationID, v.ClientID)
}

func used(column string) clientRows {
	return func(v *viewer.Viewer, s *sql.Selector) { s.Where(owned(v, "mine."+column+" = "+s.C("id"))) }
}

func usedInDetails(column string) clientRows {
	return func(v *viewer.Viewer, s *sql.Selector) {
		s.Where(owned(v, "mine.id IN (SELECT asset_id FROM asset_details d WHERE d.organization_id = mine.organization_id AND d."+column+" = "+s.C("id")+")"))
	}
}

// usedWithAncestors tries the cheap test first: the walk reads all of the client's assets.
func usedWithAncestors(column string) clientRows {
	return func(v *viewer.Viewer, s *sql.Selector) {
		above := fmt.Sprintf(`%s IN (WITH RECURSIVE above(id) AS (
			SELECT mine.%s %s UNION SELECT branch.parent_id FROM %s branch JOIN above USING (id)) SELECT id FROM above)`,
			s.C("id"), column, mine, s.TableName())
		s.Where(sql.Or(owned(v, "mine."+column+" = "+s.C("id")), where.SQL(above, v.OrganizationID, v.ClientID)))
	}
}

func ownPictures(v *viewer.Viewer, s *sql.Selector) {
	avatar := where.SQL(s.C("id")+" = (SELECT image_id FROM users WHERE id = ?)", v.UserID)
	s.Where(sql.Or(avatar, owned(v, "mine.image_id = "+s.C("id"))))
}

func selfOrNamedOnAssets(v *viewer.Viewer, s *sql.Selector) {
	s.Where(sql.Or(sql.EQ(s.C("id"), v.UserID), owned(v, s.C("id")+" IN (mine.created_by, mine.custodian_id)")))
}

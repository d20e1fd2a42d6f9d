package identity

import (
	"context"
	"time"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
)

// caller is what one statement reads of a credential, its user and their organization.
type caller struct {
	viewer            viewer.Viewer
	account           ent.User
	zone              string
	expires, lastUsed *time.Time
}

// Each of these gives the same columns for wanted.key, by index look-ups.
const (
	selectViewer = `SELECT u.id, u.organization_id, u.client_id, u.email, u.full_name, u.role, u.access_version,
		o.time_zone, o.catalog_version, `
	fromUsers    = ` FROM users u JOIN organizations o ON o.id = u.organization_id AND u.is_active `
	withAPIToken = selectViewer + `0, c.id, c.name, c.expires_at, c.last_used_at` + fromUsers + `JOIN api_tokens c ON c.user_id = u.id `

	viewerByUser      = selectViewer + `0, 0, '', NULL, NULL` + fromUsers + `WHERE u.id = wanted.key::bigint`
	viewerBySignIn    = selectViewer + `c.id, 0, '', c.expires_at, NULL` + fromUsers + `JOIN sign_ins c ON c.user_id = u.id WHERE c.id = wanted.key::bigint AND c.ended_at IS NULL`
	viewerByAPIToken  = withAPIToken + `WHERE c.id = wanted.key::bigint`
	viewerByAPISecret = withAPIToken + `WHERE c.secret_hash = decode(wanted.key, 'hex')`
)

// readCallers runs one of those queries for many keys.
func readCallers[K int64 | string](db *database.DB, query string) func(context.Context, []K) (map[K]*caller, error) {
	// The sub-select hides how many keys there are, or each call would be planned anew.
	query = `SELECT wanted.key, found.* FROM unnest((SELECT $1::text[])) wanted(key), LATERAL (` + query + ` LIMIT 1) found`
	return func(ctx context.Context, keys []K) (map[K]*caller, error) {
		found := make(map[K]*caller, len(keys))
		return found, database.EachAcrossTenants(beforeSignIn(ctx), db.Client, func(row database.Row) error {
			var key K
			c := new(caller)
			v, u := &c.viewer, &c.account
			err := row.Scan(&key, &u.ID, &v.OrganizationID, &u.ClientID, &u.Email, &u.FullName, &u.Role, &u.AccessVersion,
				&c.zone, &v.CatalogVersion, &v.SignInID, &v.APITokenID, &v.TokenName, &c.expires, &c.lastUsed)
			found[key] = c
			return err
		}, query, pq.Array(keys))
	}
}

package identity

import (
	"entgo.io/ent/dialect/sql"

	"assettracker/internal/platform/where"
)

// hasEmail ignores case. A database of locale C may hold two addresses that its
// lower() tells apart and fold_case does not, so the nearer one comes first.
func hasEmail(email string) where.Predicate {
	return func(s *sql.Selector) {
		s.Where(where.SQL("fold_case(email) = fold_case(?)", email))
		s.OrderExpr(where.SQL("lower(email) <> lower(?)", email))
	}
}

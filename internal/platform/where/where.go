// Package where holds the predicates that ent lacks. Their SQL text does not
// vary with their values, so statements that use them can stay prepared.
package where

import (
	"strings"
	"time"

	"entgo.io/ent/dialect/sql"
	"github.com/lib/pq"

	"assettracker/internal/platform/check"
	"assettracker/internal/platform/civil"
	"assettracker/internal/platform/compose"
)

// Predicate is assignable to every entity's own predicate type.
type Predicate = func(*sql.Selector)

// Always holds for every row.
func Always(*sql.Selector) {}

// All holds where every condition does.
func All(conditions ...Predicate) Predicate {
	return func(s *sql.Selector) {
		for _, condition := range conditions {
			condition(s)
		}
	}
}

// Expr is a condition in SQL, with ? for each argument.
func Expr(condition string, args ...any) Predicate {
	return func(s *sql.Selector) { s.Where(SQL(condition, args...)) }
}

// SQL is Expr in the form that sql.Or and sql.Not take.
func SQL(condition string, args ...any) *sql.Predicate {
	return compose.SQL("("+condition+")", args...)
}

// In holds where the column has one of the values. As in the API's filters, a
// nil list is no condition and an empty one matches nothing.
func In[T ~int64 | ~string](column string, values []T) Predicate {
	switch {
	case values == nil:
		return Always
	case len(values) == 1:
		// Unlike ANY, equality lets an index give the rows in order.
		return sql.FieldEQ(column, values[0])
	}
	return func(s *sql.Selector) { Expr(s.C(column)+" = ANY(?)", pq.Array(values))(s) }
}

// Is holds where the column has the value, if one is given.
func Is[T any](column string, value *T) Predicate {
	if value == nil {
		return Always
	}
	return sql.FieldEQ(column, *value)
}

// Range holds where the column is from low to high. Either may be absent.
func Range[T any](column string, low, high *T) Predicate {
	return func(s *sql.Selector) {
		if low != nil {
			sql.FieldGTE(column, *low)(s)
		}
		if high != nil {
			sql.FieldLTE(column, *high)(s)
		}
	}
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// Contains is the LIKE pattern for text that holds the term, wildcards and
// all. It is empty if the term is absent or blank.
func Contains(term *string) string {
	if term == nil || check.Clean(*term) == "" {
		return ""
	}
	return "%" + likeEscaper.Replace(check.Clean(*term)) + "%"
}

// Search holds where any of the columns contains the term, ignoring case.
func Search(term *string, columns ...string) Predicate {
	pattern := Contains(term)
	if pattern == "" {
		return Always
	}
	return func(s *sql.Selector) {
		qualified := strings.Join(s.Columns(columns...), ", ")
		Expr(`fold_case(concat_ws(E'\n', `+qualified+`) COLLATE "default") LIKE fold_case(?)`, pattern)(s)
	}
}

// Days holds where a timestamp falls on or between two dates of a time zone.
// Either date may be absent.
func Days(column string, from, to *civil.Date, zone *time.Location) Predicate {
	return func(s *sql.Selector) {
		if from != nil {
			sql.FieldGTE(column, from.Start(zone))(s)
		}
		if to != nil {
			sql.FieldLT(column, to.AddDays(1).Start(zone))(s)
		}
	}
}

// Locked locks the rows against other writers until the transaction ends,
// without blocking rows that only refer to them.
func Locked(s *sql.Selector) { s.For(sql.LockNoKeyUpdate) }

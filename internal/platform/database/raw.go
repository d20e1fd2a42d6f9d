package database

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"strings"

	entsql "entgo.io/ent/dialect/sql"

	"assettracker/ent"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
)

// Raw SQL is for what ent cannot say. The privacy policy does not see it, so in
// every statement here $1 is the viewer's organization and the caller's own
// arguments start at $2. PostgreSQL refuses a statement that leaves $1 unused.

// Row is the current row of a result.
type Row interface{ Scan(dest ...any) error }

// Exec runs a statement for the viewer's organization and counts its rows.
func Exec(ctx context.Context, c *ent.Client, query string, args ...any) (int64, error) {
	args, err := withTenant(ctx, args)
	if err != nil {
		return 0, err
	}
	result, err := c.ExecContext(ctx, query, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// Each streams the rows of a query for the viewer's organization.
func Each(ctx context.Context, c *ent.Client, visit func(Row) error, query string, args ...any) error {
	args, err := withTenant(ctx, args)
	if err != nil {
		return err
	}
	return each(ctx, c, visit, query, args)
}

// Column gives the single column of a query for the viewer's organization.
func Column[T any](ctx context.Context, c *ent.Client, query string, args ...any) ([]T, error) {
	values := []T{}
	err := Each(ctx, c, func(row Row) error {
		var value T
		err := row.Scan(&value)
		values = append(values, value)
		return err
	}, query, args...)
	return values, err
}

// Scalar is Column for a query that gives exactly one row.
func Scalar[T any](ctx context.Context, c *ent.Client, query string, args ...any) (value T, err error) {
	values, err := Column[T](ctx, c, query, args...)
	if err != nil {
		return value, err
	}
	if len(values) == 0 {
		return value, sql.ErrNoRows
	}
	return values[0], nil
}

// EachOf streams SQL that was built on an ent query's Selector, and so already
// carries the privacy policy.
func EachOf(ctx context.Context, c *ent.Client, built entsql.Querier, visit func(Row) error) error {
	query, args := built.Query()
	return each(ctx, c, visit, query, args)
}

// EachAcrossTenants streams a query with no tenant argument. It needs system access.
func EachAcrossTenants(ctx context.Context, c *ent.Client, visit func(Row) error, query string, args ...any) error {
	if !viewer.IsSystem(ctx) {
		return errors.New("a query across tenants needs system access")
	}
	return each(ctx, c, visit, query, args)
}

func each(ctx context.Context, c *ent.Client, visit func(Row) error, query string, args []any) error {
	var held turn
	defer held.end()
	rows, err := c.QueryContext(context.WithValue(ctx, rowsTurnKey{}, &held), query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func withTenant(ctx context.Context, args []any) ([]any, error) {
	v := viewer.From(ctx)
	if v == nil {
		return nil, errors.New("raw SQL needs a viewer")
	}
	if v.IsClient() && ctx.Value(clientSafeKey{}) == nil {
		return nil, apperr.New(apperr.Forbidden, "A client user does not have access to this.")
	}
	return append([]any{v.OrganizationID}, args...), nil
}

type clientSafeKey struct{}

// ClientSafe lets a client user run a raw statement, which is otherwise refused.
// The caller vouches that it filters on the viewer's ClientID, or that nothing
// it reads reaches them. Use it at the call, so that it covers no other statement.
func ClientSafe(ctx context.Context) context.Context {
	return context.WithValue(ctx, clientSafeKey{}, true)
}

// BelongsElsewhere reports whether an id names another tenant's row. It serves
// the operator's log, and must never change an answer.
func (db *DB) BelongsElsewhere(ctx context.Context, id gid.ID) bool {
	table, ok := ent.Tables[id.Kind()]
	if !ok || id.Kind() == ent.KindOrganization {
		return false
	}
	elsewhere, err := Scalar[bool](ctx, db.Client,
		"SELECT EXISTS (SELECT FROM "+table+" WHERE organization_id <> $1 AND id = $2)", id.Key(id.Kind()))
	return err == nil && elsewhere
}

// Adding fewer rows than this cannot mislead the planner by much.
const analyzeThreshold = 5000

// Grew says that the transaction added rows to tables. After a large addition
// it refreshes their statistics: until autovacuum came round, the planner would
// take a new tenant for an empty one and choose plans that are quadratic.
func (tx *Tx) Grew(rows int, tables ...string) {
	if rows < analyzeThreshold {
		return
	}
	tx.AfterCommit(func(ctx context.Context) {
		if _, err := tx.db.ExecContext(ctx, "ANALYZE (SKIP_LOCKED) "+strings.Join(tables, ", ")); err != nil {
			slog.WarnContext(ctx, "statistics not refreshed", "error", err)
		}
	})
}

package loader_test

import (
	"context"
	"slices"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/graph/loader"
)

type row struct{ key int64 }

func rowsOf(keys ...int64) (rows []*row) {
	for _, key := range keys {
		rows = append(rows, &row{key})
	}
	return rows
}

// in enters a field, and item a list's item, as gqlgen does.
func in(ctx context.Context, field *ast.Field) context.Context {
	return graphql.WithFieldContext(ctx, &graphql.FieldContext{Field: graphql.CollectedField{Field: field}})
}

func item(ctx context.Context, i int) context.Context {
	return graphql.WithFieldContext(ctx, &graphql.FieldContext{Index: &i})
}

// batches records the keys of each fetch. The children of 1 are 10 and 11.
type batches [][]int64

func (b *batches) children(t *testing.T, ctx context.Context, parent *row) []*row {
	t.Helper()
	children, err := loader.By(ctx, parent, func(r *row) int64 { return r.key }, func(_ context.Context, keys []int64) (map[int64][]*row, error) {
		*b = append(*b, slices.Sorted(slices.Values(keys)))
		found := map[int64][]*row{}
		for _, key := range keys {
			found[key] = rowsOf(10*key, 10*key+1)
		}
		return found, nil
	})
	require.NoError(t, err)
	loader.Note(ctx, children)
	return children
}

func TestARelationIsLoadedOnlyForTheRowsThatItIsAskedOf(t *testing.T) {
	t.Parallel()
	// { plain { id } asked { ...shared } again { ...shared } }
	root, shared := loader.Fresh(t.Context()), &ast.Field{Name: "children"}
	plain, asked, again := in(root, &ast.Field{Name: "plain"}), in(root, &ast.Field{Name: "asked"}), in(root, &ast.Field{Name: "again"})
	rows := rowsOf(1, 2)
	loader.Note(plain, rowsOf(7, 8, 9))
	loader.Note(asked, rows)

	var fetched batches
	for i, r := range rows {
		assert.Equal(t, rowsOf(10*r.key, 10*r.key+1), fetched.children(t, in(item(asked, i), shared), r))
	}
	fetched.children(t, in(again, shared), &row{3})
	assert.Equal(t, batches{{1, 2}, {3}}, fetched)
}

func TestEachLevelOfATreeIsOneBatchOfItsOwnRows(t *testing.T) {
	t.Parallel()
	// { top { children { children { id } } } }
	top, first, second := in(loader.Fresh(t.Context()), &ast.Field{Name: "top"}), &ast.Field{Name: "children"}, &ast.Field{Name: "children"}
	rows := rowsOf(1, 2)
	loader.Note(top, rows)

	var fetched batches
	for i, r := range rows {
		level := in(item(top, i), first)
		for j, child := range fetched.children(t, level, r) {
			fetched.children(t, in(item(level, j), second), child)
		}
	}
	assert.Equal(t, batches{{1, 2}, {10, 11, 20, 21}}, fetched)
}

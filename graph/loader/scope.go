package loader

import (
	"context"
	"iter"
	"reflect"
	"strings"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// scope holds the loaders of one request, mutation field or subscription event.
type scope struct {
	// mu guards every place.
	mu   sync.Mutex
	root place
}

// place is a path in the response, whatever the indexes of the lists on the way.
// Its rows are siblings: the same fields are asked of them all.
type place struct {
	parent   *place
	children map[*ast.Field]*place
	// rows are those met so far. A resolver may convert what it loaded, so they
	// are kept by type.
	rows map[reflect.Type][]any
	// relation is the field's *relation, once it has used a loader.
	relation any
}

type scopeKey struct{}

// Fresh gives ctx loaders that have seen nothing.
func Fresh(ctx context.Context) context.Context {
	return context.WithValue(ctx, scopeKey{}, &scope{})
}

func scopeOf(ctx context.Context) *scope { return ctx.Value(scopeKey{}).(*scope) }

// placeOf needs the lock. A connection's nodes have the connection's own place.
func (s *scope) placeOf(field *graphql.FieldContext) *place {
	if field == nil {
		return &s.root
	}
	parent := s.placeOf(field.Parent)
	if field.Field.Field == nil || leadsToNodes(field) { // a list's item has no field
		return parent
	}
	at := parent.children[field.Field.Field]
	if at == nil {
		if parent.children == nil {
			parent.children = map[*ast.Field]*place{}
		}
		at = &place{parent: parent}
		parent.children[field.Field.Field] = at
	}
	return at
}

func leadsToNodes(field *graphql.FieldContext) bool {
	switch field.Field.Name {
	case "nodes", "edges":
		return strings.HasSuffix(field.Object, "Connection")
	case "node":
		return strings.HasSuffix(field.Object, "Edge")
	}
	return false
}

// Note tells the loaders of the rows in the present field's result, so that a
// relation asked of one is loaded for all.
func Note(ctx context.Context, result any) {
	field := graphql.GetFieldContext(ctx)
	if rows := members(result); rows != nil && !leadsToNodes(field) {
		scopeOf(ctx).note(field, rows)
	}
}

// members gives the rows of a connection or a list, and nil for anything else.
func members(result any) iter.Seq[any] {
	if list, ok := result.(interface{ Members() iter.Seq[any] }); ok {
		return list.Members()
	}
	list := reflect.ValueOf(result)
	if list.Kind() != reflect.Slice || list.Type().Elem().Kind() != reflect.Pointer {
		return nil
	}
	return func(yield func(any) bool) {
		for i := range list.Len() {
			if !yield(list.Index(i).Interface()) {
				return
			}
		}
	}
}

func (s *scope) note(field *graphql.FieldContext, rows iter.Seq[any]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := s.placeOf(field)
	if at.rows == nil {
		at.rows = map[reflect.Type][]any{}
	}
	for row := range rows {
		if v := reflect.ValueOf(row); v.Kind() == reflect.Pointer && !v.IsNil() {
			at.rows[v.Type()] = append(at.rows[v.Type()], row)
		}
	}
}

// since gives the rows of a type that were noted at a place after the first n.
func (s *scope) since(at *place, t reflect.Type, n int) []any {
	s.mu.Lock()
	defer s.mu.Unlock()
	return at.rows[t][n:]
}

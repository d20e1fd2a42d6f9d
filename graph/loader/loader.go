// Package loader batches the relations of a response's rows with dataloaders.
//
// A dataloader's timer costs more than the query that it saves, so none is
// waited on. The first row to ask for a relation hands the loader the keys of
// all its siblings, the rows at the same path of the response, and that batch
// is full at once.
package loader

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/graph-gophers/dataloader/v7"

	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// Fetch reads the values of some keys. One that it leaves out gets the zero value.
type Fetch[V any] = func(ctx context.Context, keys []int64) (map[int64]V, error)

// By resolves the present field: the value that fetch has for the row's key.
func By[R, V any](ctx context.Context, row R, key func(R) int64, fetch Fetch[V]) (value V, err error) {
	if key(row) == 0 {
		return value, nil
	}
	s, field := scopeOf(ctx), graphql.GetFieldContext(ctx)
	r := relationOf[V](s, field)

	r.mu.Lock()
	if r.cache[key(row)] == nil {
		keys := []int64{key(row)}
		for _, sibling := range s.since(r.parents, reflect.TypeOf(row), r.siblings) {
			keys = append(keys, key(sibling.(R)))
			r.siblings++
		}
		dispatch(ctx, r.cache, keys, noting(s, field, fetch))
	}
	thunk := r.cache[key(row)]
	r.mu.Unlock()
	return thunk()
}

// Ref is By for a key that may be absent.
func Ref[R, V any](ctx context.Context, row R, key func(R) *int64, fetch Fetch[V]) (V, error) {
	return By(ctx, row, func(row R) int64 { return opt.Value(key(row)) }, fetch)
}

// Own is By for what hangs from the row's own key.
func Own[R gid.Node, V any](ctx context.Context, row R, fetch Fetch[V]) (V, error) {
	return By(ctx, row, func(row R) int64 { return row.NodeID().Key(row.NodeID().Kind()) }, fetch)
}

// Source is a Fetch with a cache behind it.
type Source[V any] interface {
	ByKeys(ctx context.Context, keys []int64) (map[int64]V, error)
	Known(ctx context.Context, keys []int64) map[int64]V
}

// All loads one batch of keys, which it may reorder. The key 0 has no value.
// What the source already knows stays out of the batch, which costs two goroutines.
func All[V any](ctx context.Context, keys []int64, source Source[V]) (map[int64]V, error) {
	keys = distinct(keys)
	values := source.Known(ctx, keys)
	if len(values) == len(keys) {
		return values, nil
	}
	cache := thunks[V]{}
	dispatch(ctx, cache, slices.DeleteFunc(keys, func(key int64) bool { _, known := values[key]; return known }), source.ByKeys)
	for key, thunk := range cache {
		var err error
		if values[key], err = thunk(); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func distinct(keys []int64) []int64 {
	slices.Sort(keys)
	return slices.DeleteFunc(slices.Compact(keys), func(key int64) bool { return key == 0 })
}

// thunks is a dataloader cache with no lock of its own.
type thunks[V any] map[int64]dataloader.Thunk[V]

func (t thunks[V]) Get(_ context.Context, key int64) (dataloader.Thunk[V], bool) {
	thunk, ok := t[key]
	return thunk, ok
}
func (t thunks[V]) Set(_ context.Context, key int64, thunk dataloader.Thunk[V]) { t[key] = thunk }
func (t thunks[V]) Delete(context.Context, int64) bool                          { return false }
func (t thunks[V]) Clear()                                                      {}

// relation is one field's dataloader cache.
type relation[V any] struct {
	mu    sync.Mutex
	cache thunks[V]
	// parents is the place of the rows that the field is asked of.
	parents *place
	// siblings counts the noted rows whose keys have been handed over.
	siblings int
}

func relationOf[V any](s *scope, field *graphql.FieldContext) *relation[V] {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := s.placeOf(field)
	r, ok := at.relation.(*relation[V])
	if !ok {
		r = &relation[V]{cache: thunks[V]{}, parents: at.parent}
		at.relation = r
	}
	return r
}

// dispatch starts one batch for the keys that the cache lacks.
func dispatch[V any](ctx context.Context, cache thunks[V], keys []int64, fetch Fetch[V]) {
	keys = slices.DeleteFunc(distinct(keys), func(key int64) bool { return cache[key] != nil })
	batch := dataloader.NewBatchedLoader(func(ctx context.Context, keys []int64) []*dataloader.Result[V] {
		values, err := fetch(ctx, keys)
		results := make([]*dataloader.Result[V], len(keys))
		for i, key := range keys {
			results[i] = &dataloader.Result[V]{Data: values[key], Error: err}
		}
		return results
	}, dataloader.WithCache[int64, V](cache), dataloader.WithBatchCapacity[int64, V](len(keys)),
		dataloader.WithInputCapacity[int64, V](len(keys)), dataloader.WithWait[int64, V](time.Hour))
	for _, key := range keys {
		batch.Load(ctx, key)
	}
}

// noting makes the rows of a whole batch siblings, before any is resolved further.
func noting[V any](s *scope, field *graphql.FieldContext, fetch Fetch[V]) Fetch[V] {
	return func(ctx context.Context, keys []int64) (map[int64]V, error) {
		values, err := fetch(ctx, keys)
		s.note(field, func(yield func(any) bool) {
			for _, value := range values {
				if rows := members(value); rows != nil {
					rows(yield)
				} else {
					yield(value)
				}
			}
		})
		return values, err
	}
}

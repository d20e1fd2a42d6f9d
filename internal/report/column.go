package report

import (
	"time"

	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/tabular"
)

// column is one member of rows of type R.
type column[R any] struct {
	// title is empty for a member that only the API shows.
	title string
	look
	cell      func(*R) tabular.Value
	text      func(*R, *time.Location) string
	sheetOnly bool
	total     totalling

	// source is its column in the report's relation. If names is set, that holds
	// the key of such a row, and the member is the row's name.
	source string
	names  gid.Kind
	// byPath gives the names from the top of the row's tree.
	byPath bool
	target func(*R) any
}

// totalling is how a column is summed.
type totalling uint8

const (
	noTotal totalling = iota
	overall
	perCurrency
)

// show makes a column of rows that are read elsewhere.
func show[R, T any](title string, k kind[T], member func(*R) *T) column[R] {
	return column[R]{
		title: title, look: k.look,
		cell:   func(r *R) tabular.Value { return k.cell(*member(r)) },
		text:   func(r *R, zone *time.Location) string { return k.text(*member(r), zone) },
		target: func(r *R) any { return member(r) },
	}
}

// read makes a column that is read from a report's relation.
func read[R, T any](title, source string, k kind[T], member func(*R) *T) column[R] {
	c := show(title, k, member)
	c.source = source
	return c
}

// named makes a column of the name of the row that a key, which may be null, points at.
func named[R any](title, source string, of gid.Kind, member func(*R) **string) column[R] {
	return read(title, source, remark, member).naming(of)
}

// path is named for a row of a tree, whose name alone may be another's too.
func path[R any](title, source string, of gid.Kind, member func(*R) **string) column[R] {
	c := named(title, source, of, member)
	c.byPath = true
	return c
}

// id makes a member that lets the API's callers reach a record.
func id[R any](source string, of gid.Kind, member func(*R) *gid.ID) column[R] {
	return key(source, func(r *R, key int64) { *member(r) = of.ID(key) })
}

// key makes a member that set fills in, unless its column is null.
func key[R any](source string, set func(*R, int64)) column[R] {
	return column[R]{source: source, target: func(r *R) any { return keyScanner(func(key int64) { set(r, key) }) }}
}

type keyScanner func(int64)

// Scan implements sql.Scanner.
func (set keyScanner) Scan(stored any) error {
	if key, ok := stored.(int64); ok {
		set(key)
	}
	return nil
}

func (c column[R]) naming(of gid.Kind) column[R] {
	c.names = of
	return c
}

// detail leaves the column out of the PDF, whose page is too narrow for them all.
func (c column[R]) detail() column[R] {
	c.sheetOnly = true
	return c
}

func (c column[R]) summed(how totalling) column[R] {
	c.total = how
	return c
}

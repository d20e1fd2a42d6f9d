// Package machine runs a state machine from its table: which action leads from
// which states to which, and who may take it. The same table refuses an action
// and tells a frontend which ones to offer, so the two cannot disagree.
package machine

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
)

// Transition is one row of a table. An action that leads to different states
// from different ones takes several rows, and so does one that is open to
// several kinds of caller.
type Transition[R any, S, A ~string] struct {
	Action A
	From   []S
	// To is empty for an action that leaves the state as it is.
	To         S
	Permission viewer.Permission
	// Guard, if set, may still refuse. It runs for each record of a list, so it
	// reads nothing but its arguments.
	Guard func(*viewer.Viewer, R) error
}

// Table is the state machine of records of type R. States and actions are
// the values of their GraphQL enums, in either case.
type Table[R any, S, A ~string] struct {
	Kind gid.Kind
	// State reads a record's present state.
	State       func(R) S
	Transitions []Transition[R, S, A]
}

// Next gives the state that the action leads to. It answers FORBIDDEN without
// the permission, CONFLICT from a state that has no such action, or what the
// guard says. Lock the record first, so that of two racing calls one wins.
func (t *Table[R, S, A]) Next(ctx context.Context, record R, action A) (S, error) {
	state := t.State(record)
	var refusing *Transition[R, S, A]
	for _, row := range t.Transitions {
		switch {
		case row.Action != action || !slices.Contains(row.From, state):
		case row.admits(viewer.From(ctx), record):
			return cmp.Or(row.To, state), nil
		case refusing == nil:
			refusing = &row
		}
	}
	if refusing == nil {
		return state, apperr.New(apperr.Conflict, "This %s is %s, which does not allow %s.",
			t.Kind.Noun(), strings.ToUpper(string(state)), strings.ToUpper(string(action)))
	}
	if err := viewer.Require(ctx, refusing.Permission); err != nil {
		return state, err
	}
	return state, refusing.Guard(viewer.From(ctx), record)
}

// Actions lists what the viewer may do to the record now, in the table's order.
func (t *Table[R, S, A]) Actions(ctx context.Context, record R) []A {
	v, state := viewer.From(ctx), t.State(record)
	actions := []A{}
	for _, row := range t.Transitions {
		if slices.Contains(row.From, state) && row.admits(v, record) && !slices.Contains(actions, row.Action) {
			actions = append(actions, row.Action)
		}
	}
	return actions
}

func (row Transition[R, S, A]) admits(v *viewer.Viewer, record R) bool {
	return v.Can(row.Permission) && (row.Guard == nil || row.Guard(v, record) == nil)
}

// Lock is Next for the record that lock finds and locks.
func (t *Table[R, S, A]) Lock(ctx context.Context, lock func(context.Context, gid.ID) (R, error), id gid.ID, action A) (record R, next S, err error) {
	if record, err = lock(ctx, id); err == nil {
		next, err = t.Next(ctx, record, action)
	}
	return record, next, err
}

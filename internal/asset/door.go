package asset

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
)

// The door works on this many assets at a time, which bounds its memory. New ones
// are lighter, and each statement that adds some rewrites most dashboard totals.
const (
	setSize        = 2000
	insertSetSize  = 10_000
	insertSetBytes = 4 << 20
)

// Run says how a list of items goes through the door.
type Run struct {
	// Partial writes the good items. Without it, one failure means that nothing is written.
	Partial bool
	// DryRun checks everything and writes nothing.
	DryRun bool
	// Unlogged leaves new assets out of the audit log, for a caller that writes
	// one entry for them all.
	Unlogged bool
	// Disjoint vouches that no other transaction inserts any of these labels,
	// which lets several insert at once.
	Disjoint bool
	// Each, if set, sees every item that passes. A later failure may still undo it.
	Each func(*Draft)
	// Refused, if set, takes the failures as they come, and the Outcome keeps none.
	Refused func(Failure)
}

// Outcome is what became of a list of items.
type Outcome struct {
	// Succeeded counts the items written, or in a dry run those that would be.
	Succeeded int
	// Skipped counts the copies of retired assets that asked for no change.
	Skipped int
	// Failures are in the order of the caller's list.
	Failures []Failure
}

// Failure is one item that was refused.
type Failure struct {
	Index int
	// LabelID is empty if the asset was not found.
	LabelID string
	Err     *apperr.Error
}

// Err is the first failure, or nil.
func (o *Outcome) Err() error {
	if len(o.Failures) == 0 {
		return nil
	}
	return o.Failures[0].Err
}

// pass is one list's way through the door.
type pass struct {
	Run
	Outcome
	service *Service
	tx      *database.Tx
	targets *targets
	// labels are known to be taken.
	labels map[string]bool
	failed bool
}

// through runs work, and undoes what it wrote if it must be all or nothing.
func (s *Service) through(ctx context.Context, tx *database.Tx, run Run, work func(*pass) error) (*Outcome, error) {
	p := &pass{Run: run, service: s, tx: tx, targets: newTargets(), labels: map[string]bool{}}
	var err error
	if run.Partial || run.DryRun {
		err = work(p)
	} else {
		err = tx.Attempt(ctx, func() error {
			if err := work(p); err != nil || !p.doomed() {
				return err
			}
			return database.ErrUndo
		})
	}
	if err != nil {
		return nil, err
	}
	if p.doomed() {
		p.Succeeded = 0
	}
	slices.SortFunc(p.Failures, func(a, b Failure) int { return cmp.Compare(a.Index, b.Index) })
	return &p.Outcome, nil
}

// doomed reports whether the pass goes on only to find the other failures.
func (p *pass) doomed() bool { return !p.Partial && p.failed }

func (p *pass) fail(index int, label string, err *apperr.Error) {
	if p.failed = true; p.Refused != nil {
		p.Refused(Failure{index, label, err})
	} else {
		p.Failures = append(p.Failures, Failure{index, label, err})
	}
}

// sift records the drafts that have problems, and gives the rest.
func (p *pass) sift(drafts []*Draft) ([]*Draft, error) {
	good := make([]*Draft, 0, len(drafts))
	for _, d := range drafts {
		err := d.Problems.Err()
		if err == nil {
			good = append(good, d)
		} else if refusal, ok := errors.AsType[*apperr.Error](err); ok {
			p.fail(d.Index, cmp.Or(d.was().LabelID, d.LabelID), refusal)
		} else {
			return nil, err
		}
	}
	return good, nil
}

// finish writes the drafts that have no problems, and tells who is listening.
// write may still give some of them a problem.
func (p *pass) finish(ctx context.Context, action database.Action, drafts []*Draft, write func([]*Draft) error) error {
	good, err := p.sift(drafts)
	if err != nil {
		return err
	}
	if len(good) > 0 && !p.DryRun && !p.doomed() {
		if err := write(good); err != nil {
			return err
		}
		if good, err = p.sift(good); err != nil {
			return err
		}
		for _, observe := range p.service.observers {
			if err := observe(ctx, p.tx, action, good); err != nil {
				return err
			}
		}
	}
	p.Succeeded += len(good)
	if p.Each != nil {
		for _, d := range good {
			p.Each(d)
		}
	}
	return nil
}

package quota

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Fair shares slots that cannot be taken back, such as connections.
//
// A caller must leave as many slots free as it holds already, up to the
// headroom. So one caller alone gets all but the headroom, each further one gets
// about half of what is left, and the last slot is for a caller that has none.
// A slot that comes free goes to the waiting caller that holds the fewest.
type Fair[K comparable] struct {
	headroom int

	mu     sync.Mutex
	free   int
	claims map[K]*claim
	// queue has the claims with waiters, the one served longest ago first.
	queue []*claim
	stats Stats
}

// claim is one caller's slots. It lasts while any is held or waited for.
type claim struct {
	held int
	// Each waiter's channel is closed once it has its slot.
	waiters []chan struct{}
}

// Stats is the waiting that callers have done.
type Stats struct {
	// Waiting counts the present waits. The others sum those that have ended.
	Waiting      int
	WaitCount    int64
	WaitDuration time.Duration
}

// NewFair makes slots for callers known by a key.
func NewFair[K comparable](slots, headroom int) *Fair[K] {
	return &Fair[K]{free: slots, headroom: headroom, claims: map[K]*claim{}}
}

// Acquire waits for a slot until ctx ends. Unless it fails, call Release once.
func (f *Fair[K]) Acquire(ctx context.Context, caller K) error {
	f.mu.Lock()
	own := f.claims[caller]
	if own == nil {
		own = new(claim)
		f.claims[caller] = own
	}
	// This passes no waiter: any that could be served has been.
	if f.mayTake(own) {
		own.held++
		f.free--
		f.mu.Unlock()
		return nil
	}
	granted := make(chan struct{})
	if len(own.waiters) == 0 {
		f.queue = append(f.queue, own)
	}
	own.waiters = append(own.waiters, granted)
	f.stats.Waiting++
	f.mu.Unlock()
	return f.wait(ctx, caller, granted)
}

func (f *Fair[K]) wait(ctx context.Context, caller K, granted chan struct{}) (err error) {
	began := time.Now()
	select {
	case <-granted:
	case <-ctx.Done():
		err = ctx.Err()
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stats.Waiting--
	f.stats.WaitCount++
	f.stats.WaitDuration += time.Since(began)
	if err != nil {
		f.withdraw(caller, granted)
	}
	return err
}

// withdraw ends a wait, which may have been granted in the same moment.
func (f *Fair[K]) withdraw(caller K, granted chan struct{}) {
	own := f.claims[caller]
	at := slices.Index(own.waiters, granted)
	if at < 0 {
		f.release(caller)
		return
	}
	own.waiters = slices.Delete(own.waiters, at, at+1)
	if len(own.waiters) == 0 {
		f.dequeue(own)
	}
	f.forgetIfIdle(caller, own)
}

// Release gives a slot back.
func (f *Fair[K]) Release(caller K) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.release(caller)
}

func (f *Fair[K]) release(caller K) {
	own := f.claims[caller]
	own.held--
	f.free++
	for len(f.queue) > 0 {
		// Of equals, MinFunc gives the first.
		next := slices.MinFunc(f.queue, func(a, b *claim) int { return a.held - b.held })
		if !f.mayTake(next) {
			break
		}
		f.grant(next)
	}
	f.forgetIfIdle(caller, own)
}

func (f *Fair[K]) mayTake(c *claim) bool { return f.free > min(c.held, f.headroom) }

func (f *Fair[K]) grant(c *claim) {
	c.held++
	f.free--
	close(c.waiters[0])
	c.waiters = c.waiters[1:]
	f.dequeue(c)
	if len(c.waiters) > 0 {
		f.queue = append(f.queue, c)
	}
}

func (f *Fair[K]) dequeue(c *claim) {
	at := slices.Index(f.queue, c)
	f.queue = slices.Delete(f.queue, at, at+1)
}

func (f *Fair[K]) forgetIfIdle(caller K, c *claim) {
	if c.held == 0 && len(c.waiters) == 0 {
		delete(f.claims, caller)
	}
}

// Stats gives the waiting so far.
func (f *Fair[K]) Stats() Stats {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stats
}

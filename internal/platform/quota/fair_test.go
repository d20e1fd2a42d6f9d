package quota

import (
	"context"
	"maps"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// contest has callers ask for slots, and keep those that they get.
type contest struct {
	*Fair[string]
	t    *testing.T
	mu   sync.Mutex
	held map[string]int
}

func newContest(t *testing.T, slots, headroom int) *contest {
	return &contest{Fair: NewFair[string](slots, headroom), t: t, held: map[string]int{}}
}

func (c *contest) count(caller string, change int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.held[caller] += change
}

func (c *contest) holdings() map[string]int {
	synctest.Wait()
	c.mu.Lock()
	defer c.mu.Unlock()
	return maps.Clone(c.held)
}

func (c *contest) ask(caller string, times int) {
	for range times {
		go func() {
			if c.Acquire(c.t.Context(), caller) == nil {
				c.count(caller, 1)
			}
		}()
	}
	synctest.Wait()
}

func (c *contest) giveBack(caller string, times int) {
	for range times {
		c.count(caller, -1)
		c.Release(caller)
		synctest.Wait()
	}
}

func TestThreeGreedyCallersStillLeaveASlotForANewcomer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newContest(t, 19, 4)
		for _, caller := range []string{"first", "second", "third"} {
			c.ask(caller, 30)
		}
		c.ask("newcomer", 1)
		assert.Equal(t, map[string]int{"first": 15, "second": 2, "third": 1, "newcomer": 1}, c.holdings())
		assert.Equal(t, 72, c.Stats().Waiting)
	})
}

func TestSlotsThatComeFreeEvenTheSharesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newContest(t, 19, 4)
		for _, caller := range []string{"first", "second", "third"} {
			c.ask(caller, 30)
		}
		c.giveBack("first", 15)
		assert.Equal(t, map[string]int{"first": 5, "second": 5, "third": 5}, c.holdings())
	})
}

func TestCallersTakeTurnsAtASingleSlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newContest(t, 1, 1)
		c.ask("many", 10)
		c.ask("few", 2)
		for _, holder := range []string{"many", "many", "few", "many", "few", "many", "many"} {
			require.Equal(t, 1, c.holdings()[holder], holder)
			c.giveBack(holder, 1)
		}
	})
}

func TestNoSlotIsLostOrDoubledWhenWaitersGiveUp(t *testing.T) {
	const slots = 5
	fair := NewFair[int](slots, 2)
	var inUse atomic.Int64
	var callers sync.WaitGroup
	for i := range 40 {
		callers.Go(func() {
			for range 200 {
				ctx, cancel := context.WithCancel(t.Context())
				go cancel()
				if fair.Acquire(ctx, i%7) == nil {
					assert.LessOrEqual(t, inUse.Add(1), int64(slots))
					<-ctx.Done()
					inUse.Add(-1)
					fair.Release(i % 7)
				}
			}
		})
	}
	callers.Wait()
	assert.Equal(t, slots, fair.free)
	assert.Empty(t, fair.claims)
	assert.Empty(t, fair.queue)
	assert.Zero(t, fair.Stats().Waiting)
}

func BenchmarkFair(b *testing.B) {
	fair := NewFair[int64](19, 4)
	for b.Loop() {
		if fair.Acquire(b.Context(), 1) == nil {
			fair.Release(1)
		}
	}
}

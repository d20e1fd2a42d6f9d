package live

import (
	"context"
	"encoding/json"
	"log/slog"

	"assettracker/internal/platform/database"
)

// audience is one organization's subscriptions to a topic on this server.
type audience[E any] struct {
	topic   *Topic[E]
	address address
	// members is guarded by the topic's mutex.
	members map[*subscription[E]]struct{}

	// turn is a mutex that a context can give up on. It guards the rest.
	turn chan struct{}
	conn *connection
	// heard is set once no writer can still be unaware of conn.
	heard bool
}

// enter adds a member. An audience stays for the life of the server, so that
// one who leaves and one who enters always take turns on the same one.
func (t *Topic[E]) enter(organization int64, s *subscription[E]) *audience[E] {
	t.mu.Lock()
	defer t.mu.Unlock()
	a := t.audiences[organization]
	if a == nil {
		a = &audience[E]{topic: t, address: address{organization, t.name}, members: map[*subscription[E]]struct{}{}, turn: make(chan struct{}, 1)}
		t.audiences[organization] = a
	}
	a.members[s] = struct{}{}
	return a
}

// listen returns once every later commit will be heard, until lost closes.
func (a *audience[E]) listen(ctx context.Context) (lost <-chan struct{}, err error) {
	select {
	case a.turn <- struct{}{}:
		defer func() { <-a.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if a.conn == nil || a.conn.isLost() {
		conn, err := a.topic.hub.connection(ctx)
		if err != nil {
			return nil, err
		}
		if err := conn.listen(a.address, a.deliver); err != nil {
			return nil, err
		}
		a.conn, a.heard = conn, false
	}
	if !a.heard {
		err = a.outwaitWriters(ctx)
		a.heard = err == nil
	}
	return a.conn.lost, err
}

// outwaitWriters waits for those that found nobody listening. One may be a long
// import, so the wait has no bound. An audience has only one such at a time.
func (a *audience[E]) outwaitWriters(ctx context.Context) error {
	ctx = database.WithLockTimeout(database.InBackground(ctx), 0)
	return a.topic.hub.db.Do(ctx, func(ctx context.Context, tx *database.Tx) error {
		_, err := database.Exec(database.ClientSafe(ctx), tx.Client, "SELECT pg_advisory_xact_lock(live_lock(live_channel($1, $2)))", a.address.topic)
		return err
	})
}

// leave removes a member. After the last one, writers stop notifying.
func (a *audience[E]) leave(s *subscription[E]) {
	a.turn <- struct{}{}
	defer func() { <-a.turn }()
	a.topic.mu.Lock()
	delete(a.members, s)
	empty := len(a.members) == 0
	a.topic.mu.Unlock()
	if !empty || a.conn == nil {
		return
	}
	if !a.conn.isLost() {
		if err := a.conn.unlisten(a.address); err != nil {
			slog.Warn("the listening connection was lost", "error", err)
		}
	}
	a.conn = nil
}

// deliver hands a payload to every member. One that cannot be read, as from a
// server of another version, is a gap.
func (a *audience[E]) deliver(payload string) {
	var events []E
	gap := payload == gapPayload || json.Unmarshal([]byte(payload), &events) != nil
	a.topic.mu.Lock()
	defer a.topic.mu.Unlock()
	for member := range a.members {
		if gap {
			member.miss()
			member.wake()
		} else {
			member.add(events)
		}
	}
}

package live

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/lib/pq"

	"assettracker/internal/platform/database"
)

const (
	// patience is how long the database may take to answer the listener.
	patience  = 10 * time.Second
	heartbeat = 15 * time.Second
)

// connection is one session that listens. Its registrations end with it.
type connection struct {
	conn *pq.ListenerConn
	lost chan struct{}
	// handlers holds a func(payload string), which must not block, for each channel.
	handlers sync.Map
}

func connect(ctx context.Context, db *database.DB, url string) (*connection, error) {
	direct, err := database.ParseURL(url)
	if err != nil {
		return nil, fmt.Errorf("connect to listen: %w", err)
	}
	notifications := make(chan *pq.Notification, 64)
	conn, err := dial(ctx, direct.DSN(), notifications)
	if err != nil {
		return nil, fmt.Errorf("connect to listen: %w", err)
	}
	c := &connection{conn: conn, lost: make(chan struct{})}
	go c.dispatch(notifications)
	go c.watch()
	err = c.exec("SET default_transaction_isolation = 'read committed'",
		"SELECT pg_advisory_lock(live_lock(pg_backend_pid()::text))",
		"DELETE FROM live_audiences WHERE pg_try_advisory_xact_lock_shared(live_lock(listener::text))")
	if err == nil {
		err = c.probe(ctx, db)
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

// dial gives up on a database that does not answer, where the driver would wait.
func dial(ctx context.Context, url string, notifications chan<- *pq.Notification) (*pq.ListenerConn, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	type outcome struct {
		conn *pq.ListenerConn
		err  error
	}
	dialed := make(chan outcome)
	go func() {
		conn, err := pq.NewListenerConn(url, notifications)
		select {
		case dialed <- outcome{conn, err}:
		case <-ctx.Done():
			if err == nil {
				_ = conn.Close() // Nobody is left to tell.
			}
		}
	}()
	select {
	case o := <-dialed:
		return o.conn, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// probe proves that what the pool sends arrives here. Behind a pooler, or on
// another database, LISTEN succeeds and then hears nothing.
func (c *connection) probe(ctx context.Context, db *database.DB) error {
	channel, heard := "probe_"+rand.Text(), make(chan struct{})
	c.handlers.Store(channel, func(string) { c.handlers.Delete(channel); close(heard) })
	if err := c.exec("LISTEN " + pq.QuoteIdentifier(channel)); err != nil {
		return err
	}
	if _, err := db.Pool.ExecContext(ctx, "SELECT pg_notify($1, '')", channel); err != nil {
		return err
	}
	select {
	case <-heard:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(patience):
		return errors.New("LISTEN hears nothing: its address must reach the same database, and not through a pooler")
	}
}

func (c *connection) dispatch(notifications <-chan *pq.Notification) {
	defer close(c.lost)
	for n := range notifications {
		if handle, ok := c.handlers.Load(n.Channel); ok {
			handle.(func(string))(n.Extra)
		}
	}
}

// watch finds out a connection that died without a word.
func (c *connection) watch() {
	for {
		select {
		case <-c.lost:
			return
		case <-time.After(heartbeat):
			if err := c.exec(""); err != nil {
				slog.Warn("the listening connection was lost", "error", err)
			}
		}
	}
}

// exec gives the connection up on any failure, since what it is registered for
// is then unknown. The driver takes only one statement at a time here.
func (c *connection) exec(statements ...string) error {
	overdue := time.AfterFunc(patience, c.close)
	defer overdue.Stop()
	for _, statement := range statements {
		if _, err := c.conn.ExecSimpleQuery(statement); err != nil {
			c.close()
			return err
		}
	}
	return nil
}

// listen tells writers that the topic has an audience here.
func (c *connection) listen(a address, handle func(payload string)) error {
	c.handlers.Store(a.channel(), handle)
	return c.exec("LISTEN "+pq.QuoteIdentifier(a.channel()), "INSERT INTO live_audiences VALUES ("+a.row()+") ON CONFLICT DO NOTHING")
}

func (c *connection) unlisten(a address) error {
	c.handlers.Delete(a.channel())
	return c.exec("UNLISTEN "+pq.QuoteIdentifier(a.channel()), "DELETE FROM live_audiences WHERE (organization_id, topic, listener) = ("+a.row()+")")
}

func (c *connection) isLost() bool {
	select {
	case <-c.lost:
		return true
	default:
		return false
	}
}

func (c *connection) close() {
	_ = c.conn.Close() // it fails only if the connection is closed already
	<-c.lost
}

// address is one organization's share of a topic.
type address struct {
	organization int64
	topic        string
}

// channel is what live_channel gives in SQL.
func (a address) channel() string { return fmt.Sprintf("%s@%d", a.topic, a.organization) }

// row is spelled out because a listening connection takes no arguments.
func (a address) row() string {
	return fmt.Sprintf("%d, %s, pg_backend_pid()", a.organization, pq.QuoteLiteral(a.topic))
}

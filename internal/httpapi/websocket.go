package httpapi

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/viewer"
)

const (
	socketProtocol = "graphql-transport-ws"
	initPatience   = 10 * time.Second
	// maxReasonBytes is what a close frame has room for.
	maxReasonBytes = 123
)

// closure ends a socket with one of the protocol's codes.
type closure struct {
	code   websocket.StatusCode
	reason string
}

func (c closure) Error() string { return c.reason }

var (
	errBadMessage  = closure{4400, "Invalid message received"}
	errNotAccepted = closure{4401, "Unauthorized"}
	errForbidden   = closure{4403, "Forbidden"}
	errNoProtocol  = closure{4406, "Subprotocol not acceptable"}
	errInitTimeout = closure{4408, "Connection initialisation timeout"}
	errIDInUse     = closure{4409, "Subscriber already exists"}
	errSecondInit  = closure{4429, "Too many initialisation requests"}
)

// closureFor uses codes on which a client connects again, with the token that it has then.
func closureFor(cause error) closure {
	if c, ok := errors.AsType[closure](cause); ok {
		return c
	}
	switch {
	case apperr.Is(cause, apperr.Unauthenticated):
		return errForbidden
	case apperr.Is(cause, apperr.RateLimited) && len(cause.Error()) <= maxReasonBytes:
		return closure{websocket.StatusTryAgainLater, cause.Error()}
	case errors.Is(cause, errStopping):
		return closure{websocket.StatusGoingAway, "The server is stopping"}
	}
	return closure{websocket.StatusTryAgainLater, "Try again later"}
}

type message struct {
	ID      string          `json:"id,omitempty"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

// socket is one connection that speaks graphql-transport-ws.
type socket struct {
	server *Server
	conn   *websocket.Conn
	// connected ends when the caller has gone.
	connected context.Context
	// stop ends the subscriptions and then the connection.
	stop context.CancelCauseFunc
	// authorization is the upgrade's header until connection_init brings its own.
	authorization string
	// caller is nil until the connection is accepted.
	caller *viewer.Viewer
	// release gives back the caller's place among their open sockets.
	release func()

	operations sync.WaitGroup
	mu         sync.Mutex
	running    map[string]*socketOperation
}

// orSocket serves a request for a WebSocket, and leaves any other to plain.
func (s *Server) orSocket(plain http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
			s.serveSocket(w, r)
		} else {
			plain(w, r)
		}
	}
}

// serveSocket admits any origin: with no cookies, another site's page has only
// the token that it brings.
func (s *Server) serveSocket(w http.ResponseWriter, r *http.Request) {
	connected, hangUp := context.WithCancel(r.Context())
	defer hangUp()
	ctx, stop, done := s.streams.begin(connected)
	defer done()
	line := newLogLine(ctx, r.Method, graphQLRoute)
	defer s.record(line)
	conn, err := websocket.Accept(loggedWriter{w, line}, r, &websocket.AcceptOptions{Subprotocols: []string{socketProtocol}, InsecureSkipVerify: true})
	if err != nil {
		return // Accept has answered.
	}
	conn.SetReadLimit(maxMessageBytes)
	k := &socket{server: s, conn: conn, connected: connected, stop: stop, authorization: r.Header.Get("Authorization"), release: func() {}, running: map[string]*socketOperation{}}
	stop(k.converse(ctx, k.listen(hangUp)))
	k.operations.Wait()
	k.release()
	line.noteCaller(k.caller)
	c := closureFor(context.Cause(ctx))
	_ = conn.Close(c.code, c.reason) // Fails only if the caller has gone.
}

// converse takes the messages in turn, and gives the reason to close.
func (k *socket) converse(ctx context.Context, messages <-chan incoming) (err error) {
	if k.conn.Subprotocol() != socketProtocol {
		return errNoProtocol
	}
	due := time.NewTimer(initPatience)
	defer due.Stop()
	for err == nil {
		before := k.caller
		select {
		case <-ctx.Done():
			err = context.Cause(ctx)
		case next := <-messages:
			if err = k.receive(ctx, next); k.caller == before {
				continue
			}
		case <-due.C:
			err = k.heartbeat(ctx)
		}
		due.Reset(untilRecheck(viewer.With(ctx, k.caller), heartbeatEvery))
	}
	return err
}

func (k *socket) receive(ctx context.Context, in incoming) error {
	var m message
	if json.Unmarshal(in.text, &m) != nil {
		return errBadMessage
	}
	switch m.Type {
	case "connection_init":
		return k.accept(ctx, m.Payload)
	case "subscribe":
		return k.subscribe(ctx, m, in.tooLarge)
	case "complete":
		k.complete(m.ID)
	case "ping":
		k.write(message{Type: "pong"})
	case "pong":
	default:
		return errBadMessage
	}
	return nil
}

func (k *socket) accept(ctx context.Context, payload json.RawMessage) error {
	if k.caller != nil {
		return errSecondInit
	}
	var parameters struct{ Authorization string }
	if payload != nil && json.Unmarshal(payload, &parameters) != nil {
		return errBadMessage
	}
	k.authorization = cmp.Or(parameters.Authorization, k.authorization)
	ctx, err := k.server.authenticate(ctx, k.authorization)
	if err = cmp.Or(k.server.api.Limits.Admit(ctx), err); err != nil {
		return err
	}
	if k.caller = viewer.From(ctx); k.caller == nil {
		return errForbidden
	}
	release, err := k.server.api.Limits.Connect(ctx)
	if err != nil {
		return err
	}
	k.release = release
	// A known caller's large message is read past, so that it fails alone.
	k.conn.SetReadLimit(max(k.server.api.Limits.MaxBodyMB<<20, maxMessageBytes))
	k.write(message{Type: "connection_ack"})
	return nil
}

// heartbeat also closes a socket with no subscription once its token is no good.
func (k *socket) heartbeat(ctx context.Context) error {
	if k.caller == nil {
		return errInitTimeout
	}
	if _, err := k.server.authenticate(ctx, k.authorization); apperr.Is(err, apperr.Unauthenticated) {
		return err
	}
	go func() {
		ctx, cancel := context.WithTimeout(k.connected, writePatience)
		defer cancel()
		_ = k.conn.Ping(ctx) // If the caller is dead, the connection breaks and Read says so.
	}()
	return nil
}

// write drops a connection that does not take the message in time.
func (k *socket) write(m message) {
	ctx, cancel := context.WithTimeout(k.connected, writePatience)
	defer cancel()
	text, err := json.Marshal(m)
	if err == nil {
		err = k.conn.Write(ctx, websocket.MessageText, text)
	}
	if err != nil {
		k.stop(err)
	}
}

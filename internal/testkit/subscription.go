package testkit

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/apperr"
)

// patience fails a test that would otherwise wait for ever.
const patience = time.Minute

// Subscription is one that is live, or that was refused.
type Subscription struct {
	// Next waits for an event, or for the errors that end the subscription.
	Next func() *Response
}

// Hears waits for an event with this data.
func (s *Subscription) Hears(want string) {
	r := s.Next()
	r.t.Helper()
	r.OK().Is(want)
}

// Ends checks that no event comes before the error with this code.
func (s *Subscription) Ends(code apperr.Code, fields ...string) Error {
	r := s.Next()
	r.t.Helper()
	require.Nil(r.t, r.Data.Value, "an event came where the end was due")
	return r.Fails(code, fields...)
}

// Transport subscribes in one way.
type Transport func(c *Client, operation string, vars ...Vars) *Subscription

// EachTransport runs a test over a WebSocket and over server-sent events.
func EachTransport(t *testing.T, test func(*testing.T, Transport)) {
	t.Helper()
	for name, transport := range map[string]Transport{"websocket": (*Client).Subscribe, "sse": (*Client).SubscribeBySSE} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, transport)
		})
	}
}

// responseOf takes the request's id from the errors, so that a failure shows its logs.
func responseOf(t testing.TB, body []byte) *Response {
	r := newResponse(t, &http.Response{StatusCode: http.StatusOK, Header: http.Header{"Content-Type": {"application/json"}}}, body)
	if len(r.Errors) > 0 {
		r.Header.Set("X-Request-Id", r.Errors[0].Extensions.RequestID)
	}
	return r
}

// SubscribeBySSE subscribes over server-sent events.
func (c *Client) SubscribeBySSE(operation string, vars ...Vars) *Subscription {
	t := c.T
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	req := c.Request(http.MethodPost, c.Server.URL+"/graphql", bytes.NewReader(c.encode(operation, vars))).WithContext(ctx)
	req.Header = http.Header{"Content-Type": {"application/json"}, "Accept": {"text/event-stream"}}
	if c.Token != "" {
		req.Header.Set("Authorization", "Bearer "+c.Token)
	}
	resp, err := c.Server.http.Do(req)
	t.Cleanup(cancel)
	require.NoError(t, err)
	t.Cleanup(func() { _ = resp.Body.Close() })
	require.Contains(t, resp.Header.Get("Content-Type"), "text/event-stream", "HTTP %d", resp.StatusCode)
	lines := bufio.NewReader(resp.Body)
	return &Subscription{Next: func() *Response {
		t.Helper()
		defer time.AfterFunc(patience, cancel).Stop()
		for {
			line, err := lines.ReadString('\n')
			require.NoError(t, err)
			if data, ok := strings.CutPrefix(line, "data: "); ok {
				return responseOf(t, []byte(data))
			}
		}
	}}
}

// subscribe gives what came before the subscription was live or refused.
func (c *Client) subscribe(operation string, vars []Vars) (s *Socket, early []Message) {
	c.T.Helper()
	s = c.Connect()
	s.Send(Message{ID: "1", Type: "subscribe", Payload: c.encode(operation, vars)})
	s.Send(Message{Type: "ping"})
	for m := s.Read(); m.Type != "pong"; m = s.Read() {
		early = append(early, m)
	}
	return s, early
}

// TrySubscribe gives a subscription's refusal, or no errors if it went live.
func (c *Client) TrySubscribe(operation string, vars ...Vars) *Response {
	c.T.Helper()
	if c.Token == "" {
		// A socket without a token is never accepted.
		return c.SubscribeBySSE(operation, vars...).Next()
	}
	s, early := c.subscribe(operation, vars)
	_ = s.conn.CloseNow()
	if len(early) > 0 && early[0].Type == "error" {
		return responseOf(c.T, []byte(`{"errors":`+string(early[0].Payload)+`}`))
	}
	return responseOf(c.T, []byte(`{}`))
}

// Subscribe subscribes over a WebSocket of its own.
func (c *Client) Subscribe(operation string, vars ...Vars) *Subscription {
	c.T.Helper()
	s, early := c.subscribe(operation, vars)
	return &Subscription{Next: func() *Response {
		c.T.Helper()
		if len(early) == 0 {
			early = append(early, s.Read())
		}
		m := early[0]
		if early = early[1:]; m.Type == "error" {
			return responseOf(c.T, []byte(`{"errors":`+string(m.Payload)+`}`))
		}
		require.Equal(c.T, "next", m.Type)
		return responseOf(c.T, m.Payload)
	}}
}

// Message is one of graphql-transport-ws.
type Message struct {
	ID      string          `json:"id,omitempty"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

// Socket is a WebSocket to the API.
type Socket struct {
	t    testing.TB
	conn *websocket.Conn
}

// Dial opens a socket that offers these protocols, and sends nothing.
func (c *Client) Dial(protocols ...string) *Socket {
	c.T.Helper()
	conn, _, err := websocket.Dial(c.T.Context(), c.Server.URL+"/graphql", &websocket.DialOptions{Subprotocols: protocols}) //nolint:bodyclose // Dial closes it.
	require.NoError(c.T, err)
	conn.SetReadLimit(-1)
	c.T.Cleanup(func() { _ = conn.CloseNow() })
	return &Socket{t: c.T, conn: conn}
}

// Init is the message that presents the client's token.
func (c *Client) Init() Message {
	return Message{Type: "connection_init", Payload: json.RawMessage(`{"Authorization": "Bearer ` + c.Token + `"}`)}
}

// Connect opens a socket that the server has accepted.
func (c *Client) Connect() *Socket {
	c.T.Helper()
	s := c.Dial("graphql-transport-ws")
	s.Send(c.Init())
	require.Equal(c.T, "connection_ack", s.Read().Type)
	return s
}

// Send sends a message.
func (s *Socket) Send(m Message) {
	s.t.Helper()
	text, err := json.Marshal(m)
	require.NoError(s.t, err)
	s.SendText(string(text))
}

// SendText sends a message exactly as it is written.
func (s *Socket) SendText(text string) {
	s.t.Helper()
	require.NoError(s.t, s.conn.Write(s.t.Context(), websocket.MessageText, []byte(text)))
}

// Read waits for a message.
func (s *Socket) Read() (m Message) {
	s.t.Helper()
	text, err := s.read()
	require.NoError(s.t, err)
	require.NoError(s.t, json.Unmarshal(text, &m))
	return m
}

// Closed waits for the server to close the socket, and gives its code.
func (s *Socket) Closed() int {
	s.t.Helper()
	code, _ := s.ClosedBecause()
	return code
}

// ClosedBecause is Closed with the reason.
func (s *Socket) ClosedBecause() (code int, reason string) {
	s.t.Helper()
	text, err := s.read()
	require.Error(s.t, err, "%s", text)
	closure, _ := errors.AsType[websocket.CloseError](err)
	return int(websocket.CloseStatus(err)), closure.Reason
}

func (s *Socket) read() ([]byte, error) {
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	_, text, err := s.conn.Read(ctx)
	return text, err
}

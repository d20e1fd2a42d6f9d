package httpapi

import (
	"bytes"
	"errors"
	"io"

	"github.com/coder/websocket"

	"assettracker/internal/platform/apperr"
)

const maxMessageBytes = largeRequest

var (
	errLargeMessage = apperr.New(apperr.TooLarge, "A message on a WebSocket may have at most %d KB. Send this operation over HTTP.", maxMessageBytes>>10)
	errLargeOutline = closure{websocket.StatusMessageTooBig, "Message too big"}
)

// incoming is a message's JSON or, if it is too large, only its outline.
type incoming struct {
	text     []byte
	tooLarge bool
}

// listen reads ahead by one message, so that a caller who leaves is noticed at once.
func (k *socket) listen(hangUp func()) <-chan incoming {
	messages := make(chan incoming)
	go func() {
		defer hangUp()
		for {
			next, err := k.read()
			if errors.Is(err, errLargeOutline) {
				_ = k.conn.Close(errLargeOutline.code, errLargeOutline.reason) // Fails only if the caller has gone.
			}
			if err != nil {
				return
			}
			select {
			case messages <- next:
			case <-k.connected.Done():
				return
			}
		}
	}()
	return messages
}

func (k *socket) read() (incoming, error) {
	_, from, err := k.conn.Reader(k.connected)
	if err != nil {
		return incoming{}, err
	}
	text, err := io.ReadAll(io.LimitReader(from, maxMessageBytes+1))
	if err != nil || len(text) <= maxMessageBytes {
		return incoming{text: text}, err
	}
	var o outline
	_, err = io.Copy(&o, io.MultiReader(bytes.NewReader(text), from))
	return incoming{text: o.text, tooLarge: true}, err
}

// outline keeps a JSON object's own members and empties what is nested in them.
// That finds a message's id and type, even after its payload, where a decoder
// would hold each of the payload's strings in memory.
type outline struct {
	text              []byte
	depth             int
	inString, escaped bool
}

func (o *outline) Write(chunk []byte) (int, error) {
	for _, c := range chunk {
		before := o.depth
		switch {
		case o.escaped:
			o.escaped = false
		case o.inString:
			o.inString, o.escaped = c != '"', c == '\\'
		case c == '"':
			o.inString = true
		case c == '{' || c == '[':
			o.depth++
		case c == '}' || c == ']':
			o.depth--
		}
		if min(before, o.depth) <= 1 {
			o.text = append(o.text, c)
		}
	}
	if len(o.text) > maxMessageBytes {
		return 0, errLargeOutline
	}
	return len(chunk), nil
}

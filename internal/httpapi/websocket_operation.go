package httpapi

import (
	"context"
	"encoding/json"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"assettracker/graph"
	"assettracker/graph/limit"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/viewer"
)

const maxSocketOperations = 100

var errSocketFull = apperr.New(apperr.RateLimited, "A connection can run at most %d operations at once.", maxSocketOperations)

// socketOperation is one query, mutation or subscription on a socket.
type socketOperation struct {
	socket *socket
	id     string
	cancel context.CancelFunc
	line   *logLine
}

// subscribe returns once a subscription is live or refused, so that the answer
// to any later message, such as a ping, shows which.
func (k *socket) subscribe(ctx context.Context, m message, tooLarge bool) error {
	if k.caller == nil {
		return errNotAccepted
	}
	var params graphql.RawParams
	if m.ID == "" || decodeJSON(m.Payload, "The payload", &params) != nil {
		return errBadMessage
	}
	k.mu.Lock()
	taken, running := k.running[m.ID] != nil, len(k.running)
	k.mu.Unlock()
	if taken {
		return errIDInUse
	}
	o := &socketOperation{socket: k, id: m.ID, line: newLogLine(ctx, "WS", graphQLRoute)}
	var refused error
	if tooLarge {
		refused = errLargeMessage
	} else if running >= maxSocketOperations {
		refused = errSocketFull
	}
	switch ctx, op, errs := o.prepare(ctx, &params, refused); {
	case errs != nil:
		o.fail(errs)
		k.server.record(o.line)
	case op.Operation.Operation == ast.Subscription:
		o.follow(ctx, op)
	default:
		o.answer(ctx, op)
	}
	return nil
}

// prepare checks the caller anew, then the limits, then the operation. refused
// is the socket's own objection to it, if any.
func (o *socketOperation) prepare(ctx context.Context, params *graphql.RawParams, refused error) (context.Context, *graphql.OperationContext, gqlerror.List) {
	s := o.socket.server
	ctx, err := s.authenticate(graphql.StartOperationTrace(ctx), o.socket.authorization)
	o.line.noteCaller(viewer.From(ctx))
	if err == nil {
		err = s.api.Limits.Admit(ctx)
	}
	if err == nil {
		err = refused
	}
	if err != nil {
		return ctx, nil, gqlerror.List{graph.Error(ctx, err)}
	}
	op, invalid := s.api.CreateOperationContext(ctx, params)
	if o.line.noteOperation(op, invalid); invalid != nil {
		invalid = s.api.DispatchError(graphql.WithOperationContext(ctx, op), invalid).Errors
	}
	return ctx, op, invalid
}

func (o *socketOperation) follow(ctx context.Context, op *graphql.OperationContext) {
	live := make(chan struct{})
	to := socketListener{o, sync.OnceFunc(func() { close(live) })}
	ended := o.start(ctx, func(ctx context.Context) gqlerror.List {
		return o.socket.server.follow(ctx, o.socket.authorization, op, to)
	})
	select {
	case <-live:
	case <-ended:
	}
}

type socketListener struct {
	*socketOperation
	announce func()
}

func (l socketListener) caughtUp() { l.announce() }

// answer lets a query or a mutation finish while the socket is closing, unless
// its caller has gone.
func (o *socketOperation) answer(ctx context.Context, op *graphql.OperationContext) {
	o.start(context.WithoutCancel(ctx), func(ctx context.Context) gqlerror.List {
		defer context.AfterFunc(o.socket.connected, o.cancel)()
		ctx, sent := limit.UntilSent(ctx)
		defer sent()
		respond, ctx := o.socket.server.api.DispatchOperation(ctx, op)
		response := respond(ctx)
		if response == nil {
			return gqlerror.List{graph.Error(ctx, context.Cause(ctx))}
		}
		o.line.noteErrors(response.Errors)
		o.next(response)
		if o.forget() {
			o.socket.write(message{ID: o.id, Type: "complete"})
		}
		return nil
	})
}

// start runs work beside the socket's other operations, and sends its errors.
func (o *socketOperation) start(ctx context.Context, work func(context.Context) gqlerror.List) (ended <-chan struct{}) {
	k, done := o.socket, make(chan struct{})
	ctx, o.cancel = context.WithCancel(ctx)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.running[o.id] = o
	k.operations.Go(func() {
		defer close(done)
		defer k.server.record(o.line)
		defer o.cancel()
		if errs := work(ctx); o.forget() && errs != nil {
			o.fail(errs)
		}
	})
	return done
}

// forget frees the id, before the caller hears that it may be used again. It
// reports whether the caller still waits for the operation.
func (o *socketOperation) forget() bool {
	k := o.socket
	k.mu.Lock()
	defer k.mu.Unlock()
	wanted := k.running[o.id] == o
	if wanted {
		delete(k.running, o.id)
	}
	return wanted
}

// complete ends an operation that its caller no longer wants.
func (k *socket) complete(id string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if o := k.running[id]; o != nil {
		delete(k.running, id)
		o.cancel()
	}
}

func (o *socketOperation) next(response *graphql.Response) {
	o.socket.mu.Lock()
	wanted := o.socket.running[o.id] == o
	o.socket.mu.Unlock()
	if wanted {
		sendPayload(o, "next", response)
	}
}

// fail ends the socket too if its token is no longer good.
func (o *socketOperation) fail(errs gqlerror.List) {
	o.line.noteErrors(errs)
	sendPayload(o, "error", errs)
	if apperr.Is(errs[0], apperr.Unauthenticated) {
		o.socket.stop(errs[0])
	}
}

func sendPayload[P any](o *socketOperation, kind string, payload P) {
	text, err := json.Marshal(payload)
	if err != nil {
		o.socket.stop(err)
		return
	}
	o.socket.write(message{ID: o.id, Type: kind, Payload: text})
}

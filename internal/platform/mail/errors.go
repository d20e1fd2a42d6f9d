package mail

import (
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"net/textproto"
	"strconv"
	"strings"
)

// Kind tells the caller what to do about a failure.
type Kind string

// The kinds of failure.
const (
	// Temporary may pass: a 4xx reply, a timeout, a server that is down.
	Temporary Kind = "temporary"
	// Rejected lasts until the settings or the message change: a 5xx reply, a
	// wrong password, a bad certificate, a private address.
	Rejected Kind = "rejected"
	// Bounced means that the server refused this recipient for good.
	Bounced Kind = "bounced"
)

// Error is a failed delivery. Its text is one short line that never holds the
// password, fit for a delivery log.
type Error struct {
	Kind Kind
	// Code is the server's reply code, or zero if it gave none.
	Code int

	text string
	// cause is only ever a sentinel: other errors may quote the password.
	cause error
}

func (e *Error) Error() string { return e.text }

// Unwrap returns ErrPrivateAddress, the context's error or nil.
func (e *Error) Unwrap() error { return e.cause }

// KindOf classifies a non-nil error. One that Send did not make is Temporary.
func KindOf(err error) Kind {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure.Kind
	}
	return Temporary
}

// step names a stage of delivery, as errors show it.
type step string

const (
	stepPrepare   step = "preparing the message"
	stepConnect   step = "connecting to the mail server"
	stepGreet     step = "greeting the mail server"
	stepEncrypt   step = "setting up TLS"
	stepLogin     step = "logging in"
	stepSender    step = "naming the sender"
	stepRecipient step = "naming the recipient"
	stepData      step = "sending the message"
)

// mismatch is a need of ours that this server cannot meet.
type mismatch string

func (m mismatch) Error() string { return string(m) }

const maxErrorLength = 500

func (s Settings) classify(ctx context.Context, at step, err error) *Error {
	failure, detail := &Error{Kind: Temporary}, err.Error()
	reply, replied := errors.AsType[*textproto.Error](err)
	switch {
	case replied:
		failure.Kind, failure.Code = replyKind(at, reply), reply.Code
		detail = fmt.Sprintf("%d %s", reply.Code, reply.Msg)
	case errors.Is(err, ErrPrivateAddress):
		failure.Kind, failure.cause, detail = Rejected, ErrPrivateAddress, ErrPrivateAddress.Error()
	case at == stepPrepare, is[mismatch](err), is[*tls.CertificateVerificationError](err), is[tls.RecordHeaderError](err):
		failure.Kind = Rejected
	case errors.Is(err, context.DeadlineExceeded), errors.Is(ctx.Err(), context.DeadlineExceeded):
		failure.cause, detail = context.DeadlineExceeded, "no answer in time; check the host, port and kind of TLS"
	case ctx.Err() != nil:
		failure.cause, detail = ctx.Err(), "cancelled"
	}
	failure.text = oneLine(string(at)+": "+s.redact(detail), maxErrorLength)
	return failure
}

func is[E error](err error) bool {
	var target E
	return errors.As(err, &target)
}

// redact hides the password in each form that a server's reply could echo.
func (s Settings) redact(text string) string {
	if s.Password == "" {
		return text
	}
	password := string(s.Password)
	quoted := strconv.Quote(password)
	return strings.NewReplacer(
		base64.RawStdEncoding.EncodeToString([]byte("\x00"+s.Username+"\x00"+password)), mask,
		base64.RawStdEncoding.EncodeToString([]byte(password)), mask,
		quoted[1:len(quoted)-1], mask,
		password, mask,
	).Replace(text)
}

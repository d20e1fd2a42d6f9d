package mailtest

import (
	"io"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"assettracker/internal/platform/mail"
)

// session is one client's conversation.
type session struct {
	server   *Server
	conn     *smtp.Conn
	username string
	envelope Envelope
}

func (s *session) AuthMechanisms() []string {
	switch options := s.server.options; {
	case options.Username == "":
		return nil
	case options.OnlyLOGIN:
		return []string{sasl.Login}
	default:
		return []string{sasl.Plain}
	}
}

func (s *session) Auth(string) (sasl.Server, error) {
	if s.server.options.OnlyLOGIN {
		return &loginExchange{session: s}, nil
	}
	return sasl.NewPlainServer(func(_, username, password string) error { return s.logIn(username, password) }), nil
}

func (s *session) logIn(username, password string) error {
	if err := s.server.scripted(AtLogin); err != nil {
		return err
	}
	if want := s.server.options; username != want.Username || mail.Password(password) != want.Password {
		return smtp.ErrAuthFailed
	}
	s.username = username
	return nil
}

// loginExchange is the server's side of LOGIN, which go-sasl lacks.
type loginExchange struct {
	session  *session
	username string
}

func (l *loginExchange) Next(response []byte) (challenge []byte, done bool, err error) {
	switch {
	case l.username != "":
		return nil, true, l.session.logIn(l.username, string(response))
	case len(response) == 0:
		return []byte("Username:"), false, nil
	default:
		l.username = string(response)
		return []byte("Password:"), false, nil
	}
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	_, encrypted := s.conn.TLSConnectionState()
	switch {
	case !encrypted && s.server.options.Security != mail.NoTLS:
		return refusal(530, "5.7.0 Use STARTTLS first")
	case s.username != s.server.options.Username:
		return refusal(530, "5.7.0 Log in first")
	}
	s.envelope = Envelope{From: from, Username: s.username, Encrypted: encrypted}
	return s.server.scripted(AtSender)
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if err := s.server.scripted(AtRecipient); err != nil {
		return err
	}
	s.envelope.To = append(s.envelope.To, to)
	return nil
}

func (s *session) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	if err := s.server.scripted(AtData); err != nil {
		return err
	}
	message, err := parse(s.envelope, raw)
	if err != nil {
		return refusal(554, "5.6.0 Malformed message: "+err.Error())
	}
	message.Greeting = s.conn.Hostname()
	select {
	case s.server.received <- message:
		return nil
	default:
		return refusal(452, "4.3.1 Too many unread messages")
	}
}

func (s *session) Reset() { s.envelope = Envelope{} }

func (s *session) Logout() error { return nil }

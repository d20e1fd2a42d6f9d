package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"

	gomail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"
)

// maxReplyBytes bounds all that a server may say in one delivery, since the
// SMTP client would buffer an endless reply.
const maxReplyBytes = 1 << 20

// Send delivers m on a connection of its own. Nil means that the server took
// the message; any error is an [*Error]. If the connection breaks just as the
// server takes it, the error is Temporary and a retry delivers it twice.
func Send(ctx context.Context, s Settings, m Message) error {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(s.Timeout, DefaultTimeout))
	defer cancel()
	if at, err := s.deliver(ctx, m); err != nil {
		return s.classify(ctx, at, err)
	}
	return nil
}

// deliver drives go-mail's SMTP client itself: its higher-level one hides the
// replies' types and ignores the context once connected.
func (s Settings) deliver(ctx context.Context, m Message) (step, error) {
	if err := s.Validate(); err != nil {
		return stepPrepare, err
	}
	s.Host, _ = asciiDomain(s.Host) // Validate has tried it
	m, err := m.withASCIIDomains()
	if err != nil {
		return stepPrepare, err
	}
	msg, err := m.build()
	if err != nil {
		return stepPrepare, err
	}
	conn, err := s.dialer().DialContext(ctx, "tcp", net.JoinHostPort(s.Host, strconv.Itoa(s.Port)))
	if err != nil {
		return stepConnect, err
	}
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()

	client, at, err := s.greet(ctx, limitedConn{conn, io.LimitReader(conn, maxReplyBytes)})
	if err != nil {
		return at, err
	}
	if err := s.login(client); err != nil {
		return stepLogin, err
	}
	return transmit(client, m, msg)
}

type limitedConn struct {
	net.Conn
	limited io.Reader
}

func (c limitedConn) Read(p []byte) (int, error) { return c.limited.Read(p) }

func (s Settings) greet(ctx context.Context, conn net.Conn) (*smtp.Client, step, error) {
	if s.Security == ImplicitTLS {
		secure := tls.Client(conn, s.tlsConfig())
		if err := secure.HandshakeContext(ctx); err != nil {
			return nil, stepEncrypt, err
		}
		conn = secure
	}
	client, err := smtp.NewClient(conn, s.Host)
	if err != nil {
		return nil, stepConnect, err
	}
	if err := client.Hello(s.greeting(conn.LocalAddr())); err != nil {
		return nil, stepGreet, err
	}
	if s.Security != StartTLS {
		return client, stepConnect, nil
	}
	if offered, _ := client.Extension("STARTTLS"); !offered {
		return nil, stepEncrypt, mismatch("the server does not offer STARTTLS")
	}
	return client, stepEncrypt, client.StartTLS(s.tlsConfig())
}

func (s Settings) tlsConfig() *tls.Config {
	config := &tls.Config{ServerName: s.Host, MinVersion: tls.VersionTLS12}
	if len(s.ExtraRoots) > 0 {
		roots, err := x509.SystemCertPool()
		if err != nil {
			roots = x509.NewCertPool()
		}
		roots.AppendCertsFromPEM(s.ExtraRoots)
		config.RootCAs = roots
	}
	return config
}

func (s Settings) login(client *smtp.Client) error {
	if s.Username == "" {
		return nil
	}
	_, list := client.Extension("AUTH")
	offered := strings.Fields(strings.ToUpper(list))
	private := s.Security != NoTLS || slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, s.Host)
	password := string(s.Password)
	switch {
	case private && slices.Contains(offered, "PLAIN"):
		return client.Auth(smtp.PlainAuth("", s.Username, password, s.Host, false))
	case private && slices.Contains(offered, "LOGIN"):
		return client.Auth(smtp.LoginAuth(s.Username, password, s.Host, false))
	case slices.Contains(offered, "SCRAM-SHA-256"):
		return client.Auth(smtp.ScramSHA256Auth(s.Username, password))
	case slices.Contains(offered, "CRAM-MD5"):
		return client.Auth(smtp.CRAMMD5Auth(s.Username, password))
	case !private:
		return mismatch("the password would travel unencrypted; use STARTTLS or implicit TLS")
	default:
		return mismatch("the server offers no login by password")
	}
}

func transmit(client *smtp.Client, m Message, msg *gomail.Msg) (step, error) {
	if offered, _ := client.Extension("SMTPUTF8"); !offered && !isASCII(m.From.Email+m.To.Email+m.ReplyTo.Email) {
		return stepSender, mismatch("the server takes only ASCII addresses")
	}
	if err := client.Mail(m.From.path()); err != nil {
		return stepSender, err
	}
	if err := client.Rcpt(m.To.path()); err != nil {
		return stepRecipient, err
	}
	body, err := client.Data()
	if err != nil {
		return stepData, err
	}
	if _, err := msg.WriteTo(body); err != nil {
		return stepData, err
	}
	if err := body.Close(); err != nil {
		return stepData, err
	}
	// The server has the message: a failed goodbye must not cause a retry.
	_ = client.Quit()
	return stepData, nil
}

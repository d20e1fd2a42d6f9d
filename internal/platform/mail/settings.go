// Package mail hands one message at a time to an SMTP server. It keeps no
// queue: [Send] says what kind of failure it met, and the caller decides
// whether to try again.
//
// Certificates are always checked, and STARTTLS never falls back to plain
// text. Unless [Settings.AllowPrivate] is set, every address that the host
// resolves to must pass [CheckAddress] just before it is dialled, so a name
// that later points inside the network is refused too.
package mail

import (
	"crypto/x509"
	"errors"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"assettracker/internal/platform/apperr"
)

// DefaultTimeout bounds a delivery whose settings name no timeout.
const DefaultTimeout = 30 * time.Second

// Security says how the connection is encrypted.
type Security string

// The kinds of Security.
const (
	NoTLS       Security = "none"
	StartTLS    Security = "starttls"
	ImplicitTLS Security = "implicit"
)

var usualPorts = map[Security]int{NoTLS: 25, StartTLS: 587, ImplicitTLS: 465}

// UsualPort is where servers listen for this kind of connection.
func (s Security) UsualPort() int { return usualPorts[s] }

// Password is a secret that is masked when printed, logged or marshalled.
type Password string

const mask = "[hidden]"

// String returns a mask.
func (Password) String() string { return mask }

// GoString returns a mask.
func (Password) GoString() string { return mask }

// MarshalText returns a mask.
func (Password) MarshalText() ([]byte, error) { return []byte(mask), nil }

// Settings say how to reach one SMTP server.
type Settings struct {
	Host     string
	Port     int
	Security Security
	// Username is empty for a server that needs no login. Without TLS, a
	// password is sent as it is only to localhost.
	Username string
	Password Password
	// ExtraRoots holds PEM certificates to trust beside the system's.
	ExtraRoots []byte
	// Greeting is this side's host name, from FullName. If it is empty, the
	// machine's full name or else its address is given.
	Greeting string
	// Timeout bounds the whole delivery. Zero means DefaultTimeout.
	Timeout time.Duration
	// AllowPrivate turns the address guard off.
	AllowPrivate bool
}

var hostName = regexp.MustCompile(`^[\w-]{1,63}(\.[\w-]{1,63})*\.?$`)

// Validate finds what is wrong without using the network, and returns it as
// BAD_USER_INPUT on host, port, security, username, extraRoots or timeout.
func (s Settings) Validate() error {
	host, nameErr := asciiDomain(s.Host)
	addr, err := netip.ParseAddr(host)
	switch {
	case nameErr != nil, err != nil && (len(host) > 253 || !hostName.MatchString(host)):
		return apperr.Invalid("host", "The mail host must be a name or an IP address, with no scheme or port.")
	case !s.AllowPrivate && (isLocalName(host) || err == nil && CheckAddress(addr) != nil):
		return apperr.Invalid("host", "The mail host may not be a private or local address.")
	case s.Port < 1 || s.Port > 65535:
		return apperr.Invalid("port", "The mail port must be between 1 and 65535.")
	case usualPorts[s.Security] == 0:
		return apperr.Invalid("security", "Mail security must be none, starttls or implicit.")
	case s.Username == "" && s.Password != "":
		return apperr.Invalid("username", "A mail password needs a user name.")
	case len(s.ExtraRoots) > 0 && !x509.NewCertPool().AppendCertsFromPEM(s.ExtraRoots):
		return apperr.Invalid("extraRoots", "The extra root certificates must be in PEM form.")
	case s.Timeout < 0:
		return apperr.Invalid("timeout", "The mail timeout may not be negative.")
	}
	return nil
}

func isLocalName(host string) bool {
	return strings.HasSuffix("."+strings.ToLower(strings.TrimSuffix(host, ".")), ".localhost")
}

// ParseURL reads the operator's own mail server from one of these forms:
//
//	smtp://user:password@host     STARTTLS, port 587
//	smtps://user:password@host    implicit TLS, port 465
//	smtp://host?tls=none          no encryption, port 25
//
// A port and a timeout (?timeout=10s) may be added. The operator may use a
// private relay, so AllowPrivate is set: never pass a tenant's input here.
// Errors do not repeat any part of the URL.
func ParseURL(raw string) (Settings, error) {
	u, err := url.Parse(strings.TrimSpace(raw))
	if err != nil || u.Host == "" || strings.Trim(u.Path, "/") != "" || u.Fragment != "" {
		return Settings{}, errors.New("the mail URL must look like smtp://user:password@host:port, with any of / ? # % in the password percent-encoded")
	}
	password, _ := u.User.Password()
	s := Settings{Host: u.Hostname(), Username: u.User.Username(), Password: Password(password), AllowPrivate: true}
	switch u.Scheme {
	case "smtp":
		s.Security = StartTLS
	case "smtps":
		s.Security = ImplicitTLS
	default:
		return Settings{}, errors.New("the mail URL must start with smtp:// or smtps://")
	}
	if err := s.applyOptions(u.RawQuery); err != nil {
		return Settings{}, err
	}
	s.Port = usualPorts[s.Security]
	if u.Port() != "" {
		if s.Port, err = strconv.Atoi(u.Port()); err != nil {
			return Settings{}, errors.New("the mail URL's port is too large")
		}
	}
	if err := s.Validate(); err != nil {
		return Settings{}, err
	}
	return s, nil
}

func (s *Settings) applyOptions(query string) error {
	errOption := errors.New("the mail URL's options are timeout=10s and, with smtp://, tls=none or tls=starttls")
	options, err := url.ParseQuery(query)
	if err != nil {
		return errOption
	}
	for name := range options {
		value := options.Get(name)
		switch security := Security(value); {
		case name == "tls" && s.Security == StartTLS && (security == NoTLS || security == StartTLS):
			s.Security = security
		case name == "timeout":
			if s.Timeout, err = time.ParseDuration(value); err != nil {
				return errOption
			}
		default:
			return errOption
		}
	}
	return nil
}

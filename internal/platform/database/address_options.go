package database

import (
	"errors"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lib/pq"
)

// option applies one value to an address. Its error follows the option's name.
type option func(a *Address, value string) error

// libpqOptions are those of libpq that lib/pq does not know.
var libpqOptions = map[string]option{
	"keepalives":          number(func(tcp *tcpOptions, n int) { tcp.noKeepAlive = n == 0 }),
	"keepalives_idle":     number(func(tcp *tcpOptions, n int) { tcp.keepAlive.Idle = time.Duration(n) * time.Second }),
	"keepalives_interval": number(func(tcp *tcpOptions, n int) { tcp.keepAlive.Interval = time.Duration(n) * time.Second }),
	"keepalives_count":    number(func(tcp *tcpOptions, n int) { tcp.keepAlive.Count = n }),
	"tcp_user_timeout":    number(func(tcp *tcpOptions, n int) { tcp.userTimeout = time.Duration(n) * time.Millisecond }),
	"ssl":                 requireTLS,
	"requiressl":          requireTLS,

	"gssdelegation":  ignore,
	"gsslib":         ignore,
	"sslcompression": ignore,
	"sslkeylogfile":  ignore,

	"channel_binding":     refuse("the driver has no channel binding, so remove it and use sslmode=verify-full to prove the server's identity", "disable", "prefer"),
	"gssencmode":          refuse("the driver has no GSSAPI encryption, so remove it and use sslmode=verify-full", "disable", "prefer"),
	"sslcertmode":         refuse("the driver sends a client certificate whenever it has one and is asked for it", "allow"),
	"require_auth":        refuse("the driver accepts whichever method the server asks for"),
	"requirepeer":         refuse("the driver does not check who owns the server's socket"),
	"sslcrl":              refuse("the driver checks no revocation list"),
	"sslcrldir":           refuse("the driver checks no revocation list"),
	"sslpassword":         refuse("the driver reads only a key that is not encrypted"),
	"scram_client_key":    refuse("the driver needs the password itself"),
	"scram_server_key":    refuse("the driver needs the password itself"),
	"oauth_issuer":        refuse("the driver has no OAuth"),
	"oauth_client_id":     refuse("the driver has no OAuth"),
	"oauth_client_secret": refuse("the driver has no OAuth"),
	"oauth_scope":         refuse("the driver has no OAuth"),
	"replication":         refuse("an ordinary session is needed", "0", "false", "no", "off"),
}

func ignore(*Address, string) error { return nil }

// refuse accepts only the values that demand nothing. It quotes none, as some are secrets.
func refuse(reason string, harmless ...string) option {
	return func(_ *Address, value string) error {
		if value == "" || slices.Contains(harmless, value) {
			return nil
		}
		return errors.New("cannot be met: " + reason)
	}
}

func number(set func(*tcpOptions, int)) option {
	return func(a *Address, value string) error {
		n, err := strconv.ParseInt(strings.TrimSpace(value), 10, 32)
		if err != nil {
			return errors.New("must be a whole number")
		}
		set(&a.tcp, max(int(n), 0))
		return nil
	}
}

// requireTLS serves the older spellings of sslmode=require, which is the
// driver's default. They never weaken what sslmode asks for.
func requireTLS(a *Address, value string) error {
	if value == "0" || value == "false" || strings.HasPrefix(a.Host, "/") {
		return nil
	}
	if slices.Contains([]pq.SSLMode{pq.SSLModeDisable, pq.SSLModeAllow, pq.SSLModePrefer}, a.SSLMode) {
		a.SSLMode = pq.SSLModeRequire
	}
	return nil
}

// tcpOptions say how soon a dead peer is noticed. Zero values are Go's defaults.
type tcpOptions struct {
	noKeepAlive bool
	keepAlive   net.KeepAliveConfig
	userTimeout time.Duration
}

func (o tcpOptions) dialer() *net.Dialer {
	dialer := &net.Dialer{KeepAliveConfig: o.keepAlive, Control: o.setUserTimeout}
	if o.noKeepAlive {
		dialer.KeepAlive = -1
	} else {
		dialer.KeepAliveConfig.Enable = true
	}
	return dialer
}

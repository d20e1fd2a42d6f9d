package mail

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
)

var (
	fullName  = regexp.MustCompile(`^([a-z0-9-]{1,63}\.)+[a-z][a-z0-9-]{0,62}$`)
	localName = regexp.MustCompile(`\.(localhost|localdomain|local|internal|lan)$`)
)

// FullName is a host's name as a greeting may give it, or "" unless it is fully
// qualified and could be public. Strict servers refuse any other.
func FullName(host string) string {
	name, err := idna.Lookup.ToASCII(strings.TrimSuffix(host, "."))
	if err != nil || len(name) > 253 || !fullName.MatchString(name) || localName.MatchString(name) {
		return ""
	}
	return name
}

// greeting is what follows EHLO. A client with no full name gives its own
// address instead (RFC 5321, 4.1.4).
func (s Settings) greeting(local net.Addr) string {
	machine, _ := os.Hostname()
	if name := cmp.Or(s.Greeting, FullName(machine)); name != "" {
		return name
	}
	socket, _ := netip.ParseAddrPort(local.String()) // the connection is TCP
	address := socket.Addr().Unmap().WithZone("")
	if address.Is6() {
		return "[IPv6:" + address.String() + "]"
	}
	return "[" + address.String() + "]"
}

// asciiDomain encodes an international domain as DNS has it, and leaves any other alone.
func asciiDomain(domain string) (string, error) {
	if isASCII(domain) {
		return domain, nil
	}
	return idna.Lookup.ToASCII(domain)
}

// withASCIIDomains lets the message pass servers that lack SMTPUTF8. Only the
// part of an address before the @ cannot be encoded.
func (m Message) withASCIIDomains() (Message, error) {
	for _, address := range []*Address{&m.From, &m.To, &m.ReplyTo} {
		start := strings.LastIndexByte(address.Email, '@') + 1
		domain, err := asciiDomain(address.Email[start:])
		if err != nil {
			return m, fmt.Errorf("the domain of %s is not valid", address.Email)
		}
		address.Email = address.Email[:start] + domain
	}
	return m, nil
}

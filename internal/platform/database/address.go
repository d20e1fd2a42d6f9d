package database

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/lib/pq"
)

// Address is where a database is, and how to connect to it.
type Address struct {
	// Config has in Runtime only what is meant for the server.
	pq.Config
	tcp tcpOptions
}

// ParseURL reads a URL or a list of keywords as libpq does. It refuses, by name,
// an option that asks for security which the driver cannot give. Of several
// hosts, the primary is chosen unless the address says otherwise.
func ParseURL(text string) (Address, error) {
	return parseAddress(text, pq.TargetSessionAttrsPrimary)
}

func parseAddress(text string, ofSeveral pq.TargetSessionAttrs) (Address, error) {
	config, err := pq.NewConfig(hostsAsOptions(text))
	if err != nil {
		return Address{}, explainAddress(err)
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	if len(config.Multi) > 0 {
		config.TargetSessionAttrs = cmp.Or(config.TargetSessionAttrs, ofSeveral)
	}
	address := Address{Config: config}
	// The driver would send every option that it does not know to the server.
	for _, name := range slices.Sorted(maps.Keys(config.Runtime)) {
		apply, ofLibpq := libpqOptions[name]
		if !ofLibpq {
			continue
		}
		if err := apply(&address, config.Runtime[name]); err != nil {
			return Address{}, fmt.Errorf("the option %s of the database address %w", name, err)
		}
		delete(address.Runtime, name)
	}
	return address, nil
}

// explainAddress passes on the driver's complaints about one option. Its others
// would quote the address, password and all.
func explainAddress(err error) error {
	complaint, ofOption := strings.CutPrefix(err.Error(), "pq: ")
	switch {
	case !ofOption:
		return errors.New("the database address is not a valid PostgreSQL URL")
	case strings.HasPrefix(complaint, "environment variable"):
		return fmt.Errorf("the %s: unset it, and give its option in the database address", complaint)
	}
	return fmt.Errorf("the database address is not valid: %s", complaint)
}

// hostsAsOptions rewrites postgres://a:5432,b:5433/name, which the driver cannot read.
func hostsAsOptions(text string) string {
	scheme, rest, _ := strings.Cut(text, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return text
	}
	end := strings.IndexAny(rest+"/", "/?")
	start := strings.LastIndex(rest[:end], "@") + 1
	if !strings.Contains(rest[start:end], ",") {
		return text
	}
	parsed, err := url.Parse(scheme + "://" + rest[:start] + rest[end:])
	if err != nil {
		return text
	}
	var hosts, ports []string
	for part := range strings.SplitSeq(rest[start:end], ",") {
		host, err := url.Parse("//" + part)
		if err != nil {
			return text
		}
		hosts = append(hosts, host.Hostname())
		ports = append(ports, host.Port())
	}
	if strings.Join(ports, "") == "" {
		return text
	}
	ports[0] = cmp.Or(ports[0], "5432") // The driver fills in only the later ones.
	options := parsed.Query()
	options.Set("host", strings.Join(hosts, ","))
	options.Set("port", strings.Join(ports, ","))
	parsed.RawQuery = options.Encode()
	parsed.Path = cmp.Or(parsed.Path, "/")
	return parsed.String()
}

// servers lists the address's hosts in their order.
func (a Address) servers() []pq.ConfigMultihost {
	first := pq.ConfigMultihost{Host: a.Host, Hostaddr: a.Hostaddr, Port: a.Port}
	return append([]pq.ConfigMultihost{first}, a.Multi...)
}

// Keywords gives the address in the keywords that libpq and the driver share.
// It leaves out Runtime and SSLInline, which are the driver's own.
func (a Address) Keywords() Keywords {
	var hosts, addresses, ports []string
	for _, server := range a.servers() {
		address, _ := server.Hostaddr.MarshalText() // Never fails, and is empty for none.
		hosts = append(hosts, server.Host)
		addresses = append(addresses, string(address))
		ports = append(ports, strconv.Itoa(int(server.Port)))
	}
	keywords := Keywords{
		"host":                     strings.Join(hosts, ","),
		"port":                     strings.Join(ports, ","),
		"dbname":                   a.Database,
		"user":                     a.User,
		"password":                 a.Password,
		"passfile":                 a.Passfile,
		"options":                  a.Options,
		"application_name":         a.ApplicationName,
		"connect_timeout":          strconv.Itoa(int(a.ConnectTimeout.Seconds())),
		"target_session_attrs":     string(a.TargetSessionAttrs),
		"sslmode":                  string(cmp.Or(a.SSLMode, pq.SSLModeRequire)),
		"sslnegotiation":           string(a.SSLNegotiation),
		"sslcert":                  a.SSLCert,
		"sslkey":                   a.SSLKey,
		"sslrootcert":              a.SSLRootCert,
		"ssl_min_protocol_version": string(a.SSLMinProtocolVersion),
		"ssl_max_protocol_version": string(a.SSLMaxProtocolVersion),
	}
	if a.Hostaddr.IsValid() {
		keywords["hostaddr"] = strings.Join(addresses, ",")
	}
	if !a.SSLSNI {
		keywords["sslsni"] = "0"
	}
	return keywords
}

// DSN is the address for a part of the driver that takes only text.
func (a Address) DSN() string {
	keywords := a.Keywords()
	maps.Copy(keywords, a.Runtime)
	if a.SSLInline {
		keywords["sslinline"] = "true"
	}
	return keywords.String()
}

// Keywords are the options of a connection string. An empty one is not set.
type Keywords map[string]string

var keywordEscaper = strings.NewReplacer(`\`, `\\`, `'`, `\'`)

// String is the connection string.
func (k Keywords) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(k)) {
		if k[name] != "" {
			pairs = append(pairs, name+"='"+keywordEscaper.Replace(k[name])+"'")
		}
	}
	return strings.Join(pairs, " ")
}

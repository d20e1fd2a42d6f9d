package backup

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/lib/pq"

	"assettracker/internal/platform/database"
	"assettracker/internal/platform/localpg"
)

// serverMajor is SQL for PostgreSQL's major version.
const serverMajor = "current_setting('server_version_num')::int / 10000"

// program is one of PostgreSQL's own, and the database to run it on.
type program struct {
	name, path string
	address    database.Address
	major      int

	Stdin  io.Reader
	Stdout io.Writer
	args   []string
}

// tool finds a program that suits the server's major version.
func tool(ctx context.Context, name string, major int, url string, args ...string) (*program, error) {
	address, err := database.ParseURL(url)
	if err != nil {
		return nil, err
	}
	if address, err = address.Narrow(ctx); err != nil {
		return nil, err
	}
	path, err := localpg.Client(ctx, name, major)
	if err != nil {
		return nil, err
	}
	return &program{name: name, path: path, address: address, major: major, args: args}, nil
}

func (p *program) run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "assettracker-certificates-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	keywords := p.keywords()
	if err := provideCertificates(p.address, keywords, dir); err != nil {
		return fmt.Errorf("%s: %w", p.name, err)
	}
	cmd := exec.CommandContext(ctx, p.path, append(p.args, "--no-password", "--dbname="+keywords.String())...)
	// The keywords hold all that the driver took from these variables.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PG") })
	if p.address.Password != "" {
		// Other users of the machine can see the arguments, but not the environment.
		cmd.Env = append(cmd.Env, "PGPASSWORD="+p.address.Password)
	}
	var complaints strings.Builder
	cmd.Stdin, cmd.Stdout, cmd.Stderr = p.Stdin, p.Stdout, &complaints
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w: %s", p.name, err, strings.TrimSpace(complaints.String()))
	}
	return nil
}

var optionEscaper = strings.NewReplacer(`\`, `\\`, " ", `\ `)

// keywords has libpq connect as the driver does, where their defaults differ.
func (p *program) keywords() database.Keywords {
	keywords := p.address.Keywords()
	delete(keywords, "password")
	keywords["gssencmode"] = "disable"
	if p.major < 17 || p.address.SSLNegotiation != pq.SSLNegotiationDirect {
		delete(keywords, "sslnegotiation") // An older libpq does not know it.
	}
	// The driver takes the server's settings, such as search_path, as options of their own.
	for _, name := range slices.Sorted(maps.Keys(p.address.Runtime)) {
		keywords["options"] += " -c " + optionEscaper.Replace(name+"="+p.address.Runtime[name])
	}
	return keywords
}

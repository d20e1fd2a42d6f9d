package cli

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// The server itself gives its database two seconds.
const readyPatience = 4 * time.Second

type readyCommand struct {
	Host string `env:"HOST" default:"127.0.0.1" help:"Address that the server listens on."`
	Port int    `env:"PORT" default:"8080" help:"Port that the server listens on."`
}

func (c *readyCommand) Run(ctx context.Context, t Terminal) error {
	ctx, cancel := context.WithTimeout(ctx, readyPatience)
	defer cancel()
	// Go dials this machine for an address such as 0.0.0.0.
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+net.JoinHostPort(c.Host, strconv.Itoa(c.Port))+"/readyz", nil)
	if err != nil {
		return err
	}
	// The default transport would go through HTTP_PROXY.
	direct := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := direct.Do(request)
	if err != nil {
		return fmt.Errorf("the server does not answer: %w", err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		reason, _ := io.ReadAll(io.LimitReader(response.Body, 200)) // The status is enough.
		return fmt.Errorf("the server is not ready: %s", strings.TrimSpace(string(reason)))
	}
	t.Printf("The server is ready.\n")
	return nil
}

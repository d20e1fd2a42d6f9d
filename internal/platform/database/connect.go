package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"github.com/lib/pq"
)

const (
	// connectTimeout applies unless the address has a connect_timeout.
	connectTimeout = 10 * time.Second
	// cancelGrace is how long PostgreSQL has to confirm a cancelled statement.
	cancelGrace = 2 * time.Second
)

// connector makes the pool's connections.
type connector struct {
	address    Address
	options    Options
	statements *atomic.Int64
}

func (connector) Driver() driver.Driver { return &pq.Driver{} }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	dialer := &dialer{tcp: c.address.tcp}
	base, err := connect(ctx, c.address.Config, dialer)
	if err != nil {
		return nil, unreachableError{err}
	}
	dialer.connected = true
	wrapped := &conn{pqConn: base.(pqConn), dialer: dialer, statements: c.statements, options: c.options}
	if c.options.PreparedStatements > 0 {
		// Fails only for a size below 1.
		wrapped.cache, _ = simplelru.NewLRU(c.options.PreparedStatements, func(_ string, evicted pqStmt) { _ = evicted.Close() })
	}
	if err := wrapped.configureSession(ctx); err != nil {
		_ = wrapped.Close()
		return nil, unreachableError{err}
	}
	return timedConn{wrapped}, nil
}

func connect(ctx context.Context, config pq.Config, dialer *dialer) (driver.Conn, error) {
	// Given prefer-standby, lib/pq tries for ever while no host answers.
	if config.TargetSessionAttrs == pq.TargetSessionAttrsPreferStandby {
		config.TargetSessionAttrs = pq.TargetSessionAttrsStandby
		if standby, err := connect(ctx, config, dialer); err == nil {
			return standby, nil
		}
		config.TargetSessionAttrs = pq.TargetSessionAttrsAny
	}
	opener, err := pq.NewConnectorConfig(config)
	if err != nil {
		return nil, err
	}
	opener.Dialer(dialer)
	return opener.Connect(ctx)
}

// Narrow leaves, of several hosts, the first that the driver can use. The
// driver passes over a host after any failure, where libpq stops after most.
func (a Address) Narrow(ctx context.Context) (Address, error) {
	if len(a.Multi) == 0 {
		return a, nil
	}
	var failures error
	for _, server := range a.servers() {
		one := a
		one.Host, one.Hostaddr, one.Port, one.Multi = server.Host, server.Hostaddr, server.Port, nil
		trial, err := connect(ctx, one.Config, &dialer{tcp: a.tcp})
		if err == nil {
			return one, trial.Close()
		}
		failures = errors.Join(failures, err)
	}
	return a, fmt.Errorf("connect to PostgreSQL: %w", failures)
}

// unreachableError is any failure to connect, be it the network or a refused password.
type unreachableError struct{ error }

func (e unreachableError) Unwrap() error { return e.error }

// dialer serves one connection. When a context ends, lib/pq dials again to ask
// for the statement to be cancelled, and waits on the first socket for as long
// as that takes: for ever, if the database has fallen silent. So the second dial
// gives that socket a deadline. The connection is then not reused.
type dialer struct {
	tcp       tcpOptions
	socket    net.Conn
	connected bool
	cancelled atomic.Bool
}

// IsValid also retires a connection whose prepared statement was cancelled,
// which lib/pq would keep, deadline and all.
func (c *conn) IsValid() bool { return !c.dialer.cancelled.Load() && c.pqConn.IsValid() }

// Close does not mind a goodbye that a dead connection cannot take, which would
// turn a clean stop into a failed one.
func (c *conn) Close() error {
	_ = c.pqConn.Close()
	return nil
}

func (d *dialer) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	if d.connected {
		d.cancelled.Store(true)
		_ = d.socket.SetDeadline(time.Now().Add(cancelGrace)) // Fails only if it is closed already.
	}
	socket, err := d.tcp.dialer().DialContext(ctx, network, address)
	switch {
	case err != nil:
		return nil, err
	case d.connected:
		_ = socket.SetDeadline(time.Now().Add(cancelGrace))
	default:
		d.socket = socket
	}
	return socket, nil
}

func (d *dialer) Dial(network, address string) (net.Conn, error) {
	return d.DialTimeout(network, address, connectTimeout)
}

func (d *dialer) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return d.DialContext(ctx, network, address)
}

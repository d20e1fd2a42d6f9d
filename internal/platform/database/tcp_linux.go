package database

import (
	"errors"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func (o tcpOptions) setUserTimeout(network, _ string, socket syscall.RawConn) error {
	if o.userTimeout == 0 || !strings.HasPrefix(network, "tcp") {
		return nil
	}
	var failure error
	err := socket.Control(func(fd uintptr) {
		failure = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(o.userTimeout.Milliseconds()))
	})
	return errors.Join(err, failure)
}

//go:build !linux

package database

import "syscall"

// Only Linux has the option, and elsewhere libpq ignores it too.
func (tcpOptions) setUserTimeout(string, string, syscall.RawConn) error { return nil }

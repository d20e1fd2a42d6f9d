// Package blob keeps files under keys, on a local disk or in S3-compatible
// storage. Both behave alike: content is streamed, and a key shows either all
// of an upload or none of it.
//
// A key is a path such as "org_1/3f9a.pdf", of at most 512 bytes. Its segments
// are up to 255 ASCII letters, digits, "-", "_" and ".", and do not start with
// a dot. Since a disk must hold them, do not use one key as the folder of
// another, or two that differ only in case.
package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"time"
)

// The errors that callers can act on.
var (
	ErrNotFound = errors.New("blob not found")
	ErrBadKey   = errors.New("invalid blob key")
	// ErrDenied means that the credentials are good but may not list the store.
	// S3 then does not say whether a blob is missing or forbidden.
	ErrDenied = errors.New("access denied, and the access key may not list the bucket")
)

// Info describes a stored blob.
type Info struct {
	Key      string
	Size     int64
	Modified time.Time
}

// Store holds blobs. It may be used concurrently, and by several processes.
type Store interface {
	// Put reads r to its end, in bounded memory, and returns its size once it
	// is durable under key, replacing what was there. If r fails or ctx ends,
	// nothing is kept and the error wraps the cause. Only a storage fault in
	// the very last step can return an error and yet keep the whole blob.
	Put(ctx context.Context, key string, r io.Reader) (int64, error)
	// Open streams a blob, or returns ErrNotFound or ErrDenied. The caller closes it.
	Open(ctx context.Context, key string) (io.ReadCloser, Info, error)
	// Delete removes a blob. A missing one is no error.
	Delete(ctx context.Context, key string) error
	// List yields the blobs whose keys start with prefix, in no set order.
	// They may be deleted along the way. An error ends the sequence.
	List(ctx context.Context, prefix string) iter.Seq2[Info, error]
	// DiscardUnfinished frees what was left by uploads that a crash cut short
	// before the given time. Choose one older than any upload still running.
	// It returns ErrDenied if it may not look for them.
	DiscardUnfinished(ctx context.Context, before time.Time) error
}

const maxKeyLength = 512

var keyPattern = regexp.MustCompile(`^[\w-][\w.-]{0,254}(/[\w-][\w.-]{0,254})*$`)

func checkKey(key string) error {
	if len(key) > maxKeyLength || !keyPattern.MatchString(key) {
		return fmt.Errorf("%w: %.80q", ErrBadKey, key)
	}
	return nil
}

// contextReader stops reading once its context ends.
type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

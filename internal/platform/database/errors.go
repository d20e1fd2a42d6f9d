package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"net"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/gid"
)

// IsDuplicate reports whether err is a violation of the named unique constraint.
func IsDuplicate(err error, constraint string) bool {
	failure := pq.As(err, pqerror.UniqueViolation)
	return failure != nil && failure.Constraint == constraint
}

// InUse explains a delete that a foreign key refused, and passes on any other error.
func InUse(err error, kind gid.Kind) error {
	failure := pq.As(err, pqerror.ForeignKeyViolation)
	if failure == nil {
		return err
	}
	return apperr.New(apperr.Conflict, "This %s cannot be deleted: it is still used by %s.", kind.Noun(), gid.Kind(failure.Table).Noun())
}

// IsLockTimeout reports whether err ended a wait for a lock.
func IsLockTimeout(err error) bool { return pq.As(err, pqerror.LockNotAvailable) != nil }

// Explain gives the caller's view of a failure that is nobody's bug: a lost race,
// a time limit, or a database that is unreachable or unfit. For anything else it is nil.
func Explain(err error) *apperr.Error {
	failure := pq.As(err)
	_, network := errors.AsType[*net.OpError](err)
	_, unreachable := errors.AsType[unreachableError](err)
	switch {
	case pq.As(err, pqerror.UniqueViolation, pqerror.ForeignKeyViolation, pqerror.TRDeadlockDetected, pqerror.TRSerializationFailure) != nil:
		return apperr.New(apperr.Conflict, "Another request changed the same records at the same time. Nothing was written; try again.")
	case IsLockTimeout(err):
		return apperr.New(apperr.Unavailable, "Other work kept these records locked for too long (TRACKER_LOCK_TIMEOUT, or TRACKER_HEAVY_LOCK_TIMEOUT for a heavy job). "+
			"The change was not made; try again shortly.")
	case errors.Is(err, ErrReadOnly), pq.As(err, pqerror.ReadOnlySQLTransaction) != nil:
		return apperr.New(apperr.Unavailable, "The database is read-only just now, as a standby is. The change was not made; try again shortly.")
	case pq.As(err, pqerror.UntranslatableCharacter) != nil:
		return apperr.New(apperr.BadInput, "The text has a character that this server's database cannot store, because its encoding is not UTF8.")
	case pq.As(err, pqerror.QueryCanceled) != nil, errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return apperr.New(apperr.Unavailable, "The request was stopped before it finished: it passed the time limit or was cancelled.")
	case network, unreachable, errors.Is(err, driver.ErrBadConn), errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF),
		failure != nil && unavailableClasses[string(failure.Code.Class())]:
		return apperr.New(apperr.Unavailable, "The service is unavailable just now. Try again shortly.")
	}
	return nil
}

// The SQLSTATE classes for a broken connection, exhausted resources and a shutdown.
var unavailableClasses = map[string]bool{"08": true, "53": true, "57": true}

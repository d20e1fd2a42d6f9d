// Package limit keeps one request, user or tenant from taking the whole server.
//
// What depends only on a document is worked out once and kept with it. A
// request for a known document pays for a hash, a few multiplications and a timer.
package limit

import (
	"errors"
	"net/netip"
	"runtime"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/quota"
)

// Settings are the operator's limits. docs/limits.md explains each.
type Settings struct {
	MaxBodyMB     int64 `env:"TRACKER_MAX_BODY_MB" name:"max-body-mb" default:"40" help:"Largest JSON request."`
	MaxUploadMB   int64 `env:"TRACKER_MAX_UPLOAD_MB" name:"max-upload-mb" default:"64" help:"Largest multipart request."`
	MaxResponseMB int64 `env:"TRACKER_MAX_RESPONSE_MB" name:"max-response-mb" default:"64" help:"Largest GraphQL response."`
	MaxValues     int   `env:"TRACKER_MAX_VALUES" default:"1000000" help:"Most values in a request's variables, or a third as many written in its document."`

	MaxTokens  int `env:"TRACKER_MAX_TOKENS" default:"15000" help:"Most tokens in a document, outside its arguments."`
	MaxFields  int `env:"TRACKER_MAX_FIELDS" default:"10000" help:"Most fields in a document, with its fragments written out."`
	MaxDepth   int `env:"TRACKER_MAX_DEPTH" default:"20" help:"Deepest nesting of fields, fragments or input values."`
	MaxAliases int `env:"TRACKER_MAX_ALIASES" default:"200" help:"Most aliases in an operation."`
	MaxCost    int `env:"TRACKER_MAX_COST" default:"2000000" help:"Highest cost of an operation, which is weighted by its page sizes."`

	RequestTimeout   time.Duration `env:"TRACKER_REQUEST_TIMEOUT" default:"60s" help:"Time for an ordinary request, and for a caller who stops sending or reading."`
	StatementTimeout time.Duration `env:"TRACKER_STATEMENT_TIMEOUT" default:"30s" help:"Time for one statement of an ordinary request."`
	HeavyTimeout     time.Duration `env:"TRACKER_HEAVY_TIMEOUT" default:"30m" help:"Time for an import, export, report or batch."`
	LockTimeout      time.Duration `env:"TRACKER_LOCK_TIMEOUT" default:"5s" help:"How long an ordinary request or a background job waits for a lock."`
	HeavyLockTimeout time.Duration `env:"TRACKER_HEAVY_LOCK_TIMEOUT" default:"2m" help:"The same for an import or batch."`

	UserRate           int           `env:"TRACKER_USER_RATE" default:"3000" help:"Requests a minute by one user. 0 is no limit."`
	AddressRate        int           `env:"TRACKER_ADDRESS_RATE" default:"1200" help:"Requests a minute without a valid token from one address. 0 is no limit."`
	MaxSubscriptions   int           `env:"TRACKER_MAX_SUBSCRIPTIONS" default:"100" help:"Open subscriptions of one user. 0 is no limit."`
	MaxSockets         int           `env:"TRACKER_MAX_SOCKETS" default:"100" help:"Open WebSockets of one user. 0 is no limit."`
	LargeQueries       int           `env:"TRACKER_LARGE_QUERIES" default:"8" help:"Operations of one organization that cost over 10,000 and run at once. 0 is no limit."`
	HeavyJobsPerTenant int           `env:"TRACKER_HEAVY_JOBS_PER_TENANT" default:"4" help:"Imports, exports, reports and batches of one organization at once. 0 is no limit."`
	HeavyJobs          int           `env:"TRACKER_HEAVY_JOBS" default:"10" help:"The same of all organizations. 0 is no limit."`
	HeavyWait          time.Duration `env:"TRACKER_HEAVY_WAIT" default:"5s" help:"How long a heavy job waits for its turn."`
}

// Unmetered lifts the limits on request rates and concurrent jobs.
func (s Settings) Unmetered() Settings {
	s.UserRate, s.AddressRate, s.LargeQueries, s.HeavyJobsPerTenant, s.HeavyJobs = 0, 0, 0, 0, 0
	return s
}

// Limits holds what one server has counted.
type Limits struct {
	Settings
	schema        *ast.Schema
	documents     *cache
	users         *quota.Rate[int64]
	addresses     *quota.Rate[netip.Prefix]
	large, heavy  *quota.Slots
	subscriptions *quota.Slots
	sockets       *quota.Slots
	// readers has a place for each long document that is being parsed.
	readers chan struct{}
}

// New refuses settings under which nothing could run.
func New(schema *ast.Schema, s Settings) (*Limits, error) {
	if min(s.MaxBodyMB, s.MaxUploadMB, s.MaxResponseMB) < 1 || min(s.MaxValues, s.MaxTokens, s.MaxFields, s.MaxDepth, s.MaxAliases, s.MaxCost) < 1 ||
		min(s.RequestTimeout, s.StatementTimeout, s.HeavyTimeout, s.LockTimeout, s.HeavyLockTimeout) <= 0 {
		return nil, errors.New("every limit on a request's size, shape or time must be above 0")
	}
	if min(s.UserRate, s.AddressRate, s.MaxSubscriptions, s.MaxSockets, s.LargeQueries, s.HeavyJobsPerTenant, s.HeavyJobs) < 0 {
		return nil, errors.New("a limit on rates, subscriptions, sockets or heavy jobs must be 0 or more")
	}
	return &Limits{
		Settings:      s,
		schema:        schema,
		documents:     newCache(),
		users:         quota.NewRate[int64](s.UserRate),
		addresses:     quota.NewRate[netip.Prefix](s.AddressRate),
		readers:       make(chan struct{}, runtime.GOMAXPROCS(0)),
		large:         quota.NewSlots(s.LargeQueries, 0),
		heavy:         quota.NewSlots(s.HeavyJobsPerTenant, s.HeavyJobs),
		subscriptions: quota.NewSlots(s.MaxSubscriptions, 0),
		sockets:       quota.NewSlots(s.MaxSockets, 0),
	}, nil
}

func tooLarge(format string, args ...any) error { return apperr.New(apperr.TooLarge, format, args...) }

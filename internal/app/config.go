package app

import "github.com/alecthomas/kong"

// Config is every setting, as a flag and as a variable of the environment.
type Config struct {
	Host      string `env:"HOST" default:"127.0.0.1" help:"Address to listen on."`
	Port      int    `env:"PORT" default:"8080" help:"Port to listen on."`
	PublicURL string `env:"TRACKER_PUBLIC_URL" name:"public-url" help:"Where users reach this server, for the links that it makes."`

	DatabaseURL        string `env:"DATABASE_URL" name:"database-url" help:"PostgreSQL 15 or later. Unset: a private one in the data directory."`
	DirectDatabaseURL  string `env:"TRACKER_DIRECT_DATABASE_URL" name:"direct-database-url" help:"The same database past any pooler, for migrations and LISTEN."`
	ReplicaDatabaseURL string `env:"TRACKER_REPLICA_DATABASE_URL" name:"replica-database-url" help:"A streaming replica, for reports and exports."`
	MaxConnections     int    `env:"TRACKER_MAX_CONNECTIONS" default:"20" help:"Most connections to the database."`
	PreparedStatements int    `env:"TRACKER_PREPARED_STATEMENTS" default:"200" help:"Statements that each connection keeps prepared. Use 0 behind a pooler in transaction mode."`

	DataDir        string   `env:"TRACKER_DATA_DIR" help:"Holds the private database, documents and the generated secret."`
	Secret         string   `env:"TRACKER_SECRET" help:"Root of all keys. Unset: generated and kept in the data directory."`
	EarlierSecrets []string `env:"TRACKER_EARLIER_SECRETS" help:"Former secrets, which still verify and decrypt."`

	AllowSignUp bool   `env:"TRACKER_ALLOW_SIGNUP" name:"allow-signup" help:"Let anyone create an organization."`
	RateLimit   string `env:"TRACKER_RATE_LIMIT" default:"on" enum:"on,off" help:"off lifts the limits on request rates and concurrent jobs."`
	FastPath    bool   `env:"TRACKER_FAST_PATH" default:"true" negatable:"" help:"Write assets and row errors by the fast path."`

	HTTPConfig      `embed:""`
	DocumentConfig  `embed:""`
	MailConfig      `embed:""`
	JobConfig       `embed:""`
	RetentionConfig `embed:""`
	DrainConfig     `embed:""`
	TelemetryConfig `embed:""`

	LogLevel  string `env:"TRACKER_LOG_LEVEL" default:"info" enum:"debug,info,warn,error" help:"Least level to log."`
	LogFormat string `env:"TRACKER_LOG_FORMAT" default:"auto" enum:"auto,text,json" help:"auto is text on a terminal, and JSON elsewhere."`

	// CheapPasswordHashes is for tests, and no flag sets it.
	CheapPasswordHashes bool `kong:"-"`
}

// Defaults gives each setting's default, whatever the environment says.
func Defaults() (cfg Config, err error) {
	parser, err := kong.New(&cfg)
	if err != nil {
		return cfg, err
	}
	for _, flag := range parser.Model.Flags {
		flag.Tag.Envs = nil
	}
	_, err = parser.Parse(nil)
	return cfg, err
}

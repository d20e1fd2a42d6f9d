// Package notification tells people what happened, in their inbox and by email.
//
// Publishing writes inbox rows and queues mail in the caller's transaction, so
// a change that rolls back tells nobody.
package notification

import (
	"time"

	"assettracker/internal/platform/database"
	"assettracker/internal/platform/jobs"
	"assettracker/internal/platform/live"
	"assettracker/internal/platform/mail"
	"assettracker/internal/platform/signing"
)

// Options are the operator's choices.
type Options struct {
	// Server carries the mail of organizations that name none. It may be nil.
	Server *mail.Settings
	// From is the sender on Server.
	From mail.Address
	// Greeting is the host name that every mail server is greeted with. It may be empty.
	Greeting string
	// AllowPrivateHosts lets an organization name a private or local mail host.
	AllowPrivateHosts bool
	// AppURL begins the mailed links to records, and AccountURL those that set a
	// password. Neither has a final slash, and either may be empty.
	AppURL, AccountURL string
}

// Service is the notification module.
type Service struct {
	db       *database.DB
	keyring  *signing.Keyring
	opts     Options
	send     jobs.Job[turn]
	arrivals *live.Topic[arrival]
}

// New makes the service, and adds its jobs to the queue.
func New(db *database.DB, keyring *signing.Keyring, queue *jobs.Queue, hub *live.Hub, opts Options) *Service {
	s := &Service{db: db, keyring: keyring, opts: opts, arrivals: live.NewTopic[arrival](hub, "notification")}
	s.send = jobs.Define(queue, "email.send", s.deliver)
	queue.EveryOrganization("email.tidy", 6*time.Hour, s.tidyDeliveries)
	return s
}

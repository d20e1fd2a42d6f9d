package notification

import (
	"slices"

	"assettracker/ent/notification"
	"assettracker/ent/notificationtemplate"
	"assettracker/internal/platform/check"
)

// Channel is a way to reach someone.
type Channel = notificationtemplate.Channel

const (
	inApp   = notificationtemplate.ChannelInApp
	byEmail = notificationtemplate.ChannelEmail
)

var channels = []Channel{inApp, byEmail}

// MergeField is a value that a template may name in {{ braces }}.
type MergeField struct {
	Name, Description string
	// Example is what a preview shows.
	Example string
}

// Event is something that people are told about.
type Event struct {
	Key, Description string
	Severity         notification.Severity
	// English and Arabic are used until the organization writes its own.
	English, Arabic Wording

	fields []MergeField
	// page is where a frontend shows the records that the event is about.
	page string
}

// Wording is the source of a subject and a body.
type Wording struct{ Subject, Body string }

var commonFields = []MergeField{
	{"user.fullName", "The recipient's name.", "Dock Lead"},
	{"user.email", "The recipient's email address.", "dock.lead@example.com"},
	{"user.code", "The recipient's id.", "user_7"},
	{"user.userName", "The recipient's user name or, if they have none, their email address.", "dock.lead"},
	{"link", "The record's page: a path in the inbox, a full address in email.", "/transfers/transfer_42"},
}

// MergeFields lists the event's own fields, then those that every event has.
func (e *Event) MergeFields() []MergeField { return slices.Concat(e.fields, commonFields) }

var catalogue []*Event

func declare(e Event) *Event {
	catalogue = append(catalogue, &e)
	return &e
}

// Events lists every event.
func Events() []*Event { return slices.Clone(catalogue) }

// EventOf is the event with a key, or nil.
func EventOf(key string) *Event {
	if i := slices.IndexFunc(catalogue, func(e *Event) bool { return e.Key == key }); i >= 0 {
		return catalogue[i]
	}
	return nil
}

func knownEvent(key string) (*Event, error) {
	if event := EventOf(check.Clean(key)); event != nil {
		return event, nil
	}
	return nil, check.Problem("must be the key of one of notificationEvents")
}

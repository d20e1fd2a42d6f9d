package notification

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"assettracker/ent"
	"assettracker/ent/notificationoptout"
	"assettracker/ent/stored"
	"assettracker/internal/identity"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/merge"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/platform/where"
)

const (
	// batchSize keeps an insert well inside PostgreSQL's limit on parameters.
	batchSize = 500
	// shelfLife is how long news is worth mailing.
	shelfLife = 7 * 24 * time.Hour
)

// Publish tells each notice's recipients, in the language that they read and on
// the channels that they want. Inactive users are left out, and so are client
// users, since a notice may be about anyone's assets. The number of statements
// grows only with every 500 recipients.
func (s *Service) Publish(ctx context.Context, tx *database.Tx, notices ...Notice) error {
	letters, err := address(ctx, tx, notices)
	if err != nil || len(letters) == 0 {
		return err
	}
	p := publication{service: s, tx: tx}
	if p.book, err = s.phrasebook(ctx, tx.Client); err != nil {
		return err
	}
	if p.settings, err = s.settings(ctx, tx.Client, where.Always); err != nil {
		return err
	}
	for batch := range slices.Chunk(letters, batchSize) {
		if err := p.post(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

// letter is one notice on its way to one user.
type letter struct {
	Notice
	user int64
}

func address(ctx context.Context, tx *database.Tx, notices []Notice) (letters []letter, err error) {
	holders := map[viewer.Permission][]*ent.User{}
	for _, notice := range notices {
		for _, p := range notice.holders {
			if _, known := holders[p]; known {
				continue
			}
			if holders[p], err = identity.Holders(ctx, tx.Client, p); err != nil {
				return nil, err
			}
		}
		for _, user := range notice.recipients(holders) {
			letters = append(letters, letter{notice, user})
		}
	}
	return letters, nil
}

// publication is what one call of Publish reads once.
type publication struct {
	service  *Service
	tx       *database.Tx
	book     *phrasebook
	settings *EmailSettings
}

func (p publication) post(ctx context.Context, letters []letter) error {
	keys := make([]int64, len(letters))
	for i, l := range letters {
		keys[i] = l.user
	}
	users, err := p.tx.User.ByKeys(ctx, keys)
	if err != nil {
		return err
	}
	optedOut, err := optOuts(ctx, p.tx.Client, where.In(notificationoptout.FieldUserID, keys))
	if err != nil {
		return err
	}
	wants := func(l letter, channel Channel) bool {
		at, to := slot{l.event.Key, channel}, users[l.user]
		return to != nil && to.IsActive && to.ClientID == nil && !p.book.silences(at) && !optedOut[optOut{l.user, at}]
	}

	var entries []*ent.NotificationCreate
	var mails []*ent.EmailDeliveryCreate
	mailOfEntry := map[int]*ent.EmailDeliveryCreate{}
	for _, l := range letters {
		var mail *ent.EmailDeliveryCreate
		if p.settings.HasServer() && wants(l, byEmail) {
			if mail, err = p.mail(ctx, l, users[l.user]); err != nil {
				return err
			}
			mails = append(mails, mail)
		}
		if wants(l, inApp) {
			entry, err := p.entry(ctx, l, users[l.user])
			if err != nil {
				return err
			}
			mailOfEntry[len(entries)] = mail
			entries = append(entries, entry)
		}
	}

	saved, err := p.tx.Notification.CreateBulk(entries...).Save(ctx)
	if err != nil {
		return err
	}
	arrivals := make([]arrival, len(saved))
	for i, entry := range saved {
		arrivals[i] = arrival{User: entry.UserID, Notification: entry.ID}
		if mail := mailOfEntry[i]; mail != nil {
			mail.SetNotificationID(entry.ID)
		}
	}
	if err := p.service.arrivals.Publish(ctx, p.tx, arrivals...); err != nil {
		return err
	}
	return p.service.enqueue(ctx, p.tx, mails...)
}

func (p publication) entry(ctx context.Context, l letter, to *ent.User) (*ent.NotificationCreate, error) {
	values := p.values(ctx, l, to, l.path())
	message, err := p.book.render(l.event, inApp, p.languageOf(to), values)
	if err != nil {
		return nil, err
	}
	merged, err := json.Marshal(values)
	return p.tx.Notification.Create().SetCreatedAt(p.tx.Now).SetUserID(to.ID).SetTemplateKey(l.event.Key).
		SetTitle(message.Subject).SetBody(message.Text).SetSeverity(l.event.Severity).
		SetLink(l.path()).SetRecord(l.record.String()).SetContext(stored.JSON(merged)), err
}

func (p publication) mail(ctx context.Context, l letter, to *ent.User) (*ent.EmailDeliveryCreate, error) {
	values := p.values(ctx, l, to, p.service.opts.AppURL+l.path())
	message, err := p.book.render(l.event, byEmail, p.languageOf(to), values)
	if err != nil {
		return nil, err
	}
	return draft(p.tx, l.event.Key, p.settings.newMessageID(), message, p.tx.Now.Add(shelfLife)).
		SetUserID(to.ID).SetRecipient(to.Email).SetRecipientName(opt.Value(to.FullName)), nil
}

// values are the event's own merge fields, and those that every event has.
func (p publication) values(ctx context.Context, l letter, to *ent.User, link string) merge.Values {
	values := merge.Values{
		"user.fullName": nameIn(p.languageOf(to), to, p.book.organization),
		"user.email":    to.Email,
		"user.code":     to.NodeID().String(),
		"user.userName": cmp.Or(opt.Value(to.UserName), to.Email),
		"link":          link,
	}
	maps.Copy(values, l.fields(viewer.From(ctx).TimeZone))
	return values
}

func (p publication) languageOf(user *ent.User) string {
	return languageOf(user.PreferredLanguage, p.book.organization)
}

func nameIn(language string, user *ent.User, organization *ent.Organization) string {
	if user.FullNameSecondary != nil && language == baseLanguage(organization.SecondaryLanguage) {
		return *user.FullNameSecondary
	}
	return identity.PersonOf(user).Name
}

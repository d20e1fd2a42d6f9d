package notification

import (
	"context"
	"errors"
	"time"

	"assettracker/ent"
	"assettracker/ent/emaildelivery"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/mail"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/where"
)

// turn is the job of trying a mail once. It names the attempts made so far, so
// that of two jobs for the same attempt only one sends.
type turn struct {
	Delivery int64 `json:"delivery"`
	Attempts int   `json:"attempts"`
}

// lease is how long an attempt may go unrecorded before it counts as lost.
const lease = 5 * time.Minute

// backOff doubles from five seconds to an hour.
func backOff(attempts int) time.Duration { return min(5*time.Second<<min(attempts-1, 10), time.Hour) }

// draft is a mail that lacks only its recipient.
func draft(tx *database.Tx, key, messageID string, m Message, expires time.Time) *ent.EmailDeliveryCreate {
	return tx.EmailDelivery.Create().SetTemplateKey(key).SetMessageID(messageID).
		SetSubject(m.Subject).SetBody(m.Text).SetHTML(opt.Value(m.HTML)).SetExpiresAt(expires)
}

func (s *Service) enqueue(ctx context.Context, tx *database.Tx, mails ...*ent.EmailDeliveryCreate) error {
	for _, m := range mails {
		m.SetNextAttemptAt(tx.Now)
	}
	rows, err := tx.EmailDelivery.CreateBulk(mails...).Save(ctx)
	if err != nil {
		return err
	}
	turns := make([]turn, len(rows))
	for i, row := range rows {
		turns[i].Delivery = row.ID
	}
	return s.send.Enqueue(ctx, tx, turns...)
}

// resume makes all waiting mail due now.
func (s *Service) resume(ctx context.Context, tx *database.Tx) error {
	var turns []turn
	err := database.Each(ctx, tx.Client, func(row database.Row) error {
		var t turn
		err := row.Scan(&t.Delivery, &t.Attempts)
		turns = append(turns, t)
		return err
	}, `UPDATE email_deliveries SET next_attempt_at = $2
		WHERE organization_id = $1 AND status = 'queued' RETURNING id, attempts`, tx.Now)
	if err != nil {
		return err
	}
	return s.send.Enqueue(ctx, tx, turns...)
}

// deliver holds no transaction open while it talks to the mail server.
func (s *Service) deliver(ctx context.Context, t turn) error {
	var settings *EmailSettings
	row, err := database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (_ *ent.EmailDelivery, err error) {
		// The lock keeps mail from being held just as the switch goes back on.
		if settings, err = s.settings(ctx, tx.Client, where.Locked); err != nil {
			return nil, err
		}
		return claim(ctx, tx, t, settings)
	})
	if row == nil {
		return err
	}
	_, err = s.record(ctx, row, settings.MaxAttempts, s.transmit(ctx, row, settings))
	return err
}

// claim marks the mail as being sent and gives it, or nil if this job has nothing to send.
func claim(ctx context.Context, tx *database.Tx, t turn, settings *EmailSettings) (*ent.EmailDelivery, error) {
	row, err := tx.EmailDelivery.Lock(ctx, ent.KindEmailDelivery.ID(t.Delivery))
	if apperr.Is(err, apperr.NotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	isDue := row.Status == emaildelivery.StatusQueued && row.Attempts == t.Attempts
	isBegun := row.Status == emaildelivery.StatusSending && row.Attempts == t.Attempts+1
	update := tx.EmailDelivery.UpdateOne(row).ClearNextAttemptAt()
	switch {
	case isBegun && tx.Now.Sub(*row.LastAttemptAt) < lease:
		return nil, errors.New("this attempt is still under way")
	case !isDue && !isBegun:
		return nil, nil
	case tx.Now.After(row.ExpiresAt):
		return nil, update.SetStatus(emaildelivery.StatusFailed).SetErrorMessage(expired).ClearSealedToken().Exec(ctx)
	case !settings.IsEnabled:
		return nil, update.SetStatus(emaildelivery.StatusQueued).Exec(ctx)
	}
	begin(update.Mutation(), tx.Now, t.Attempts+1, settings)
	return update.Save(ctx)
}

const expired = "it expired before it could be sent"

func begin(m *ent.EmailDeliveryMutation, now time.Time, attempt int, settings *EmailSettings) {
	m.SetStatus(emaildelivery.StatusSending)
	m.SetAttempts(attempt)
	m.SetLastAttemptAt(now)
	if settings.RedirectAll {
		m.SetRedirectedTo(*settings.RedirectTo)
	} else {
		m.ClearRedirectedTo()
	}
}

// refusal is a failure on this side that trying again would not mend.
type refusal struct{ error }

func (s *Service) transmit(ctx context.Context, row *ent.EmailDelivery, settings *EmailSettings) error {
	server, err := settings.server()
	if err != nil {
		return refusal{err}
	}
	server.Greeting = s.opts.Greeting
	message := mail.Message{
		ID: row.MessageID, From: settings.sender(), ReplyTo: mail.Address{Email: opt.Value(settings.ReplyTo)},
		To:      mail.Address{Name: row.RecipientName, Email: row.Recipient},
		Subject: row.Subject, Text: row.Body, HTML: row.HTML,
	}
	if row.RedirectedTo != nil {
		message.To, message.Subject = mail.Address{Email: *row.RedirectedTo}, "["+row.Recipient+"] "+row.Subject
	}
	if len(row.SealedToken) > 0 {
		if err := s.unseal(&message, row.SealedToken, settings); err != nil {
			return refusal{err}
		}
	}
	return mail.Send(ctx, server, message)
}

// record writes how an attempt ended, and queues the next if there is to be one.
func (s *Service) record(ctx context.Context, row *ent.EmailDelivery, maxAttempts int, failure error) (*ent.EmailDelivery, error) {
	// An attempt that a shutdown cut short must be recorded too.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	status := outcome(failure, row.Attempts < maxAttempts)
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.EmailDelivery, error) {
		update := tx.EmailDelivery.UpdateOne(row).SetStatus(status)
		if failure == nil {
			update.ClearErrorMessage()
		} else {
			update.SetErrorMessage(failure.Error())
		}
		if status != emaildelivery.StatusQueued {
			return update.ClearSealedToken().Save(ctx)
		}
		next := tx.Now.Add(backOff(row.Attempts))
		if err := s.send.EnqueueAt(ctx, tx, next, turn{row.ID, row.Attempts}); err != nil {
			return nil, err
		}
		return update.SetNextAttemptAt(next).Save(ctx)
	})
}

func outcome(failure error, mayRetry bool) emaildelivery.Status {
	if failure == nil {
		return emaildelivery.StatusSent
	}
	_, refused := errors.AsType[refusal](failure)
	switch kind := mail.KindOf(failure); {
	case refused, kind == mail.Rejected:
		return emaildelivery.StatusRejected
	case kind == mail.Bounced:
		return emaildelivery.StatusBounced
	case mayRetry:
		return emaildelivery.StatusQueued
	default:
		return emaildelivery.StatusFailed
	}
}

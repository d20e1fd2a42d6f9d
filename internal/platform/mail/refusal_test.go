package mail_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/mail"
	"assettracker/internal/platform/mail/mailtest"
)

func TestOnlyARefusalOfTheRecipientIsABounce(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t, mailtest.Options{})
	for _, c := range []struct {
		code int
		text string
		want mail.Kind
	}{
		{504, "5.5.2 <tracker>: Helo command rejected: need fully-qualified hostname", mail.Rejected},
		{504, "5.5.2 Need a full host name", mail.Rejected},
		{550, "Access denied - Invalid HELO name", mail.Rejected},
		{550, "5.1.8 <tracker@example.com>: Domain not found", mail.Rejected},
		{553, "#5.1.7 Bad address", mail.Rejected},
		{550, "5.1.0 <tracker@example.com>: Sender address rejected: User unknown", mail.Rejected},
		{550, "5.1.1 <tracker@example.com>: Sender address rejected: undeliverable address", mail.Rejected},
		{550, "Sender verify failed", mail.Rejected},
		{550, "relay not permitted", mail.Rejected},
		{554, "<manager@example.com>: Relay access denied", mail.Rejected},
		{553, "sorry, that domain isn't in my list of allowed rcpthosts", mail.Rejected},
		{550, "SMTP AUTH is required for message submission", mail.Rejected},
		{554, "Client host [192.0.2.1] blocked", mail.Rejected},
		{550, "5.3.2 Not accepting messages", mail.Rejected},
		{503, "Bad sequence of commands", mail.Rejected},

		{550, "5.1.1 <manager@example.com>: Recipient address rejected: User unknown in relay recipient table", mail.Bounced},
		{550, "<relay.sender@example.com> is unknown; see https://example.com/sender-help", mail.Bounced},
		{550, "No such user here", mail.Bounced},
		{550, "5.5.0 Requested action not taken: mailbox unavailable", mail.Bounced},
		{550, "5.4.1 Recipient address rejected: Access denied", mail.Bounced},
		{504, "5.5.2 <manager@example>: Recipient address rejected: need fully-qualified address", mail.Bounced},
		{552, "5.2.2 Mailbox full", mail.Bounced},
		{556, "5.1.10 Domain does not accept mail", mail.Bounced},
	} {
		server.FailNext(mailtest.Failure{At: mailtest.AtRecipient, Code: c.code, Text: c.text})
		err := mail.Send(t.Context(), server.Settings(), sample())
		require.ErrorContains(t, err, c.text)
		assert.Equal(t, c.want, mail.KindOf(err), c.text)
	}
}

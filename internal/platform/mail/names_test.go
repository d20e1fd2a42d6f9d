package mail_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/internal/platform/mail"
	"assettracker/internal/platform/mail/mailtest"
)

func TestInternationalDomainsReachAServerThatTakesOnlyASCII(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t, mailtest.Options{})
	message := sample()
	message.From.Email, message.To.Email, message.ReplyTo.Email = "tracker@Bücher.example", "Lead@straße.example", "help@مثال.example"
	require.NoError(t, mail.Send(t.Context(), server.Settings(), message))

	got := server.Next(t)
	assert.Equal(t, mailtest.Envelope{From: "tracker@xn--bcher-kva.example", To: []string{"Lead@xn--strae-oqa.example"}}, got.Envelope)
	assert.Equal(t, []string{"tracker@xn--bcher-kva.example", "Lead@xn--strae-oqa.example", "help@xn--mgbh0fb.example"},
		[]string{got.From.Email, got.To.Email, got.ReplyTo.Email})

	message.ReplyTo.Email = "مساعدة@example.com"
	assert.ErrorContains(t, mail.Send(t.Context(), server.Settings(), message), "only ASCII")
}

func TestAMailHostMayHaveAnInternationalName(t *testing.T) {
	t.Parallel()
	settings := mail.Settings{Host: "smtp.bücher.example", Port: 587, Security: mail.StartTLS}
	require.NoError(t, settings.Validate())
	for _, host := range []string{"ｌｏｃａｌｈｏｓｔ", "１２７.０.０.１"} {
		settings.Host = host
		assert.ErrorContains(t, settings.Validate(), "private or local", host)
	}
}

func TestTheGreetingIsAFullNameOrAnAddress(t *testing.T) {
	t.Parallel()
	server := mailtest.Start(t, mailtest.Options{Security: mail.StartTLS})
	settings := server.Settings()
	require.NoError(t, mail.Send(t.Context(), settings, sample()))
	assert.Regexp(t, `^(\[127\.0\.0\.1\]|[a-z0-9-]+(\.[a-z0-9-]+)+)$`, server.Next(t).Greeting)

	settings.Greeting = "assets.example.com"
	require.NoError(t, mail.Send(t.Context(), settings, sample()))
	assert.Equal(t, "assets.example.com", server.Next(t).Greeting)

	for host, want := range map[string]string{
		"Assets.Example.com.": "assets.example.com", "bücher.example": "xn--bcher-kva.example",
		"3f9a1c": "", "localhost": "", "box.localdomain": "", "desk.local": "", "192.0.2.1": "", "a_b.example": "", "a.example\r\nRSET": "", "": "",
	} {
		assert.Equal(t, want, mail.FullName(host), host)
	}
}

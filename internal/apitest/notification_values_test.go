package apitest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/internal/app"
	"assettracker/internal/platform/mail/mailtest"
	"assettracker/internal/testkit"
)

func TestTheRecipientAndTheLinkAreInTheTemplateAndInTheContext(t *testing.T) {
	t.Parallel()
	org, smtp := mailOrg(t)
	named := org.NewUser()
	org.Update("User", named.ID, Vars{"userName": named.ID}).OK()
	for _, channel := range []string{"IN_APP", "EMAIL"} {
		org.Create("NotificationTemplate", Vars{"key": "work-order.assigned", "channel": channel,
			"body": "{{ user.fullName }}|{{ user.email }}|{{ user.code }}|{{ user.userName }}|{{ link }}"})
	}

	for reader, names := range map[*testkit.User][2]string{named: {"Dock Lead", named.ID}, org.User: {"Site Admin", org.Email}} {
		notify(org, noticeOfWork("Oil").To(reader.Row.ID))
		person := names[0] + "|" + reader.Email + "|" + reader.ID + "|" + names[1] + "|"
		assert.Contains(t, smtp.Next(t).Text, person+testkit.AppURL+"/work-orders/work_order_7")
		entry := reader.Must(`{ myNotifications { nodes { body context } } }`).At("myNotifications.nodes.0")
		assert.Equal(t, person+"/work-orders/work_order_7", entry.Str("body"))
		assert.Equal(t, map[string]any{
			"wo.code": "WO-7", "wo.summary": "Oil", "link": "/work-orders/work_order_7",
			"user.fullName": names[0], "user.email": reader.Email, "user.code": reader.ID, "user.userName": names[1],
		}, entry.At("context").Value)
	}
}

func TestMailServersAreGreetedWithThePublicName(t *testing.T) {
	t.Parallel()
	org := testkit.NewServer(t, func(cfg *app.Config) { cfg.PublicURL = "https://assets.example.com:8443" }).NewOrg(t)
	smtp := mailtest.Start(t, mailtest.Options{})
	mailSettings(org.User, mailThrough(smtp)).OK()
	const send = `mutation { sendTestEmail(to: "lead@bücher.example") { status } }`

	org.Must(send).Is(`{"sendTestEmail": {"status": "SENT"}}`)
	got := smtp.Next(t)
	assert.Equal(t, "assets.example.com", got.Greeting)
	assert.Equal(t, []string{"lead@xn--bcher-kva.example"}, got.Envelope.To)

	smtp.FailNext(mailtest.Failure{At: mailtest.AtRecipient, Code: 550, Text: "relay not permitted"})
	org.Must(send).Is(`{"sendTestEmail": {"status": "REJECTED"}}`)
}

package apitest

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent"
	"assettracker/internal/notification"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/testkit"
)

// notify publishes as a workflow would.
func notify(org *testkit.Org, notices ...notification.Notice) {
	org.T.Helper()
	require.NoError(org.T, org.Server.DB.Do(org.Ctx(), func(ctx context.Context, tx *database.Tx) error {
		return org.Server.Notification.Publish(ctx, tx, notices...)
	}))
}

func noticeOfWork(summary string) notification.Notice {
	return notification.WorkOrderAssigned(ent.KindWorkOrder.ID(7), "WO-7", summary)
}

func inboxOf(u *testkit.User, field string) []string {
	u.T.Helper()
	return u.Must(`{ myNotifications { nodes { ` + field + ` } } }`).Strings("myNotifications.nodes.*." + field)
}

func notifyInLanguage(u *testkit.User, language string) {
	u.T.Helper()
	require.NoError(u.T, u.Server.DB.User.UpdateOneID(u.Row.ID).SetPreferredLanguage(language).Exec(u.Ctx()))
}

func TestANotificationSaysWhatHappenedAndToWhat(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	org.Must(`mutation { updateOrganization(input: {timeZone: "Asia/Tokyo"}) { id } }`)
	notify(org, notification.CheckOutOverdue(ent.KindCheckOut.ID(3), "CO-3", "SCN-1", time.Date(2026, 3, 2, 20, 0, 0, 0, time.UTC)).To(org.Row.ID))

	org.Must(`{ unreadNotificationCount emailDeliveries { totalCount }
		myNotifications { nodes { templateKey title body severity link recordId context isRead readAt } } }`).Is(`{
		"unreadNotificationCount": 1, "emailDeliveries": {"totalCount": 0}, "myNotifications": {"nodes": [{
		"templateKey": "checkout.overdue", "title": "SCN-1 is overdue", "severity": "WARNING",
		"body": "Asset SCN-1 was due back at 2026-03-03 05:00 JST. Please return it, or have check-out CO-3 extended.",
		"link": "/check-outs/check_out_3", "recordId": "check_out_3", "isRead": false, "readAt": null,
		"context": {"asset.label": "SCN-1", "checkout.code": "CO-3", "checkout.expectedReturnAt": "2026-03-03 05:00 JST",
		"link": "/check-outs/check_out_3", "user.fullName": "Site Admin", "user.code": "` + org.ID + `",
		"user.email": "` + org.Email + `", "user.userName": "` + org.Email + `"}}]}}`)
}

func TestEveryEventShowsAllItsFieldsInEnglishAndArabic(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	arabic, id := org.NewUser(), ent.KindTransfer.ID(1)
	notifyInLanguage(arabic, "ar-SA")
	// Each argument is the name of the field that it should fill.
	for _, notice := range []notification.Notice{
		notification.AuditAssigned(id, "plan.name", "plan.code", "assignment.code", 250),
		notification.AuditReviewRequired(id, "result.code", "assignment.code", "plan.name", "plan.code", "submitter.name"),
		notification.AuditApproved(id, "result.code"),
		notification.TransferPending(id, "transfer.code", "transfer.reason"),
		notification.TransferApproved(id, "transfer.code", "transfer.reason", "approver.name"),
		notification.TransferRejected(id, "transfer.code", "transfer.reason", "transfer.rejectionReason"),
		notification.TransferCompleted(id, "transfer.code", "transfer.reason"),
		notification.AuditRejected(id, "result.code", "plan.name", "plan.code"),
		notification.TransferRedirected(id, "transfer.code", "transfer.redirectReason"),
		notification.TransferRecalled(id, "transfer.code", "transfer.recallReason"),
		notification.MaintenanceRequestCritical(id, "request.code", "request.summary", "asset.label", "reporter.name"),
		notification.WorkOrderAssigned(id, "wo.code", "wo.summary"),
		notification.CheckOutOverdue(id, "checkout.code", "asset.label", time.Now()),
	} {
		notify(org, notice.To(org.Row.ID, arabic.Row.ID))
	}

	assert.ElementsMatch(t, org.Must(`{ notificationEvents { key } }`).Strings("notificationEvents.*.key"), inboxOf(arabic, "templateKey"))
	for reader, script := range map[*testkit.User]string{org.User: `^\P{Arabic}+$`, arabic: `\p{Arabic}`} {
		for _, n := range reader.Must(`{ myNotifications { nodes { title body context } } }`).List("myNotifications.nodes") {
			assert.Regexp(t, script, n.Str("title"))
			assert.Regexp(t, script, n.Str("body"))
			for field, value := range n.At("context").Value.(map[string]any) {
				if field == "link" || strings.HasPrefix(field, "user.") {
					continue // These are not the event's own.
				}
				assert.Contains(t, n.Str("body"), value)
				if !slices.Contains([]string{"assignment.assetCount", "checkout.expectedReturnAt"}, field) {
					assert.Equal(t, field, value)
				}
			}
		}
	}
}

func TestANoticeReachesEachActiveRecipientOnceAndNobodyElse(t *testing.T) {
	t.Parallel()
	org, stranger := testkit.NewOrg(t), testkit.NewOrg(t)
	approver, named, bystander, gone := org.NewAdmin(), org.NewUser(), org.NewUser(), org.NewAdmin()
	setActive := func(active bool) {
		require.NoError(t, org.Server.DB.User.UpdateOneID(gone.Row.ID).SetIsActive(active).Exec(org.Ctx()))
	}
	setActive(false)
	notify(org, noticeOfWork("Oil").To(named.Row.ID, approver.Row.ID, gone.Row.ID, stranger.Row.ID).
		ToHolders(permission.EmailSettingsManage).Except(org.Row.ID))
	notify(org, noticeOfWork("Paint").ToHolders(permission.EmailSettingsManage))
	setActive(true)

	for user, want := range map[*testkit.User]int{approver: 2, named: 1, org.User: 1, bystander: 0, gone: 0, stranger.User: 0} {
		assert.Len(t, inboxOf(user, "id"), want, user.ID)
	}
}

func TestAnInboxCanBeReadFilteredAndEmptied(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	user := org.NewUser()
	notify(org, noticeOfWork("a").To(user.Row.ID, org.Row.ID), noticeOfWork("b").To(user.Row.ID),
		notification.TransferCompleted(ent.KindTransfer.ID(1), "TRF-1", "").To(user.Row.ID))
	ids := inboxOf(user, "id")
	mark := `mutation($id: ID!, $isRead: Boolean!) { n: markNotificationRead(id: $id, isRead: $isRead) { isRead readAt } }`
	matching := func(filter string) []string {
		return user.Must(`{ myNotifications(filter: ` + filter + `) { nodes { id } } }`).Strings("myNotifications.nodes.*.id")
	}

	read := user.Must(mark, Vars{"id": ids[1], "isRead": true})
	user.Must(mark, Vars{"id": ids[1], "isRead": true}).Is(read.String())
	assert.Equal(t, ids[1:2], matching(`{isRead: true}`))
	assert.Equal(t, ids[2:], matching(`{isRead: false, templateKey: "work-order.assigned"}`))
	assert.Equal(t, ids[:1], matching(`{severity: SUCCESS}`))
	user.Must(mark, Vars{"id": ids[1], "isRead": false}).Is(`{"n": {"isRead": false, "readAt": null}}`)

	user.Delete("Notification", ids[0]).OK()
	user.Must(`mutation { markAllNotificationsRead }`).Is(`{"markAllNotificationsRead": 2}`)
	user.Must(`{ unreadNotificationCount }`).Is(`{"unreadNotificationCount": 0}`)
	user.Must(`mutation { clearNotifications }`).Is(`{"clearNotifications": 2}`)
	assert.Empty(t, inboxOf(user, "id"))
	org.Must(`{ unreadNotificationCount }`).Is(`{"unreadNotificationCount": 1}`)
}

func TestNotEvenAnAdminReachesAnotherUsersInbox(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	user := org.NewUser()
	notify(org, noticeOfWork("Oil").To(user.Row.ID))
	id := Vars{"id": inboxOf(user, "id")[0]}

	org.Do(`query($id: ID!) { notification(id: $id) { id } }`, id).Fails(apperr.NotFound)
	org.Do(`mutation($id: ID!) { markNotificationRead(id: $id) { id } }`, id).Fails(apperr.NotFound)
	org.Do(`mutation($id: ID!) { deleteNotification(id: $id) }`, id).Fails(apperr.NotFound)
	org.Must(`query($id: ID!) { node(id: $id) { id } }`, id).Is(`{"node": null}`)
	user.Must(`query($id: ID!) { node(id: $id) { ... on Notification { isRead } } }`, id).Is(`{"node": {"isRead": false}}`)
}

func TestAUserOptsOutOfOneEventOnOneChannel(t *testing.T) {
	t.Parallel()
	org, _ := mailOrg(t)
	quiet := org.NewUser()
	prefer := func(key, channel string, enabled bool) *testkit.Response {
		return quiet.Do(`mutation($p: NotificationPreferenceInput!) { all: updateMyNotificationPreferences(input: [$p]) { isEnabled } }`,
			Vars{"p": Vars{"templateKey": key, "channel": channel, "isEnabled": enabled}})
	}
	prefer("no.such.event", "EMAIL", false).Fails(apperr.BadInput, "templateKey")
	assert.Len(t, prefer("work-order.assigned", "IN_APP", false).OK().List("all"), 2*len(notification.Events()))
	prefer("transfer.completed", "EMAIL", false).OK()

	notify(org, noticeOfWork("Oil").To(quiet.Row.ID, org.Row.ID), notification.TransferCompleted(ent.KindTransfer.ID(1), "TRF-1", "").To(quiet.Row.ID))
	assert.Equal(t, []string{"transfer.completed"}, inboxOf(quiet, "templateKey"))
	assert.Equal(t, []string{"work-order.assigned"}, inboxOf(org.User, "templateKey"))
	org.Must(`query($to: String) { emailDeliveries(filter: {search: $to}) { nodes { templateKey notificationId } } }`, Vars{"to": quiet.Email}).
		Is(`{"emailDeliveries": {"nodes": [{"templateKey": "work-order.assigned", "notificationId": null}]}}`)

	prefer("work-order.assigned", "IN_APP", true).OK()
	notify(org, noticeOfWork("Paint").To(quiet.Row.ID))
	assert.Len(t, inboxOf(quiet, "id"), 2)
	assert.Equal(t, 1, len(slices.DeleteFunc(quiet.Must(`{ p: myNotificationPreferences { isEnabled } }`).List("p"),
		func(p testkit.JSON) bool { return p.Bool("isEnabled") })))
}

func TestPublishingCostsNoStatementPerRecipient(t *testing.T) {
	t.Parallel()
	server := testkit.NewServer(t)
	org := server.NewOrg(t)
	mailSettings(org.User, Vars{"isEnabled": false, "host": "127.0.0.1", "fromAddress": "assets@example.com"}).OK()
	notify(org, noticeOfWork("first").To(org.Row.ID))
	cost := func(notices int) int64 {
		before := server.DB.Statements()
		notify(org, slices.Repeat([]notification.Notice{noticeOfWork("Oil").ToHolders(permission.EmailSettingsManage)}, notices)...)
		return server.DB.Statements() - before
	}
	// River adds a statement of its own now and then.
	assert.InDelta(t, cost(1), cost(100), 1)
	org.Must(`{ unreadNotificationCount emailDeliveries { totalCount } }`).Is(`{"unreadNotificationCount": 102, "emailDeliveries": {"totalCount": 102}}`)
}

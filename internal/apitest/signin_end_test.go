package apitest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent/signin"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/testkit"
)

func TestRacingRefreshesAllGetTheSameSuccessor(t *testing.T) {
	t.Parallel()
	_, token := accessSignIn(t, testkit.NewOrg(t).User, "Laptop")
	servers := []*testkit.Server{testkit.Shared(), testkit.NewServer(t)}

	responses := testkit.Race(6, func(i int) *testkit.Response {
		return servers[i%2].Client(t, "").Do(accessRefresh, Vars{"token": token})
	})

	successor := responses[0].OK().Str("login.refreshToken")
	for _, response := range responses {
		assert.Equal(t, successor, response.OK().Str("login.refreshToken"))
		accessAs(t, response.OK().Str("login.accessToken")).Must(accessWhoAmI)
	}
	assert.NotEqual(t, successor, accessAs(t, "").Must(accessRefresh, Vars{"token": successor}).Str("login.refreshToken"))
}

func TestASpentRefreshTokenGetsItsSuccessorForAMinuteAndNoLonger(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	laptop, spent := accessSignIn(t, org.User, "Laptop")
	successor := accessAs(t, "").Must(accessRefresh, Vars{"token": spent}).Str("login.refreshToken")

	again, err := org.Server.Identity.Refresh(accessLater(t, 45*time.Second), spent, nil)
	require.NoError(t, err)
	assert.Equal(t, successor, again.RefreshToken)

	_, err = org.Server.Identity.Refresh(accessLater(t, 61*time.Second), spent, nil)
	assert.True(t, apperr.Is(err, apperr.Unauthenticated), "asking again does not make the minute longer")
	accessIsRefused(laptop)
	accessAs(t, "").Do(accessRefresh, Vars{"token": successor}).Fails(apperr.Unauthenticated)
}

func TestEachSignInRecordsWhyItEnded(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	nobody := accessAs(t, "")
	newest := func(u *testkit.User) string {
		return org.Must(`query($id: ID!) { signIns(userId: $id, first: 1) { nodes { id } } }`, Vars{"id": u.ID}).Str("signIns.nodes.0.id")
	}
	for _, c := range []struct {
		want string
		end  func(u *testkit.User, token Vars)
	}{
		{`"LOGGED_OUT", "endedBy": null`, func(_ *testkit.User, token Vars) {
			nobody.Must(`mutation($token: String!) { logout(refreshToken: $token) }`, token)
		}},
		{`"REVOKED", "endedBy": {"name": "Dock Lead"}`, func(u *testkit.User, _ Vars) {
			u.Must(`mutation($id: ID!) { revokeMySignIn(id: $id) }`, Vars{"id": newest(u)})
		}},
		{`"REVOKED", "endedBy": {"name": "Site Admin"}`, func(u *testkit.User, _ Vars) {
			id := Vars{"id": newest(u)}
			org.Must(`mutation($id: ID!) { revokeSignIn(id: $id) }`, id)
			org.Do(`mutation($id: ID!) { revokeSignIn(id: $id) }`, id).Fails(apperr.NotFound)
		}},
		{`"TOKEN_REUSED", "endedBy": null`, func(_ *testkit.User, token Vars) {
			nobody.Must(accessRefresh, Vars{"token": nobody.Must(accessRefresh, token).Str("login.refreshToken")})
			nobody.Do(accessRefresh, token).Fails(apperr.Unauthenticated)
		}},
		{`"PASSWORD_CHANGED", "endedBy": null`, func(u *testkit.User, _ Vars) {
			u.Must(`mutation($old: String!) { changePassword(currentPassword: $old, newPassword: "a new password") { expiresAt } }`, Vars{"old": testkit.Password})
		}},
		{`"PASSWORD_RESET", "endedBy": null`, func(u *testkit.User, _ Vars) {
			nobody.Must(accessReset, Vars{"token": org.Must(accessIssue, Vars{"id": u.ID}).Str("issuePasswordReset.token")})
		}},
		{`"USER_DEACTIVATED", "endedBy": {"name": "Site Admin"}`, func(u *testkit.User, _ Vars) {
			org.Must(accessDeactivate, Vars{"id": u.ID})
			org.Must(accessReactivate, Vars{"id": u.ID})
		}},
		{`"EXPIRED", "endedBy": null`, func(u *testkit.User, _ Vars) {
			require.NoError(t, org.Server.DB.SignIn.Update().Where(signin.UserID(u.Row.ID)).SetExpiresAt(time.Now()).Exec(org.Ctx()))
		}},
	} {
		u := org.NewUser()
		laptop, token := accessSignIn(t, u, "Laptop")
		c.end(u, Vars{"token": token})

		accessIsRefused(laptop)
		lists := org.Must(`query($id: ID!) {
			lasting: signIns(userId: $id) { nodes { deviceId } }
			all: signIns(userId: $id, includeEnded: true, last: 2) { nodes { deviceId endReason endedBy { name } } }
			times: signIns(userId: $id, includeEnded: true, last: 2) { nodes { endedAt } } }`, Vars{"id": u.ID})
		assert.NotContains(t, lists.At("lasting").String(), "Laptop")
		lists.At("all.nodes.0").Is(`{"deviceId": "Laptop", "endReason": ` + c.want + `}`)
		assert.False(t, lists.IsNull("times.nodes.0.endedAt"))
	}
	org.Must(`{ mySignIns(includeEnded: true) { nodes { endedAt endReason } } }`).At("mySignIns.nodes").Is(`[{"endedAt": null, "endReason": null}]`)
}

package apitest

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent/loginaudit"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/testkit"
)

func TestLoginIgnoresTheCaseOfTheEmailAndRecordsItself(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	login := accessAs(t, "").Must(`mutation($email: String!, $password: String!) {
		login(email: $email, password: $password, deviceId: "Scanner 2") { user { role lastLoginIp permissions } } }`,
		Vars{"email": " " + strings.ToUpper(org.Email), "password": testkit.Password})

	assert.Equal(t, "127.0.0.1", login.Str("login.user.lastLoginIp"))
	assert.Contains(t, login.Strings("login.user.permissions"), "user.create")
	org.Must(`{ loginAudits { nodes { result deviceId ipAddress userAgent user { name } } } }`).At("loginAudits.nodes").Is(`[
		{"result": "SUCCESS", "deviceId": "Scanner 2", "ipAddress": "127.0.0.1", "userAgent": "Go-http-client/1.1", "user": {"name": "Site Admin"}}]`)
}

func TestEveryFailedLoginReadsTheSameAndOnlyTheLogSaysWhy(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	inactive, locked, invited, unknown := org.NewUser(), org.NewUser(), testkit.Email(), testkit.Email()
	org.Must(accessDeactivate, Vars{"id": inactive.ID})
	org.Must(accessInvite, Vars{"input": Vars{"email": invited, "role": "USER"}})
	for range 10 {
		accessTryLogin(t, locked.Email, "wrong password")
	}

	for _, attempt := range []struct{ email, password, reason string }{
		{org.Email, "wrong password", "invalid_password"},
		{invited, "", "invalid_password"},
		{inactive.Email, testkit.Password, "disabled"},
		{locked.Email, testkit.Password, "locked_out"},
		{unknown, testkit.Password, "unknown_email"},
		{"no address", testkit.Password, "unknown_email"},
	} {
		refusal := accessTryLogin(t, attempt.email, attempt.password).Fails(apperr.Unauthenticated)
		assert.Equal(t, "Invalid email or password.", refusal.Message)
		assert.Contains(t, testkit.Logs(refusal.Extensions.RequestID), attempt.reason)
	}

	assert.Equal(t, []string{"LOCKED_OUT", "DISABLED", "INVALID_PASSWORD", "INVALID_PASSWORD"},
		org.Must(`{ loginAudits(first: 4) { nodes { result } } }`).Strings("loginAudits.nodes.*.result"))
	assert.Equal(t, 14, org.Must(`{ loginAudits { totalCount } }`).Int("loginAudits.totalCount"))
	assert.Equal(t, 1, org.Must(`query($id: ID) { loginAudits(filter: {userId: $id, results: [LOCKED_OUT]}) { totalCount } }`, Vars{"id": locked.ID}).Int("loginAudits.totalCount"))
	stray, err := org.Server.DB.LoginAudit.Query().Where(loginaudit.Email(unknown), loginaudit.OrganizationIDIsNil()).Count(viewer.System(t.Context()))
	require.NoError(t, err)
	assert.Equal(t, 1, stray)
}

func TestALockoutEndsByItselfOrByAnAdmin(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	u := org.NewUser()
	guess := func(times int) {
		testkit.Race(times, func(int) *testkit.Response { return accessTryLogin(t, u.Email, "wrong password") })
	}
	for range 2 {
		guess(9)
		accessTryLogin(t, u.Email, testkit.Password).OK()
	}

	guess(10)
	accessTryLogin(t, u.Email, testkit.Password).Fails(apperr.Unauthenticated)
	assert.False(t, u.Must(`{ viewer { lockedUntil } }`).IsNull("viewer.lockedUntil"), "and the sign-in that was open still works")
	org.Must(`mutation($id: ID!) { unlockUser(id: $id) { lockedUntil } }`, Vars{"id": u.ID}).Is(`{"unlockUser": {"lockedUntil": null}}`)
	accessTryLogin(t, u.Email, testkit.Password).OK()

	guess(10)
	_, err := org.Server.Identity.Login(accessLater(t, 14*time.Minute), u.Email, testkit.Password, nil)
	require.Error(t, err)
	_, err = org.Server.Identity.Login(accessLater(t, 16*time.Minute), u.Email, testkit.Password, nil)
	require.NoError(t, err)
}

func TestLoginsAliasedIntoOneRequestCountOneByOne(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	var fields strings.Builder
	for i := range 10 {
		fmt.Fprintf(&fields, `guess%d: login(email: $email, password: "guess %d") { accessToken } `, i, i)
	}
	response := accessAs(t, "").Do(`mutation($email: String!, $password: String!) { `+fields.String()+
		`right: login(email: $email, password: $password) { accessToken } }`, Vars{"email": org.Email, "password": testkit.Password})

	assert.Len(t, response.Errors, 11)
	assert.Equal(t, 11, org.Must(`{ loginAudits { totalCount } }`).Int("loginAudits.totalCount"))
}

func TestTokensThatTheServerDidNotIssueForThisUseAreRefused(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	_, refreshToken := accessSignIn(t, org.User, "Laptop")
	key := org.Server.Keyring.Keys("access")[0]
	resign := func(method jwt.SigningMethod, key any, change func(jwt.MapClaims)) string {
		claims := jwt.MapClaims{}
		_, _, err := jwt.NewParser().ParseUnverified(org.Token, claims)
		require.NoError(t, err)
		change(claims)
		token, err := jwt.NewWithClaims(method, claims).SignedString(key)
		require.NoError(t, err)
		return token
	}
	same := func(jwt.MapClaims) {}
	accessAs(t, resign(jwt.SigningMethodHS256, key, same)).Must(accessWhoAmI)

	for name, token := range map[string]string{
		"expired":           resign(jwt.SigningMethodHS256, key, func(c jwt.MapClaims) { c["exp"] = time.Now().Add(-time.Second).Unix() }),
		"without an expiry": resign(jwt.SigningMethodHS256, key, func(c jwt.MapClaims) { delete(c, "exp") }),
		"another audience":  resign(jwt.SigningMethodHS256, key, func(c jwt.MapClaims) { c["aud"] = "download" }),
		"unsigned":          resign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, same),
		"another algorithm": resign(jwt.SigningMethodHS512, key, same),
		"another key":       resign(jwt.SigningMethodHS256, org.Server.Keyring.Keys("invitation")[0], same),
		"refresh token":     refreshToken,
		"invitation":        org.Must(accessInvite, Vars{"input": Vars{"email": testkit.Email(), "role": "ADMIN"}}).Str("inviteUser.token"),
		"reset link":        org.Must(accessIssue, Vars{"id": org.NewAdmin().ID}).Str("issuePasswordReset.token"),
		"unknown API token": "atk_" + strings.Repeat("A", 52),
		"garbage":           "garbage",
	} {
		response := accessAs(t, token).Do(accessWhoAmI)
		assert.Equal(t, http.StatusUnauthorized, response.Status, name)
		assert.Equal(t, apperr.Unauthenticated, response.Code(), name)
	}
	for _, operation := range []string{accessRefresh, accessAccept, accessReset} {
		accessAs(t, "").Do(operation, Vars{"token": org.Token}).Fails(apperr.Unauthenticated)
	}
}

func TestReusingARefreshTokenEndsItsFamilyAndNoOther(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	nobody := accessAs(t, "")
	_, first := accessSignIn(t, org.User, "Laptop")
	second := nobody.Must(accessRefresh, Vars{"token": first}).Str("login.refreshToken")
	third := nobody.Must(accessRefresh, Vars{"token": second})
	newest := accessAs(t, third.Str("login.accessToken"))
	newest.Must(accessWhoAmI)

	nobody.Do(accessRefresh, Vars{"token": first}).Fails(apperr.Unauthenticated)

	nobody.Do(accessRefresh, Vars{"token": third.Str("login.refreshToken")}).Fails(apperr.Unauthenticated)
	accessIsRefused(newest)
	org.Must(accessWhoAmI)
}

func TestASignInEndsThirtyDaysAfterItsLastRefresh(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	_, token := accessSignIn(t, org.User, "Laptop")
	_, err := org.Server.Identity.Refresh(accessLater(t, 31*24*time.Hour), token, nil)
	assert.True(t, apperr.Is(err, apperr.Unauthenticated))
	_, err = org.Server.Identity.Refresh(accessLater(t, 29*24*time.Hour), token, nil)
	require.NoError(t, err)
}

func TestLogoutBitesOnTheNextRequestOnEveryServer(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	laptop, token := accessSignIn(t, org.User, "Laptop")
	elsewhere := laptop.On(testkit.NewServer(t))
	elsewhere.Must(accessWhoAmI)
	const logout = `mutation($token: String!) { logout(refreshToken: $token) }`

	accessAs(t, "").Must(logout, Vars{"token": token}).Is(`{"logout": true}`)

	accessIsRefused(elsewhere)
	accessAs(t, "").Do(accessRefresh, Vars{"token": token}).Fails(apperr.Unauthenticated)
	laptop.Must(logout, Vars{"token": token}).Is(`{"logout": false}`)
	org.Must(accessWhoAmI)
}

func TestSignInsAreListedByDeviceAndEachCanBeRevoked(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	u := org.NewUser()
	phone, _ := accessSignIn(t, u, "Phone")
	laptop, _ := accessSignIn(t, u, "Laptop")
	laptop.Must(`{ mySignIns(first: 2) { nodes { deviceId isCurrent } } }`).At("mySignIns.nodes").Is(`[
		{"deviceId": "Laptop", "isCurrent": true}, {"deviceId": "Phone", "isCurrent": false}]`)
	ids := org.Must(`query($id: ID!) { signIns(userId: $id) { nodes { id } } }`, Vars{"id": u.ID}).Strings("signIns.nodes.*.id")
	const revokeMine = `mutation($id: ID!) { revokeMySignIn(id: $id) }`

	org.NewUser().Do(revokeMine, Vars{"id": ids[1]}).Fails(apperr.NotFound)
	laptop.Must(revokeMine, Vars{"id": ids[1]})
	accessIsRefused(phone)
	org.Must(`mutation($id: ID!) { revokeSignIn(id: $id) }`, Vars{"id": ids[0]})
	accessIsRefused(laptop)
	u.Must(accessWhoAmI)
}

func TestChangingAPasswordEndsTheOtherSignIns(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	phone, phoneToken := accessSignIn(t, org.User, "Phone")
	const change = `mutation($current: String!, $new: String!) { changePassword(currentPassword: $current, newPassword: $new) { accessToken user { id } } }`
	org.Do(change, Vars{"current": "wrong password", "new": "a new password"}).Fails(apperr.BadInput, "currentPassword")
	org.Do(change, Vars{"current": testkit.Password, "new": "short"}).Fails(apperr.BadInput, "newPassword")
	phone.Must(accessWhoAmI)

	changed := org.Must(change, Vars{"current": testkit.Password, "new": "a new password"})

	accessAs(t, changed.Str("changePassword.accessToken")).Must(accessWhoAmI)
	accessIsRefused(phone)
	accessAs(t, "").Do(accessRefresh, Vars{"token": phoneToken}).Fails(apperr.Unauthenticated)
	accessTryLogin(t, org.Email, testkit.Password).Fails(apperr.Unauthenticated)
	accessTryLogin(t, org.Email, "a new password").OK()
}

func TestAResetLinkWorksOnceAndEndsEverySignIn(t *testing.T) {
	t.Parallel()
	org := testkit.NewOrg(t)
	u, nobody := org.NewUser(), accessAs(t, "")
	replaced := org.Must(accessIssue, Vars{"id": u.ID}).Str("issuePasswordReset.token")
	link := Vars{"token": org.Must(accessIssue, Vars{"id": u.ID}).Str("issuePasswordReset.token")}
	u.Must(accessWhoAmI)
	nobody.Do(accessReset, Vars{"token": replaced}).Fails(apperr.Unauthenticated)
	nobody.Do(accessAccept, link).Fails(apperr.Unauthenticated)

	responses := testkit.Race(4, func(int) *testkit.Response { return nobody.Do(accessReset, link) })

	assert.Equal(t, map[string]int{"": 1, "UNAUTHENTICATED": 3}, testkit.Codes(responses))
	accessIsRefused(u.Client)
	accessTryLogin(t, u.Email, "a new password").OK()
	org.Do(accessIssue, Vars{"id": org.ID}).Fails(apperr.Forbidden)
}

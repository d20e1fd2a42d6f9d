package apitest

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent/migrations"
	"assettracker/internal/app"
	"assettracker/internal/evidence"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/testkit"
)

const localeC = "LOCALE 'C'"

func searchedLabels(c *testkit.Client, term string) []string {
	c.T.Helper()
	return c.Must(`query($term: String) { assets(filter: {search: $term}) { nodes { labelId } } }`, Vars{"term": term}).Strings("assets.nodes.*.labelId")
}

func tryUserNamed(c *testkit.Client, email string, userName any) *testkit.Response {
	c.T.Helper()
	return c.TryCreate("User", Vars{"email": email, "userName": userName, "password": testkit.Password, "role": "USER"})
}

func signedInAs(t *testing.T, server *testkit.Server, email string) string {
	t.Helper()
	return server.Client(t, "").Must(`mutation($email: String!, $password: String!) { login(email: $email, password: $password) { user { email } } }`,
		Vars{"email": email, "password": testkit.Password}).Str("login.user.email")
}

func TestCaseIsIgnoredAlikeInEveryLocale(t *testing.T) {
	t.Parallel()
	for name, options := range map[string]string{"usual": "", "C": localeC, "Turkish": "LOCALE_PROVIDER icu ICU_LOCALE 'tr'"} {
		t.Run(name, func(t *testing.T) {
			server := testkit.NewServer(t, testkit.OwnDatabaseWith(t, options))
			ignoresCase(t, server.NewOrg(t))
			foldsByIndex(t, server)
		})
	}
}

func ignoresCase(t *testing.T, org *testkit.Org) {
	tryUserNamed(org.Client, "Émile.I@example.com", "Émile").OK()
	tryUserNamed(org.Client, "émile.i@example.com", nil).Fails(apperr.Conflict, "email")
	tryUserNamed(org.Client, "other@example.com", "éMILE").Fails(apperr.Conflict, "userName")
	assert.Equal(t, "Émile.I@example.com", signedInAs(t, org.Server, "éMILE.i@example.com"))
	org.Create("Role", Vars{"name": "Кладовщик"})
	org.TryCreate("Role", Vars{"name": "КЛАДОВЩИК"}).Fails(apperr.Conflict, "name")

	warehouse := org.Create("Warehouse", Vars{"name": "MÜNCHEN I"})
	org.Must(`{ warehouses(search: "münchen i") { nodes { name } } }`).At("warehouses.nodes.*.name").Is(`["MÜNCHEN I"]`)

	org.NewAsset("ЯЩИК-I", Vars{"name": "ΟΣΑ", "warehouseId": warehouse})
	org.NewAsset(`É_50%\303`)
	org.NewAsset("Y03X51-JKQ")
	for term, want := range map[string][]string{
		"ящик-i": {"ЯЩИК-I"}, "щ": {"ЯЩИК-I"}, "ΟΣ": {"ЯЩИК-I"}, "é": {`É_50%\303`}, "_": {`É_50%\303`}, `%\3`: {`É_50%\303`},
		"303": {`É_50%\303`}, "y03": {"Y03X51-JKQ"}, "jkq": {"Y03X51-JKQ"}, "012": {}, "ж": {},
	} {
		assert.ElementsMatch(t, want, searchedLabels(org.Client, term), term)
	}
	org.Must(`{ assetByLabel(labelId: "ящик-i") { labelId } }`).Is(`{"assetByLabel": {"labelId": "ЯЩИК-I"}}`)
	refused := org.Must(bulkUpdate, Vars{"items": []Vars{{"labelId": "ящик-i", "input": Vars{"notes": "edited"}}}})
	assert.Contains(t, refused.Str("r.errors.0.message"), `Did you mean "ЯЩИК-I"?`)

	site := &auditSite{Org: org, auditor: org.NewUser(), leeds: warehouse}
	assert.Equal(t, []string{"FOUND"}, site.assign().trySubmit(site.auditor, "first", auditScan("ящик-i")).OK().Strings("result.lines.nodes.*.outcome"))
}

// foldsByIndex fills the tables, so that the planner has a reason to choose.
func foldsByIndex(t *testing.T, server *testkit.Server) {
	texts(t, server, `
		INSERT INTO users (organization_id, created_at, updated_at, email, role) SELECT 1, now(), now(), n || '@example.com', 'user' FROM generate_series(1, 1000) n;
		INSERT INTO assets (organization_id, created_at, updated_at, asset_type_id, version, created_by, label_id, status, is_retired, is_critical)
		SELECT 1, now(), now(), 1, 1, 1, 'ПОДДОН-' || n, 'idle', false, false FROM generate_series(1, 3000) n`)
	texts(t, server, "VACUUM ANALYZE users, assets")
	for index, query := range map[string]string{
		"users_email":         `users WHERE fold_case(email) = fold_case('É@example.com')`,
		"assets_label_folded": `assets WHERE organization_id = 1 AND fold_case(label_id COLLATE "default") = fold_case('ящик-i')`,
		"assets_search": `assets WHERE search_text((label_id || E'\n' || coalesce(name, '') || E'\n' || coalesce(serial_number, '')) COLLATE "default")
			LIKE search_text('%ящик%')`,
	} {
		plan := strings.Join(texts(t, server, "EXPLAIN (ANALYZE, TIMING OFF) SELECT id FROM "+query), "\n")
		assert.Regexp(t, index+`.*actual rows=[01](\.00)? `, plan)
	}
}

// asFirstReleased stores users and roles as the first release could, which
// checked neither the locale nor the encoding. All have the kit's password.
func asFirstReleased(t *testing.T, own testkit.Option, emails []string, roles ...string) {
	t.Helper()
	db, err := database.Open(t.Context(), database.Options{URL: testkit.Config(own).DatabaseURL, MaxConnections: 2})
	require.NoError(t, err)
	defer func() { assert.NoError(t, db.Close()) }()
	provider, err := goose.NewProvider(goose.DialectPostgres, db.Pool, migrations.Files)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), 19)
	require.NoError(t, err)
	store := func(statement string, args ...any) {
		_, err := db.Pool.ExecContext(t.Context(), statement, args...)
		require.NoError(t, err)
	}
	store(`INSERT INTO organizations (created_at, updated_at, name) VALUES (now(), now(), 'Dépôt')`)
	hash := testkit.NewOrg(t).Row.PasswordHash
	for _, email := range emails {
		store(`INSERT INTO users (organization_id, created_at, updated_at, email, user_name, password_hash, role)
			VALUES (1, now(), now(), $1, split_part($1, '@', 1), $2, 'admin')`, email, hash)
	}
	for _, name := range roles {
		store(`INSERT INTO roles (organization_id, created_at, updated_at, name, permissions) VALUES (1, now(), now(), $1, '[]')`, name)
	}
}

func signInTo(t *testing.T, server *testkit.Server, email string) *testkit.Client {
	t.Helper()
	return server.Client(t, server.Client(t, "").Must(accessLogin, Vars{"email": email, "password": testkit.Password}).Str("login.accessToken"))
}

func movedTo(t *testing.T, from, to testkit.Option) *testkit.Server {
	t.Helper()
	file := filepath.Join(t.TempDir(), "all.zip")
	_, err := app.Backup(t.Context(), testkit.Config(from), file, true)
	require.NoError(t, err)
	_, err = app.Restore(t.Context(), testkit.Config(to), file)
	require.NoError(t, err)
	return testkit.NewServer(t, to)
}

func TestNamesThatLocaleCOnceToldApartStayUsable(t *testing.T) {
	t.Parallel()
	own := testkit.OwnDatabaseWith(t, localeC)
	asFirstReleased(t, own, []string{"Éloïse@example.com", "éloïse@example.com"}, "Équipe", "équipe")
	upgraded := testkit.NewServer(t, own)
	assert.Contains(t, testkit.Logs("case is not ignored everywhere"), "users.email differs only in case from that of an earlier row, and is kept, in the rows with id 2")

	for _, server := range []*testkit.Server{upgraded, movedTo(t, own, testkit.OwnDatabase(t))} {
		assert.Equal(t, "Éloïse@example.com", signedInAs(t, server, "Éloïse@example.com"))
		assert.Equal(t, "éloïse@example.com", signedInAs(t, server, "éloïse@example.com"))
		admin := signInTo(t, server, "Éloïse@example.com")
		tryUserNamed(admin, "ÉLOÏSE@example.com", nil).Fails(apperr.Conflict, "email")
		admin.TryCreate("Role", Vars{"name": "équipe"}).Fails(apperr.Conflict, "name")

		admin.Update("Role", "role_2", Vars{"description": "Still editable"}).OK()
		admin.Create("Role", Vars{"name": "Nuit"})
		admin.Update("Role", "role_2", Vars{"name": "NUIT"}).Fails(apperr.Conflict, "name")
		admin.Update("Role", "role_2", Vars{"name": "Équipe de jour"}).OK()
	}
}

func TestABackupRestoredIntoLocaleCStillIgnoresCase(t *testing.T) {
	t.Parallel()
	own := testkit.OwnDatabase(t)
	org := testkit.NewServer(t, own).NewOrg(t)
	org.NewAsset("ЯЩИК-1")
	assert.Equal(t, []string{"ЯЩИК-1"}, searchedLabels(org.On(movedTo(t, own, testkit.OwnDatabaseWith(t, localeC))), "ящик"))
}

func TestADatabaseThatIsNotUTF8IsRefusedIfNewAndOtherwiseConverted(t *testing.T) {
	t.Parallel()
	for _, encoding := range []string{"LATIN1", "SQL_ASCII"} {
		t.Run(encoding, func(t *testing.T) {
			own := testkit.OwnDatabaseWith(t, localeC+" ENCODING '"+encoding+"'")
			refusal := "the database's encoding is " + encoding + ", and must be UTF8"
			_, err := app.Open(t.Context(), testkit.Config(own))
			require.ErrorContains(t, err, refusal)
			_, err = app.Restore(t.Context(), testkit.Config(own), fixtures+"/version-19.zip")
			require.ErrorContains(t, err, refusal)

			asFirstReleased(t, own, []string{"Éloïse@example.com"})
			admin := signInTo(t, testkit.NewServer(t, own), "Éloïse@example.com")
			assert.Contains(t, testkit.Logs("the database's encoding is not UTF8"), encoding)
			kind := admin.Create("AssetType", Vars{"name": "Caisse", "code": "CSE"})
			id := admin.Create("Asset", Vars{"labelId": "ÉTÉ-1", "status": "IDLE", "assetTypeId": kind})
			admin.Update("Asset", id, Vars{"notes": "Abîmé"}).OK()
			if encoding == "LATIN1" {
				assert.Contains(t, admin.Update("Asset", id, Vars{"notes": "倉庫"}).Fails(apperr.BadInput).Message, "encoding")
			}

			converted := movedTo(t, own, testkit.OwnDatabaseWith(t, localeC+" ENCODING 'UTF8'"))
			admin = signInTo(t, converted, "éloïse@example.com")
			admin.Get("asset", id, "labelId notes").Is(`{"labelId": "ÉTÉ-1", "notes": "Abîmé"}`)
			assert.Equal(t, []string{"ÉTÉ-1"}, searchedLabels(admin, "été"))
			admin.Update("Asset", id, Vars{"notes": "倉庫"}).OK()
			tally, err := converted.Evidence.CheckAll(viewer.System(t.Context()), func(fault evidence.Fault) { t.Error(fault) })
			require.NoError(t, err)
			assert.EqualValues(t, 2, tally.Rows)
		})
	}
}

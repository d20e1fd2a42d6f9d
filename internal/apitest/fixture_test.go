package apitest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"assettracker/ent"
	"assettracker/internal/app"
	"assettracker/internal/backup"
	"assettracker/internal/demo"
	"assettracker/internal/evidence"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/sweep"
)

// A fixture is a backup of the demo, as one version of the database wrote it.
// Once that version is released, its fixture is never written again.
const (
	fixtures      = "testdata/fixtures"
	fixtureSecret = "the fixtures' secret, which anyone may know"
)

var writeFixture = flag.Bool("write-fixture", false, "store this version's fixture before the test")

// rewrittenColumns are those, as table.column, whose values a migration changes
// or drops on purpose. That migration needs a test of its own.
var rewrittenColumns = []string{}

func TestEveryStoredFixtureOpensWhole(t *testing.T) {
	t.Parallel()
	if *writeFixture {
		storeFixture(t)
	}
	files, err := filepath.Glob(fixtures + "/*.zip")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) { openFixture(t, file) })
	}
}

func storeFixture(t *testing.T) {
	own := testkit.OwnDatabase(t)
	settings := func(cfg *app.Config) { own(cfg); cfg.Secret = fixtureSecret }
	server := testkit.NewServer(t, settings)
	require.NoError(t, demo.Ensure(t.Context(), &server.Services, testkit.Password))

	// What the demo lacks, and use leaves behind.
	admin := fixtureAdmin(t, server)
	admin.Must(`mutation { updateEmailSettings(input: {host: "mail.invalid", username: "assets", password: "mail password"}) { hasPassword } }`)
	made := admin.Must(`mutation($type: ID!) {
		createAssets(items: [{labelId: "FIXTURE-1", serialNumber: "1", status: IDLE, assetTypeId: $type}], options: {idempotencyKey: "fixture"}) { assetIds }
		setHierarchyLevels(tree: DEPARTMENT, levels: [{name: "Division"}, {name: "Team"}, {name: "Shift"}]) { name }
		updateMyNotificationPreferences(input: [{templateKey: "transfer.approved", channel: EMAIL, isEnabled: false}]) { isEnabled } }`,
		Vars{"type": admin.Must(`{ assets(first: 1) { nodes { assetType { id } } } }`).Str("assets.nodes.0.assetType.id")})
	admin.Must(`mutation($ids: [ID!]!) { deleteAssets(ids: $ids) { total } }`, Vars{"ids": made.Strings("createAssets.assetIds")})
	admin.Must(`{ exportAssets { url } evidencePublicKey }`)
	server.Stop(t)

	file := fmt.Sprintf("%s/version-%d.zip", fixtures, database.LatestVersion())
	require.NoError(t, os.MkdirAll(fixtures, 0o755))
	require.NoError(t, os.RemoveAll(file))
	_, err := app.Backup(t.Context(), testkit.Config(settings), file, true)
	require.NoError(t, err)
}

func fixtureAdmin(t *testing.T, s *testkit.Server) *testkit.Client {
	t.Helper()
	return s.Client(t, s.Client(t, "").Must(`mutation($email: String!, $password: String!) { login(email: $email, password: $password) { accessToken } }`,
		Vars{"email": demo.AdminEmail, "password": testkit.Password}).Str("login.accessToken"))
}

func openFixture(t *testing.T, file string) {
	own := testkit.OwnDatabase(t)
	cfg := testkit.Config(own)
	store, err := cfg.OpenDocumentStore()
	require.NoError(t, err)
	archive, err := backup.Open(file)
	require.NoError(t, err)
	defer func() { assert.NoError(t, archive.Close()) }()
	require.NoError(t, archive.Restore(t.Context(), backup.Place{DatabaseURL: cfg.DatabaseURL, Documents: store},
		func(secrets []string) error { cfg.Secret = secrets[0]; return nil }))
	db, err := database.Open(t.Context(), database.Options{URL: cfg.DatabaseURL, MaxConnections: 1})
	require.NoError(t, err)
	defer func() { assert.NoError(t, db.Close()) }()

	tables := textsOf(t, db, `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^(goose|river)_'`)
	stored := columnDigests(t, db, tables)
	server := testkit.NewServer(t, func(c *app.Config) { *c = cfg })
	require.ElementsMatch(t, textsOf(t, testkit.Shared().DB, schemaOutline), textsOf(t, db, schemaOutline),
		"a migration was edited: add a new one or, if it is not released, run `make fixture`")
	assert.Subset(t, columnDigests(t, db, tables), stored, "a migration changed stored values")

	admin := fixtureAdmin(t, server)
	for kind, table := range ent.Tables {
		if slices.Contains(tables, table) {
			openRows(t, admin, kind, textsOf(t, db, "SELECT id FROM "+table))
		}
	}
	for _, id := range textsOf(t, db, "SELECT 'document_' || id FROM documents WHERE scan_status <> 'infected'") {
		assert.NotEmpty(t, admin.Download(admin.Get("document", id, "download { url }").Str("download.url")))
	}
	if filepath.Base(file) == "version-19.zip" {
		assert.Empty(t, blockingLabels(admin), "an upgrade blocks no check-out that worked before")
	}
	assert.Empty(t, textsOf(t, db, `SELECT z.name FROM zones z LEFT JOIN zones parent ON parent.id = z.parent_id
		WHERE z.path_name <> concat_ws(' > ', parent.path_name, z.name)`))
	system := viewer.System(t.Context())
	tally, err := server.Evidence.CheckAll(system, func(fault evidence.Fault) { t.Error(fault) })
	require.NoError(t, err)
	assert.NotZero(t, tally.Rows)
	_, unreadable, err := server.Notification.Reseal(system)
	require.NoError(t, err)
	assert.Zero(t, unreadable)
}

// openRows reads every plain field of each row that the API has a type for.
func openRows(t *testing.T, admin *testkit.Client, kind gid.Kind, keys []string) {
	assert.NotEmpty(t, keys, "the fixture has no %s", kind)
	for _, key := range keys {
		id := Vars{"id": string(kind) + "_" + key}
		node := admin.Must(`query($id: ID!) { node(id: $id) { __typename } }`, id)
		if node.IsNull("node") {
			continue
		}
		for _, root := range sweep.Queries() {
			if root.Type.Name() == node.Str("node.__typename") && len(root.Arguments) == 1 && root.Arguments[0].Name == "id" {
				admin.Must(root.Operation(root.Shallow()), id)
			}
		}
	}
}

// schemaOutline has a line for each thing that the migrations make. It names
// checks and indexes only, since a dump rewords their expressions.
const schemaOutline = `
	SELECT concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default) FROM information_schema.columns WHERE table_schema = 'public'
	UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname) FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
	UNION ALL SELECT indexname FROM pg_indexes WHERE schemaname = 'public'
	UNION ALL SELECT concat_ws(' ', tgrelid::regclass, tgname, tgargs) FROM pg_trigger WHERE NOT tgisinternal
	UNION ALL SELECT concat_ws(' ', proname, md5(prosrc)) FROM pg_proc WHERE pronamespace = 'public'::regnamespace`

// columnDigests has a line for each column, which any change of its values changes.
func columnDigests(t *testing.T, db *database.DB, tables []string) (digests []string) {
	t.Helper()
	for _, table := range tables {
		digests = append(digests, textsOf(t, db, `
			SELECT '`+table+`.' || key || ' ' || md5(string_agg(cell, ',' ORDER BY cell))
			FROM (SELECT to_jsonb(stored) FROM `+table+` stored) r (whole), jsonb_each(whole), concat(whole->>'id', ':', value) cell
			GROUP BY key`)...)
	}
	return slices.DeleteFunc(digests, func(digest string) bool {
		column, _, _ := strings.Cut(digest, " ")
		return slices.Contains(rewrittenColumns, column)
	})
}

func textsOf(t *testing.T, db *database.DB, query string) (texts []string) {
	t.Helper()
	require.NoError(t, database.EachAcrossTenants(viewer.System(t.Context()), db.Client, func(row database.Row) error {
		var text string
		err := row.Scan(&text)
		texts = append(texts, text)
		return err
	}, query))
	return texts
}

package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
)

const baseline = `
	directive @public on FIELD_DEFINITION
	directive @requires(permission: String!) on FIELD_DEFINITION
	interface Node { id: ID! }
	type Asset implements Node { id: ID!, label: String!, notes: String, tags: [String!] }
	type Zone { code: String @requires(permission: "a") }
	union Found = Asset | Zone
	enum Status { IDLE LOST }
	scalar Unused
	input Filter { status: Status, text: String! }
	type Query { find(filter: Filter, size: Int! = 50): Found @public }
	directive @requiresAny(permissions: [String!]!) on FIELD_DEFINITION`

func TestAChangeBreaksOnlyIfAnEarlierOperationOrItsReaderCouldFail(t *testing.T) {
	load := func(text string) *ast.Schema { return gqlparser.MustLoadSchema(&ast.Source{Input: text}) }
	for _, change := range []struct{ from, to, finding string }{
		{"notes: String", "notes: String!, name: String", ""},
		{"IDLE LOST", "IDLE LOST DAMAGED", ""},
		{"text: String!", "text: String, exact: Boolean! = false", ""},
		{"filter: Filter", "filter: Filter, after: String", ""},
		{"scalar Unused", "", "Unused was removed"},
		{"scalar Unused", "enum Unused { A }", "Unused changed from SCALAR to ENUM"},
		{"notes: String", "", "Asset.notes was removed"},
		{"label: String!", "label: String", "Asset.label changed from String! to String"},
		{"[String!]", "[String]", "Asset.tags changed from [String!] to [String]"},
		{"[String!]", "String", "Asset.tags changed from [String!] to String"},
		{"implements Node", "", "Asset no longer implements Node"},
		{"| Zone", "", "Found no longer includes Zone"},
		{"IDLE LOST", "IDLE", "Status.LOST was removed"},
		{"status: Status", "status: Status!", "Filter.status changed from Status to Status!"},
		{"status: Status", "status: Status, zone: ID!", "Filter.zone is new and required"},
		{"filter: Filter,", "", "Query.find.filter was removed"},
		{" = 50", "", "Query.find.size no longer defaults to 50"},
		{"Found @public", "Found", "Query.find is no longer public"},
		{"notes: String", `notes: String @requires(permission: "notes.read")`, "Asset.notes now requires notes.read"},
		{`@requires(permission: "a")`, `@requiresAny(permissions: ["a", "b"])`, ""},
		{`@requires(permission: "a")`, `@requiresAny(permissions: ["b", "c"])`, "Zone.code now requires b or c"},
	} {
		require.Contains(t, baseline, change.from)
		found := breaks(load(baseline), load(strings.Replace(baseline, change.from, change.to, 1)))
		assert.Equal(t, change.finding, strings.Join(found, "; "), change.to)
	}
}

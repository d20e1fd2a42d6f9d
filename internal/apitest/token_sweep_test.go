package apitest

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"assettracker/ent"
	"assettracker/graph"
	"assettracker/graph/access"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/testkit"
	"assettracker/internal/testkit/sweep"
)

// anyTokenMay lists the fields that tell a token only of itself, or what is no secret.
var anyTokenMay = []string{"viewer", "myApiTokens", "activeTranslations", "evidencePublicKey", "evidenceKeys"}

// decidedByArguments gives the fields whose permission depends on what is asked
// for, with the one that the sweep's arguments take.
var decidedByArguments = map[string]viewer.Permission{
	"importTemplate": permission.Asset.Import,
	"reportSummary":  permission.ReportAssetInventory.Read,
	"revokeApiToken": permission.APITokenRevoke,
}

// newTokenOwner gives the demo's admin, whose own rows are the likeliest to be
// let through by mistake.
func newTokenOwner(t *testing.T) demoTenant {
	owner := newDemoTenant(t, testkit.NewServer(t, testkit.OwnDatabase(t)))
	plan := owner.Create("AuditPlan", Vars{"name": "Own count", "scopes": []Vars{{"assetIds": idsOf(owner.ids[ent.KindAsset])}}})
	task := owner.Must(`mutation($plan: ID!, $user: ID!) { task: createAuditAssignment(planId: $plan, userId: $user) { id } }`,
		Vars{"plan": plan, "user": owner.Must(accessWhoAmI).Str("viewer.id")}).Str("task.id")
	result := owner.Must(`mutation($task: ID!) {
		result: submitAuditResult(input: {assignmentId: $task, clientSubmissionId: "1", scans: []}) { id lines { nodes { id } } } }`, Vars{"task": task})
	maps.Copy(owner.ids, sweep.IDs{
		ent.KindAuditAssignment: task, ent.KindAuditResult: result.Str("result.id"), ent.KindAuditResultLine: result.Str("result.lines.nodes.0.id"),
	})
	return owner
}

// answered lists the fields that give a caller anything.
func answered(c *testkit.Client, roots []sweep.Root, ids sweep.IDs) (names []string) {
	for _, root := range roots {
		arguments := root.Required(ids)
		if root.Name == "activeTranslations" {
			arguments["language"] = "en"
		}
		if response := call(c, root, arguments); response.Code() == "" {
			names = append(names, root.Name)
		} else {
			assert.Contains(c.T, []apperr.Code{apperr.Forbidden, apperr.NotFound, apperr.Conflict}, response.Code(), "%s: %s", root.Name, response.Body)
		}
	}
	return names
}

// nodesShown gives the root field that reads each row that node shows.
func nodesShown(c *testkit.Client, ids sweep.IDs) (getters []sweep.Root) {
	operation, queries := "", sweep.Queries()
	for kind, id := range ids {
		operation += string(kind) + `: node(id: "` + id + `") { __typename } `
	}
	shown := c.Do("{ " + operation + "}").Data
	for kind := range ids {
		if !shown.IsNull(string(kind)) {
			getter := access.Getter(graph.Schema(), shown.Str(string(kind)+".__typename"))
			getters = append(getters, queries[slices.IndexFunc(queries, func(root sweep.Root) bool { return root.Name == getter.Name })])
		}
	}
	return getters
}

func TestATokenIsAnsweredOnlyWhereItsScopeSaysSo(t *testing.T) {
	t.Parallel()
	owner := newTokenOwner(t)
	roots := slices.DeleteFunc(everyRoot(), func(root sweep.Root) bool { return root.Rule.Public || root.Name == "node" })

	empty, _ := accessToken(owner.Client, []string{}...)
	assert.ElementsMatch(t, anyTokenMay, answered(empty, roots, owner.ids))
	assert.Empty(t, nodesShown(empty, owner.ids))

	// One check refuses every field that names a single permission, and the empty token has tried it.
	roots = slices.DeleteFunc(roots, func(root sweep.Root) bool { return root.Rule.Permission != "" })
	for _, p := range permission.All() {
		token, _ := accessToken(owner.Client, string(p.Key))
		want := slices.Clone(anyTokenMay)
		for _, root := range roots {
			// A mutation may still be refused by the state of its record.
			opened := root.Keyword == "query" && slices.Contains(root.Rule.AnyOf, p.Key)
			if opened || decidedByArguments[root.Name] == p.Key {
				want = append(want, root.Name)
			}
		}
		assert.ElementsMatch(t, want, answered(token, roots, owner.ids), p.Key)
		for _, getter := range nodesShown(token, owner.ids) {
			assert.Contains(t, getter.Rule.Permissions(), p.Key, "node shows what %s reads", getter.Name)
		}
	}
}

package sweep

import (
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/graph/access"
	"assettracker/internal/platform/viewer"
)

// maxHops is how many relations a deep selection follows. A connection's own
// levels do not count.
const maxHops = 3

// Shallow selects the plain values of the field's type and, of a connection,
// those of its nodes too.
func (r Root) Shallow() string { return shallow(typeOf(r.Type)) }

func shallow(def *ast.Definition) string {
	if def.IsLeafType() {
		return ""
	}
	names := []string{"__typename"}
	for _, f := range def.Fields {
		_, guarded := access.Of(schema(), def, f)
		switch {
		case isConnection(def) && (f.Name == "nodes" || f.Name == "pageInfo"):
			names = append(names, f.Name+" "+shallow(typeOf(f.Type)))
		case typeOf(f.Type).IsLeafType() && !guarded && !needsArguments(f):
			names = append(names, f.Name)
		}
	}
	return "{ " + strings.Join(names, " ") + " }"
}

// Deep gives a selection for each path from the field. They are apart so that
// one refusal hides no other answer. A path ends where it meets a type again, or
// takes a permission that is not held.
func (r Root) Deep(held viewer.Permissions) []string {
	if !admits(r.Rule, held) {
		return []string{r.Shallow()}
	}
	return deep(typeOf(r.Type), held, nil)
}

func deep(def *ast.Definition, held viewer.Permissions, above []*ast.Definition) []string {
	selections := []string{shallow(def)}
	within := func(prefix string, inner ...string) {
		for _, selection := range inner {
			selections = append(selections, "{ "+prefix+" "+selection+" }")
		}
	}
	if def.IsAbstractType() {
		for _, member := range schema().GetPossibleTypes(def) {
			within("... on "+member.Name, shallow(member))
		}
		return selections
	}
	if len(above) == maxHops || slices.Contains(above, def) {
		return selections
	}
	for _, f := range def.Fields {
		rule, guarded := access.Of(schema(), def, f)
		switch inner := typeOf(f.Type); {
		case needsArguments(f), inner.IsLeafType() && !guarded, isConnection(def) && (f.Name == "edges" || f.Name == "pageInfo"):
		case isConnection(def) && f.Name == "nodes":
			within(f.Name, deep(inner, held, above)[1:]...)
		case !admits(rule, held):
			within(f.Name, shallow(inner))
		case isConnection(inner):
			within(f.Name+"(first: 10)", deep(inner, held, append(slices.Clip(above), def))...)
		default:
			within(f.Name, deep(inner, held, append(slices.Clip(above), def))...)
		}
	}
	return selections
}

func admits(rule access.Rule, held viewer.Permissions) bool {
	return rule.Permissions() == nil || (&viewer.Viewer{Permissions: held}).CanAny(rule.Permissions()...)
}

func typeOf(t *ast.Type) *ast.Definition { return schema().Types[t.Name()] }

func isConnection(def *ast.Definition) bool { return strings.HasSuffix(def.Name, "Connection") }

func needsArguments(f *ast.FieldDefinition) bool {
	return slices.ContainsFunc(f.Arguments, func(a *ast.ArgumentDefinition) bool { return a.Type.NonNull && a.DefaultValue == nil })
}

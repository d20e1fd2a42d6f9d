// Package access reads from the schema who may use each field.
package access

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/internal/platform/viewer"
)

// Rule is who may use a field. Its zero value admits anyone who is signed in.
type Rule struct {
	Public     bool
	Permission viewer.Permission
	// AnyOf, in place of Permission, lists several of which one will do.
	AnyOf []viewer.Permission
}

// Permissions lists those that open the field, each by itself. It is nil if the field takes none.
func (r Rule) Permissions() []viewer.Permission {
	if r.Permission != "" {
		return []viewer.Permission{r.Permission}
	}
	return r.AnyOf
}

// Check refuses a caller whom the rule does not admit.
func (r Rule) Check(ctx context.Context) error {
	switch {
	case r.Public:
		return nil
	case r.Permission != "":
		return viewer.Require(ctx, r.Permission)
	case r.AnyOf != nil:
		return viewer.RequireAny(ctx, r.AnyOf...)
	case viewer.From(ctx) == nil:
		return viewer.ErrSignedOut
	}
	return nil
}

func (r Rule) String() string {
	switch {
	case r.Public:
		return "Needs no token."
	case r.Permissions() != nil:
		return fmt.Sprintf("Needs the %s permission.", viewer.Alternatives(r.Permissions()))
	}
	return "Open to anyone signed in."
}

// Of gives a field's rule: the one that it declares or, for a nested field,
// the permission that the root field for its type takes.
func Of(schema *ast.Schema, parent *ast.Definition, f *ast.FieldDefinition) (Rule, bool) {
	if rule, ok := declared(f); ok || IsRoot(schema, parent) {
		return rule, ok
	}
	// The field that gave the connection has been checked.
	if strings.HasSuffix(parent.Name, "Connection") || strings.HasSuffix(parent.Name, "Edge") {
		return Rule{}, false
	}
	if getter := Getter(schema, strings.TrimSuffix(f.Type.Name(), "Connection")); getter != nil {
		rule, _ := declared(getter)
		return rule, rule.Permissions() != nil
	}
	return Rule{}, false
}

func declared(f *ast.FieldDefinition) (Rule, bool) {
	if d := f.Directives.ForName("requires"); d != nil {
		return Rule{Permission: viewer.Permission(d.Arguments.ForName("permission").Value.Raw)}, true
	}
	if d := f.Directives.ForName("requiresAny"); d != nil {
		var rule Rule
		for _, item := range d.Arguments.ForName("permissions").Value.Children {
			rule.AnyOf = append(rule.AnyOf, viewer.Permission(item.Value.Raw))
		}
		return rule, rule.AnyOf != nil
	}
	public := f.Directives.ForName("public") != nil
	return Rule{Public: public}, public || f.Directives.ForName("signedIn") != nil
}

// IsRoot reports whether a type is Query, Mutation or Subscription.
func IsRoot(schema *ast.Schema, def *ast.Definition) bool {
	return def == schema.Query || def == schema.Mutation || def == schema.Subscription
}

// Getter is the root field that reads one record of a type: the one that takes
// just its id or, for a type that a tenant has one of, nothing.
func Getter(schema *ast.Schema, typeName string) (getter *ast.FieldDefinition) {
	for _, f := range schema.Query.Fields {
		switch {
		case f.Type.NamedType != typeName:
		case len(f.Arguments) == 1 && f.Arguments[0].Name == "id":
			return f
		case len(f.Arguments) == 0 && strings.EqualFold(f.Name, typeName):
			getter = f
		}
	}
	return getter
}

// Field names a field of a type.
type Field struct{ Type, Name string }

// Rules gives the rule of every field that has one. It fails if a root field
// has none, or if a rule names a permission that does not exist.
func Rules(schema *ast.Schema, exists func(viewer.Permission) bool) (map[Field]Rule, error) {
	rules := map[Field]Rule{}
	var problems []error
	for _, def := range schema.Types {
		for _, f := range def.Fields {
			if def.Kind != ast.Object || strings.HasPrefix(f.Name, "__") {
				continue
			}
			rule, ok := Of(schema, def, f)
			if ok {
				rules[Field{def.Name, f.Name}] = rule
			} else if IsRoot(schema, def) {
				problems = append(problems, fmt.Errorf("%s.%s needs @requires, @requiresAny, @signedIn or @public", def.Name, f.Name))
			}
			for _, p := range rule.Permissions() {
				if !exists(p) {
					problems = append(problems, fmt.Errorf("%s.%s requires %q, which is no permission", def.Name, f.Name, p))
				}
			}
		}
	}
	return rules, errors.Join(problems...)
}

// Opened lists, in the schema's order, the root fields that take a permission.
func Opened(schema *ast.Schema, key viewer.Permission) (names []string) {
	for _, root := range []*ast.Definition{schema.Query, schema.Mutation, schema.Subscription} {
		for _, f := range root.Fields {
			if rule, _ := declared(f); slices.Contains(rule.Permissions(), key) {
				names = append(names, f.Name)
			}
		}
	}
	return names
}

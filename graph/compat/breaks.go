package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
)

// findings are the ways in which a later schema breaks an earlier one's clients.
type findings []string

func (f *findings) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

func breaks(before, after *ast.Schema) []string {
	var found findings
	for name, was := range before.Types {
		switch is := after.Types[name]; {
		case is == nil:
			found.add("%s was removed", name)
		case is.Kind != was.Kind:
			found.add("%s changed from %s to %s", name, was.Kind, is.Kind)
		case is.Kind == ast.InputObject:
			found.compareInputs(name, asArguments(was.Fields), asArguments(is.Fields))
		default:
			found.compareMembers(was, is)
			found.compareFields(was, is)
		}
	}
	slices.Sort(found)
	return found
}

func (f *findings) compareMembers(was, is *ast.Definition) {
	for _, value := range was.EnumValues {
		if is.EnumValues.ForName(value.Name) == nil {
			f.add("%s.%s was removed", was.Name, value.Name)
		}
	}
	for _, member := range was.Types {
		if !slices.Contains(is.Types, member) {
			f.add("%s no longer includes %s", was.Name, member)
		}
	}
	for _, implemented := range was.Interfaces {
		if !slices.Contains(is.Interfaces, implemented) {
			f.add("%s no longer implements %s", was.Name, implemented)
		}
	}
}

func (f *findings) compareFields(before, after *ast.Definition) {
	for _, was := range before.Fields {
		name, is := before.Name+"."+was.Name, after.Fields.ForName(was.Name)
		if is == nil {
			f.add("%s was removed", name)
			continue
		}
		if !fits(is.Type, was.Type) {
			f.add("%s changed from %s to %s", name, was.Type, is.Type)
		}
		if needs := permissions(is); shutsOut(permissions(was), needs) && !closedLeaks[name] {
			f.add("%s now requires %s", name, strings.Join(needs, " or "))
		} else if was.Directives.ForName("public") != nil && is.Directives.ForName("public") == nil {
			f.add("%s is no longer public", name)
		}
		f.compareInputs(name, was.Arguments, is.Arguments)
	}
}

// closedLeaks are the fields that a release left open to any token by mistake.
var closedLeaks = map[string]bool{"Query.auditResult": true, "Query.auditResultLine": true}

// permissions lists those that open a field, each by itself.
func permissions(field *ast.FieldDefinition) (keys []string) {
	if requires := field.Directives.ForName("requires"); requires != nil {
		return []string{requires.Arguments.ForName("permission").Value.Raw}
	}
	if requiresAny := field.Directives.ForName("requiresAny"); requiresAny != nil {
		for _, item := range requiresAny.Arguments.ForName("permissions").Value.Children {
			keys = append(keys, item.Value.Raw)
		}
	}
	return keys
}

// shutsOut reports whether a caller who could use a field no longer can.
func shutsOut(before, after []string) bool {
	if before == nil || after == nil {
		return after != nil
	}
	return slices.ContainsFunc(before, func(key string) bool { return !slices.Contains(after, key) })
}

func (f *findings) compareInputs(owner string, before, after ast.ArgumentDefinitionList) {
	for _, was := range before {
		switch is := after.ForName(was.Name); {
		case is == nil:
			f.add("%s.%s was removed", owner, was.Name)
		case !fits(was.Type, is.Type):
			f.add("%s.%s changed from %s to %s", owner, was.Name, was.Type, is.Type)
		case was.DefaultValue != nil && was.DefaultValue.String() != is.DefaultValue.String():
			f.add("%s.%s no longer defaults to %s", owner, was.Name, was.DefaultValue)
		}
	}
	for _, is := range after {
		if before.ForName(is.Name) == nil && is.Type.NonNull && is.DefaultValue == nil {
			f.add("%s.%s is new and required", owner, is.Name)
		}
	}
}

func asArguments(fields ast.FieldList) (arguments ast.ArgumentDefinitionList) {
	for _, field := range fields {
		arguments = append(arguments, &ast.ArgumentDefinition{Name: field.Name, Type: field.Type, DefaultValue: field.DefaultValue})
	}
	return arguments
}

// fits reports whether every value of one type is a value of another.
func fits(given, wanted *ast.Type) bool {
	if given.NamedType != wanted.NamedType || wanted.NonNull && !given.NonNull {
		return false
	}
	return given.Elem == nil || fits(given.Elem, wanted.Elem)
}

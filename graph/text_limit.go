package graph

import (
	"math"
	"unicode/utf8"

	"github.com/vektah/gqlparser/v2/ast"

	"assettracker/internal/platform/apperr"
)

// Every text argument is bounded here, so that none can be missed. Most have a
// tighter rule in their module, which counts characters once they are composed.
// Composing joins up to four, so a bound is four times the longest such rule.
const maxText = 4 * 10_000

// textBounds are those of the arguments and input fields that differ, by name.
var textBounds = map[string]int{
	"search":        2_000,
	"body":          4 * 50_000,
	"bodySecondary": 4 * 50_000,
	"reason":        4 * 100_000,
}

// fileFields hold a whole file, which their module bounds in bytes.
var fileFields = map[[2]string]bool{
	{"ImportAssetsInput", "text"}:    true,
	{"ImportListInput", "text"}:      true,
	{"EditAssetsInput", "text"}:      true,
	{"SubmitAuditFileInput", "text"}: true,
	{"AuditDraftInput", "payload"}:   true,
}

func textBound(inputType, name string) int {
	if fileFields[[2]string{inputType, name}] {
		return math.MaxInt
	}
	if bound, ok := textBounds[name]; ok {
		return bound
	}
	return maxText
}

// checkTexts refuses a field's arguments if any text in them is past its bound.
func (a *API) checkTexts(field *ast.FieldDefinition, given map[string]any) error {
	for _, argument := range field.Arguments {
		if err := a.checkText("", argument.Name, argument.Type, given[argument.Name]); err != nil {
			return err
		}
	}
	return nil
}

func (a *API) checkText(inputType, name string, t *ast.Type, value any) error {
	if items, ok := value.([]any); ok && t.Elem != nil {
		for _, item := range items {
			if err := a.checkText(inputType, name, t.Elem, item); err != nil {
				return err
			}
		}
		return nil
	}
	if members, ok := value.(map[string]any); ok {
		if input := a.Schema.Types[t.Name()]; input.Kind == ast.InputObject {
			return a.checkInput(input, members)
		}
	}
	if length := textLength(value); length > 0 && length > textBound(inputType, name) {
		return apperr.Invalid(name, "The text of `%s` is far too long: it has %d characters, and no more than %d are read.", name, length, textBound(inputType, name))
	}
	return nil
}

func (a *API) checkInput(input *ast.Definition, members map[string]any) error {
	for name, value := range members {
		// Validation lets __typename through, which clients send back with their objects.
		field := input.Fields.ForName(name)
		if field == nil {
			continue
		}
		if err := a.checkText(input.Name, name, field.Type, value); err != nil {
			return err
		}
	}
	return nil
}

// textLength counts the characters of a string, or of all the keys and strings in JSON.
func textLength(value any) (length int) {
	switch value := value.(type) {
	case string:
		return utf8.RuneCountInString(value)
	case []any:
		for _, item := range value {
			length += textLength(item)
		}
	case map[string]any:
		for key, item := range value {
			length += utf8.RuneCountInString(key) + textLength(item)
		}
	}
	return length
}

package graph

import (
	"context"
	"log/slog"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"assettracker/graph/access"
	"assettracker/graph/loader"
	"assettracker/internal/identity"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
)

// aroundResponse runs once for a request, and once for each event of a subscription.
func aroundResponse(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	return next(loader.Fresh(ctx))
}

// aroundField decides who is asking and whether they may, then resolves.
func (a *API) aroundField(ctx context.Context, next graphql.Resolver) (result any, err error) {
	field := graphql.GetFieldContext(ctx)
	switch field.Object {
	case "Mutation":
		if ctx, err = a.beginMutation(ctx, field); err != nil {
			return nil, err
		}
	case "Login":
		ctx = viewer.With(ctx, field.Parent.Result.(*identity.Login).Viewer)
	}
	if rule, ok := a.rules[access.Field{Type: field.Object, Name: field.Field.Name}]; ok {
		if err := rule.Check(ctx); err != nil {
			return nil, err
		}
	}
	if len(field.Field.Arguments) > 0 {
		if err := a.checkArguments(ctx, field); err != nil {
			return nil, err
		}
	}
	if a.fastPath != nil {
		result, err = a.fastPath.Resolve(ctx, field, next)
	} else {
		result, err = next(ctx)
	}
	if err != nil {
		if apperr.Is(err, apperr.NotFound) {
			a.services.logNotFound(ctx, field)
		}
		return nil, err
	}
	if field.Object != "Subscription" && len(field.Field.Selections) > 0 {
		loader.Note(ctx, result)
	}
	return result, nil
}

// beginMutation makes a mutation see what those before it did: it gets loaders
// of its own, its caller's present rights, and no cached master data.
func (a *API) beginMutation(ctx context.Context, field *graphql.FieldContext) (context.Context, error) {
	// Otherwise aliases, or a token, would buy more guesses at a password.
	if a.rules[access.Field{Type: field.Object, Name: field.Field.Name}].Public {
		if err := a.Limits.ChargeAddress(ctx); err != nil {
			return ctx, err
		}
	}
	ctx = loader.Fresh(ctx)
	v := viewer.From(ctx)
	if v == nil {
		return ctx, nil
	}
	op := graphql.GetOperationContext(ctx)
	if graphql.CollectFields(op, op.Operation.SelectionSet, []string{"Mutation"})[0].Alias != field.Field.Alias {
		var err error
		if v, err = a.services.Identity.Resolve(ctx, v.Credential); apperr.Is(err, apperr.Unauthenticated) {
			return viewer.With(ctx, nil), nil
		} else if err != nil {
			return ctx, err
		}
	}
	uncached := *v
	uncached.CatalogVersion = 0
	return viewer.With(ctx, &uncached), nil
}

func (a *API) checkArguments(ctx context.Context, field *graphql.FieldContext) error {
	given := field.Field.ArgumentMap(graphql.GetOperationContext(ctx).Variables)
	if name, found := findNUL("", given); found {
		return apperr.Invalid(name, "Text must not contain a NUL character.")
	}
	return a.checkTexts(field.Field.Definition, given)
}

// findNUL names the input field that holds a character which PostgreSQL cannot store.
func findNUL(name string, value any) (string, bool) {
	switch value := value.(type) {
	case string:
		return name, strings.ContainsRune(value, 0)
	case []any:
		for _, item := range value {
			if name, found := findNUL(name, item); found {
				return name, true
			}
		}
	case map[string]any:
		for name, item := range value {
			if name, found := findNUL(name, item); found {
				return name, true
			}
		}
	}
	return "", false
}

// logNotFound tells the operator, and never the caller, if an id that was not
// found belongs to another tenant.
func (s *Services) logNotFound(ctx context.Context, field *graphql.FieldContext) {
	for _, argument := range field.Args {
		switch id, ok := argument.(gid.ID); {
		case !ok:
		case s.DB.BelongsElsewhere(ctx, id):
			slog.WarnContext(ctx, "id of another organization", "field", field.Field.Name, "id", id.String())
		default:
			slog.DebugContext(ctx, "not found", "field", field.Field.Name, "id", id.String())
		}
	}
}

// Package settings holds an organization's languages, import defaults and own
// wording.
package settings

import (
	"context"
	"strings"

	"golang.org/x/text/language"

	"assettracker/ent"
	"assettracker/ent/organization"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/tabular"
	"assettracker/internal/platform/viewer"
)

// Service is the settings module.
type Service struct{ db *database.DB }

// New makes the service.
func New(db *database.DB) *Service { return &Service{db: db} }

// Languages are those of every `name` and every `nameSecondary`.
type Languages struct{ Primary, Secondary string }

// LanguagesInput is a partial update of Languages.
type LanguagesInput struct{ Primary, Secondary opt.Field[string] }

// Languages gives the organization's two.
func (s *Service) Languages(ctx context.Context) (*Languages, error) {
	org, err := s.db.Organization.Get(ctx, viewer.From(ctx).OrganizationID)
	if err != nil {
		return nil, err
	}
	return &Languages{Primary: org.PrimaryLanguage, Secondary: org.SecondaryLanguage}, nil
}

// LanguagesByKeys is Languages for a loader, by the organization's key.
func (s *Service) LanguagesByKeys(ctx context.Context, _ []int64) (map[int64]*Languages, error) {
	languages, err := s.Languages(ctx)
	return map[int64]*Languages{viewer.From(ctx).OrganizationID: languages}, err
}

// UpdateLanguages says which languages the stored names are in. It changes no name.
func (s *Service) UpdateLanguages(ctx context.Context, in LanguagesInput) (*Languages, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*Languages, error) {
		org, err := lockOrganization(ctx, tx)
		if err != nil {
			return nil, err
		}
		var problems check.List
		next := &Languages{Primary: org.PrimaryLanguage, Secondary: org.SecondaryLanguage}
		check.Patch(&problems, "primary", in.Primary, languageCode, func(code string) { next.Primary = code }, nil)
		check.Patch(&problems, "secondary", in.Secondary, languageCode, func(code string) { next.Secondary = code }, nil)
		if next.Primary == next.Secondary && problems.Err() == nil {
			problems.Add("secondary", "The two languages must differ.")
		}
		if err := problems.Err(); err != nil {
			return nil, err
		}
		return next, org.Update().SetPrimaryLanguage(next.Primary).SetSecondaryLanguage(next.Secondary).Exec(ctx)
	})
}

// ImportDefaults say how to read a file when neither it nor the import does.
type ImportDefaults struct {
	Encoding    *string
	DateOrder   *organization.ImportDateOrder
	DecimalMark *organization.ImportDecimalMark
}

// ImportDefaultsInput is a partial update of ImportDefaults.
type ImportDefaultsInput struct {
	Encoding    opt.Field[string]
	DateOrder   opt.Field[organization.ImportDateOrder]
	DecimalMark opt.Field[organization.ImportDecimalMark]
}

// ImportDefaults gives the organization's.
func (s *Service) ImportDefaults(ctx context.Context) (*ImportDefaults, error) {
	return importDefaultsOf(s.db.Organization.Get(ctx, viewer.From(ctx).OrganizationID))
}

// UpdateImportDefaults sets or clears each of them.
func (s *Service) UpdateImportDefaults(ctx context.Context, in ImportDefaultsInput) (*ImportDefaults, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ImportDefaults, error) {
		var problems check.List
		update := tx.Organization.UpdateOneID(viewer.From(ctx).OrganizationID)
		m := update.Mutation()
		check.Patch(&problems, "encoding", in.Encoding, encodingName, m.SetImportEncoding, m.ClearImportEncoding)
		check.Patch(&problems, "dateOrder", in.DateOrder, check.Any, m.SetImportDateOrder, m.ClearImportDateOrder)
		check.Patch(&problems, "decimalMark", in.DecimalMark, check.Any, m.SetImportDecimalMark, m.ClearImportDecimalMark)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		return importDefaultsOf(update.Save(ctx))
	})
}

func importDefaultsOf(org *ent.Organization, err error) (*ImportDefaults, error) {
	if err != nil {
		return nil, err
	}
	return &ImportDefaults{Encoding: org.ImportEncoding, DateOrder: org.ImportDateOrder, DecimalMark: org.ImportDecimalMark}, nil
}

func lockOrganization(ctx context.Context, tx *database.Tx) (*ent.Organization, error) {
	return tx.Organization.Lock(ctx, ent.KindOrganization.ID(viewer.From(ctx).OrganizationID))
}

var encodingName = check.Where(check.Code, "must be a known name, such as windows-1252 or shift_jis", func(name string) bool {
	return tabular.CheckEncoding(name) == nil
})

// languageCode accepts an ISO 639-1 code in either case.
func languageCode(code string) (*string, error) {
	if code = strings.ToLower(check.Clean(code)); code == "" {
		return nil, nil
	}
	if _, err := language.ParseBase(code); err != nil || len(code) != 2 {
		return nil, check.Problem("must be an ISO 639-1 code such as en")
	}
	return &code, nil
}

package catalog

import (
	"context"
	"regexp"

	"assettracker/ent"
	"assettracker/ent/asset"
	"assettracker/ent/statuslabel"
	"assettracker/ent/stored"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
)

// The keys of the labels that every organization has. Workflows rely on them.
const (
	OnLoan        = "on_loan"
	Reserved      = "reserved"
	Missing       = "missing"
	InMaintenance = "in_maintenance"
	OutOfService  = "out_of_service"
	Disposed      = "disposed"
)

var builtInLabels = []struct {
	key, name, arabic, color string
	implies                  stored.Status
}{
	{OnLoan, "On loan", "معار", "#7C3AED", stored.InUse},
	{Reserved, "Reserved", "محجوز", "#2563EB", stored.Idle},
	{Missing, "Missing", "مفقود", "#DC2626", stored.Lost},
	{InMaintenance, "In maintenance", "تحت الصيانة", "#D97706", ""},
	{OutOfService, "Out of service", "خارج الخدمة", "#6B7280", ""},
	{Disposed, "Disposed", "مُتلف", "#1F2937", ""},
}

const maxStatusLabels = 200

// Furnish gives a new organization its built-in status labels.
func Furnish(ctx context.Context, tx *database.Tx) error {
	return Write(ctx, tx, func(w *Writer) error {
		return w.StatusLabel.MapCreateBulk(builtInLabels, func(create *ent.StatusLabelCreate, i int) {
			l := builtInLabels[i]
			create.SetKey(l.key).SetName(l.name).SetNameSecondary(l.arabic).SetColor(l.color).SetSortOrder(10 * (i + 1)).
				SetNillableImpliedStatus(opt.NonZero(l.implies)).SetIsTerminal(l.key == Disposed).SetIsBuiltIn(true).
				SetBlocksCheckOut(l.key == InMaintenance || l.key == OutOfService)
		}).Exec(ctx)
	})
}

// StatusLabelInput creates or changes a status label.
type StatusLabelInput struct {
	// Key is read only for a new label.
	Key                        string
	Name, NameSecondary, Color opt.Field[string]
	SortOrder                  opt.Field[int]
	IsTerminal, BlocksCheckOut opt.Field[bool]
	ImpliedStatus              opt.Field[stored.Status]
}

var (
	labelKey = check.Where(check.Code, "must be lower-case letters, digits and underscores, starting with a letter", regexp.MustCompile(`^[a-z][a-z0-9_]*$`).MatchString)
	color    = check.Where(check.Code, "must be written like #1A2B3C", regexp.MustCompile(`^#[0-9A-Fa-f]{6}$`).MatchString)
)

func statusLabels(s *Service) *List[*ent.StatusLabel, StatusLabelInput] {
	list := newList(s, ent.KindStatusLabel, func(c *ent.Client) *ent.StatusLabelClient { return c.StatusLabel },
		page.Int("sort_order", func(l *ent.StatusLabel) int64 { return int64(l.SortOrder) }), saveStatusLabel)
	list.keep = func(l *ent.StatusLabel) error {
		if l.IsBuiltIn {
			return apperr.New(apperr.Conflict, "A built-in status label cannot be deleted.")
		}
		return nil
	}
	return list
}

// AllStatusLabels lists the labels in their order.
func (s *Service) AllStatusLabels(ctx context.Context) ([]*ent.StatusLabel, error) {
	return s.db.For(ctx).StatusLabel.Query().Order(statuslabel.BySortOrder(), statuslabel.ByID()).All(ctx)
}

func saveStatusLabel(ctx context.Context, w *Writer, old *ent.StatusLabel, in StatusLabelInput) (*ent.StatusLabel, error) {
	var problems check.List
	var m *ent.StatusLabelMutation
	if old == nil {
		m = newStatusLabel(ctx, w, &problems, in.Key)
	} else {
		m = w.StatusLabel.UpdateOne(old).Mutation()
		checkMeaning(ctx, w, &problems, old, in)
	}
	check.Patch(&problems, "name", requiredIfNew(m.Op(), in.Name), check.Name, m.SetName, nil)
	check.Patch(&problems, "nameSecondary", in.NameSecondary, check.Name, m.SetNameSecondary, m.ClearNameSecondary)
	check.Patch(&problems, "color", in.Color, color, m.SetColor, nil)
	check.Patch(&problems, "sortOrder", in.SortOrder, check.Between(0, 1_000_000), m.SetSortOrder, nil)
	check.Patch(&problems, "impliedStatus", in.ImpliedStatus, check.Any, m.SetImpliedStatus, m.ClearImpliedStatus)
	check.Flag(in.IsTerminal, m.SetIsTerminal)
	check.Flag(in.BlocksCheckOut, m.SetBlocksCheckOut)
	return save[*ent.StatusLabel](ctx, w, m, &problems)
}

// newStatusLabel starts a grey label at the end of the list.
func newStatusLabel(ctx context.Context, w *Writer, problems *check.List, key string) *ent.StatusLabelMutation {
	key = check.Required(problems, "key", key, labelKey)
	labels, err := w.StatusLabel.Query().All(ctx)
	problems.Abort(err)
	last := 0
	for _, l := range labels {
		last = max(last, l.SortOrder)
		if l.Key == key {
			problems.Conflict("key", "A status label with this key already exists.")
		}
	}
	if len(labels) >= maxStatusLabels {
		problems.Conflict("key", "An organization can have at most %d status labels.", maxStatusLabels)
	}
	return w.StatusLabel.Create().SetKey(key).SetColor("#6B7280").SetSortOrder(last + 10).Mutation()
}

// checkMeaning keeps what a label does to assets fixed while anything relies on it.
func checkMeaning(ctx context.Context, w *Writer, problems *check.List, old *ent.StatusLabel, in StatusLabelInput) {
	var field string
	switch {
	case in.IsTerminal.IsSet() && opt.Value(in.IsTerminal.Value()) != old.IsTerminal:
		field = "isTerminal"
	case in.ImpliedStatus.IsSet() && !opt.Equal(in.ImpliedStatus.Value(), old.ImpliedStatus):
		field = "impliedStatus"
	default:
		return
	}
	used, err := w.Asset.Query().Where(asset.StatusLabelID(old.ID)).Exist(ctx)
	problems.Abort(err)
	if used || old.IsBuiltIn {
		problems.Conflict(field, "What a status label means cannot change if it is built in or any asset has it.")
	}
}

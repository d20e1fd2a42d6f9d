package asset

import (
	"cmp"
	"strings"

	"assettracker/ent"
	"assettracker/ent/stored"
	"assettracker/internal/platform/opt"
)

// Difference is one field of two states, as a person would read it. A side
// with no value is nil.
type Difference struct {
	Field         stored.Field
	Before, After *string
}

// Differences is Diff with the values. A state is nil where there is no asset.
func Differences(before, after *stored.Snapshot) []*Difference {
	var differences []*Difference
	a, b := cmp.Or(before, &nothing), cmp.Or(after, &nothing)
	for i := range fields {
		f := &fields[i]
		if f.name == "" || f.text(a) == f.text(b) {
			continue
		}
		was, is := f.words(before), f.words(after)
		toldApartByWarehouse := f.name == "ZONE" && !opt.Equal(a.WarehouseID, b.WarehouseID)
		if was == is && !toldApartByWarehouse {
			was, is = f.withID(was, a), f.withID(is, b)
		}
		differences = append(differences, &Difference{f.name, opt.NonZero(was), opt.NonZero(is)})
	}
	return differences
}

// words gives a reference by its path or name, and an enum as the API spells it.
func (f *field) words(s *snapshot) string {
	if s == nil {
		return ""
	}
	switch text := f.text(s); {
	case f.name == "STATUS", f.name == "ACQUISITION_METHOD":
		return strings.ToUpper(text)
	case f.name == "IMAGE":
		return ent.KindDocument.ID(opt.Value(s.ImageID)).String()
	case f.sqlType == "boolean":
		return cmp.Or(text, "false")
	}
	stem, isReference := strings.CutSuffix(f.json, "Id")
	if !isReference {
		return f.text(s)
	}
	return cmp.Or(memberText(s, stem+"Path"), memberText(s, stem+"Name"), f.text(s))
}

func memberText(s *snapshot, member string) string {
	for i := range fields {
		if fields[i].json == member {
			return fields[i].text(s)
		}
	}
	return ""
}

// withID tells apart two rows that go by the same words.
func (f *field) withID(words string, s *snapshot) string {
	for _, ref := range references {
		if key := ref.key(s); ref.input == f.input() && key != nil {
			return words + " (" + ref.kind.ID(*key).String() + ")"
		}
	}
	return words
}

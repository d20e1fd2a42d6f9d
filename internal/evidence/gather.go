package evidence

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/lib/pq"

	"assettracker/ent"
	"assettracker/internal/document"
	"assettracker/internal/identity"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// gatherer adds to a file what relates to its asset.
type gatherer struct {
	c     *ent.Client
	file  *File
	asset int64
	// named is all that the file mentions. The names are read last, a kind at a time.
	named map[gid.ID]*Named
	// wholes gives, for a record that is part of another, the other: it may have documents too.
	wholes map[gid.ID]gid.ID
}

func (g *gatherer) name(id gid.ID) *Named {
	if g.named[id] == nil {
		g.named[id] = &Named{ID: id}
	}
	return g.named[id]
}

func (g *gatherer) person(key *int64) *Named {
	if key == nil {
		return nil
	}
	return g.name(ent.KindUser.ID(*key))
}

func (g *gatherer) fillNames(ctx context.Context) error {
	keys := byKind(slices.Collect(maps.Keys(g.named)))
	users, err := g.c.User.ByKeys(ctx, keys[ent.KindUser])
	if err != nil {
		return err
	}
	for _, user := range users {
		g.named[user.NodeID()].Name = identity.PersonOf(user).Name
	}
	delete(keys, ent.KindUser)
	for kind, wanted := range keys {
		column := "name"
		if kind == ent.KindZone || kind == ent.KindDepartment {
			column = "path_name"
		}
		err := database.Each(ctx, g.c, func(row database.Row) error {
			var key int64
			var name string
			err := row.Scan(&key, &name)
			g.name(kind.ID(key)).Name = name
			return err
		}, "SELECT id, "+column+" FROM "+ent.Tables[kind]+" WHERE organization_id = $1 AND id = ANY($2)", pq.Array(wanted))
		if err != nil {
			return err
		}
	}
	return nil
}

func byKind(ids []gid.ID) map[gid.Kind][]int64 {
	keys := map[gid.Kind][]int64{}
	for _, id := range ids {
		keys[id.Kind()] = append(keys[id.Kind()], id.Key(id.Kind()))
	}
	return keys
}

// draft is a record that is being filled in. Whatever is nil is left out.
type draft struct {
	*Record
	g *gatherer
}

func (g *gatherer) record(id gid.ID, code, status string) draft {
	r := &Record{ID: id, Code: code, Status: status, Details: map[string]string{}, Related: map[string]*Named{}}
	g.file.Records = append(g.file.Records, r)
	return draft{r, g}
}

func (d draft) detail(name string, value *string) {
	if value != nil {
		d.Details[name] = *value
	}
}

func (d draft) relate(name string, kind gid.Kind, key *int64) {
	if key != nil {
		d.Related[name] = d.g.name(kind.ID(*key))
	}
}

func (d draft) place(prefix string, warehouse, zone, department *int64) {
	d.relate(prefix+"Warehouse", ent.KindWarehouse, warehouse)
	d.relate(prefix+"Zone", ent.KindZone, zone)
	d.relate(prefix+"Department", ent.KindDepartment, department)
}

func (d draft) step(action string, at *time.Time, by *int64, notes *string) {
	if at != nil {
		d.Steps = append(d.Steps, Step{At: *at, Action: action, By: d.g.person(by), Notes: notes})
	}
}

// documents lists those of the asset and its records, and every picture that it has had.
func (g *gatherer) documents(ctx context.Context, store *document.Service) error {
	owners := []gid.ID{g.file.Asset.ID}
	for _, r := range g.file.Records {
		owners = append(owners, r.ID)
		if whole, ok := g.wholes[r.ID]; ok {
			owners = append(owners, whole)
		}
	}
	attached := map[gid.ID][]*ent.Document{}
	for kind, keys := range byKind(owners) {
		owned, err := store.OfOwners(ctx, kind, keys)
		if err != nil {
			return err
		}
		for key, docs := range owned {
			attached[kind.ID(key)] = docs
		}
	}
	pictures, err := g.c.Document.ByKeys(ctx, g.file.pictures())
	if err != nil {
		return err
	}
	attached[g.file.Asset.ID] = slices.AppendSeq(attached[g.file.Asset.ID], maps.Values(pictures))

	listed := map[int64]*Document{}
	for _, owner := range owners {
		for _, doc := range attached[owner] {
			if listed[doc.ID] == nil {
				listed[doc.ID] = &Document{
					ID: doc.NodeID(), Name: doc.Name, FileName: doc.FileName, Category: string(doc.Category), SizeBytes: doc.SizeBytes,
					SHA256: doc.Sha256, UploadedAt: doc.CreatedAt, UploadedBy: g.person(&doc.UploadedBy),
				}
			}
			listed[doc.ID].AttachedTo = append(listed[doc.ID].AttachedTo, owner)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(listed)) {
		listed[key].AttachedTo = slices.Compact(listed[key].AttachedTo)
		g.file.Documents = append(g.file.Documents, listed[key])
	}
	return nil
}

func (f *File) pictures() []int64 {
	earlier := keysOf(f.History, func(e *Entry) int64 { return opt.Value(e.Previous.ImageID) })
	return slices.Compact(append(earlier, opt.Value(f.Asset.State.ImageID)))
}

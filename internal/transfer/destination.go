package transfer

import (
	"context"
	"slices"

	"assettracker/ent"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
)

// place is where an asset is, or the parts of that which a transfer changes.
type place struct{ warehouse, zone, department *int64 }

func placeOf(a *ent.Asset) place { return place{a.WarehouseID, a.ZoneID, a.DepartmentID} }

func destinationOf(t *ent.Transfer) place {
	return place{t.ToWarehouseID, t.ToZoneID, t.ToDepartmentID}
}

// arriving is where an asset ends up. It leaves its zone only for another zone
// or another warehouse.
func (to place) arriving(from place) place {
	if to.zone != nil || to.warehouse != nil && !opt.Equal(to.warehouse, from.warehouse) {
		from.warehouse, from.zone = to.warehouse, to.zone
	}
	if to.department != nil {
		from.department = to.department
	}
	return from
}

func (to place) moves(a *ent.Asset) bool { return !to.arriving(placeOf(a)).equals(placeOf(a)) }

func (to place) equals(other place) bool {
	return opt.Equal(to.warehouse, other.warehouse) && opt.Equal(to.zone, other.zone) && opt.Equal(to.department, other.department)
}

func (to place) setAsDestination(m *ent.TransferMutation) {
	put(to.warehouse, m.SetToWarehouseID, m.ClearToWarehouseID)
	put(to.zone, m.SetToZoneID, m.ClearToZoneID)
	put(to.department, m.SetToDepartmentID, m.ClearToDepartmentID)
}

// Destination is the part of an input that says where a transfer goes.
type Destination struct {
	ToWarehouseID, ToZoneID, ToDepartmentID opt.Field[gid.ID]
}

// over lays the input over an earlier destination, and checks the result
// against the assets. A zone alone brings its warehouse.
func (in *Destination) over(ctx context.Context, tx *database.Tx, problems *check.List, to place, assets []*ent.Asset) place {
	if in.ToZoneID.Value() != nil {
		to.warehouse = nil
	}
	check.PatchPtr(problems, "toWarehouseId", in.ToWarehouseID, check.Ref(ctx, tx.Warehouse.Find), &to.warehouse)
	check.PatchPtr(problems, "toZoneId", in.ToZoneID, check.Ref(ctx, tx.Zone.Find), &to.zone)
	check.PatchPtr(problems, "toDepartmentId", in.ToDepartmentID, check.Ref(ctx, tx.Department.Find), &to.department)
	if problems.Has("toWarehouseId") || problems.Has("toZoneId") || problems.Has("toDepartmentId") {
		return to
	}
	if zone := check.Optional(problems, "toZoneId", ent.KindZone.Optional(to.zone), check.Row(ctx, tx.Zone.Find)); zone != nil {
		if to.warehouse != nil && *to.warehouse != zone.WarehouseID {
			problems.Add("toZoneId", "The zone does not belong to this warehouse.")
		}
		to.warehouse = &zone.WarehouseID
	}
	if to == (place{}) {
		problems.Add("toWarehouseId", "Give a destination: a warehouse, a zone, a department or several of them.")
	} else if len(assets) > 0 && !slices.ContainsFunc(assets, to.moves) {
		problems.Add(to.field(), "Every asset is at this destination already.")
	}
	return to
}

// field names the narrowest part of a destination.
func (to place) field() string {
	switch {
	case to.zone != nil:
		return "toZoneId"
	case to.warehouse != nil:
		return "toWarehouseId"
	}
	return "toDepartmentId"
}

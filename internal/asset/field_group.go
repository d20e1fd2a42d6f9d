package asset

import (
	"slices"

	"assettracker/ent/stored"
)

// The fields of a group make sense only together, so a change to one of them
// is a change to all.
var (
	PlaceFields  = stored.Fields{"WAREHOUSE", "ZONE"}
	StatusFields = stored.Fields{"STATUS", "STATUS_LABEL"}
)

// withGroups adds to the fields the rest of their groups.
func withGroups(names stored.Fields) stored.Fields {
	widened := slices.Clone(names)
	for _, group := range []stored.Fields{PlaceFields, StatusFields} {
		if group.Overlaps(names) {
			widened = append(widened, group...)
		}
	}
	return widened
}

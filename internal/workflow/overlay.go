package workflow

import (
	"slices"

	"assettracker/ent"
	"assettracker/ent/stored"
)

// overlay is what check-outs and work orders have laid over one asset's own
// status and label. Edits go through to what lies beneath, so that taking the
// overlay away never undoes one.
type overlay struct {
	Asset int64 `json:"asset_id"`
	// Labels has the key of each open workflow's label, oldest first.
	Labels        []string      `json:"labels"`
	RestingStatus stored.Status `json:"resting_status"`
	RestingLabel  *int64        `json:"resting_label_id"`
	// These mean that somebody set the status, or the label, after a workflow last did.
	StatusIsEdited bool `json:"status_is_edited"`
	LabelIsEdited  bool `json:"label_is_edited"`
	Version        int  `json:"asset_version"`
}

// labels is an organization's status labels.
type labels struct {
	byID  map[int64]*ent.StatusLabel
	byKey map[string]*ent.StatusLabel
}

func (l labels) get(id *int64) *ent.StatusLabel {
	if id == nil {
		return nil
	}
	return l.byID[*id]
}

// absorb takes in what people have set since a workflow last touched the asset.
func (o *overlay) absorb(a *ent.Asset, statusEdited, labelEdited bool, known labels) {
	shown := known.get(a.StatusLabelID)
	switch {
	case shown != nil && slices.Contains(o.Labels, shown.Key):
		// An open workflow's label goes with it, even if somebody put it back by hand.
		o.LabelIsEdited = false
	case labelEdited:
		o.RestingLabel, o.LabelIsEdited = a.StatusLabelID, true
		statusEdited = statusEdited || shown != nil && shown.ImpliedStatus != nil
	}
	if statusEdited {
		o.RestingStatus, o.StatusIsEdited = a.Status, true
	}
}

func (o *overlay) add(label *ent.StatusLabel) {
	o.Labels, o.LabelIsEdited = append(o.Labels, label.Key), false
	if label.ImpliedStatus != nil {
		// Lending an asset does not mend it, so damage shows through as an edit would.
		o.StatusIsEdited = o.RestingStatus == stored.Damaged
	}
}

func (o *overlay) remove(label *ent.StatusLabel) {
	if i := slices.Index(o.Labels, label.Key); i >= 0 {
		o.Labels = slices.Delete(o.Labels, i, i+1)
	}
}

// state takes in what the person who ends a workflow says of the asset.
func (o *overlay) state(status *stored.Status, label *ent.StatusLabel) {
	if status != nil {
		o.RestingStatus, o.StatusIsEdited = *status, true
	}
	if label != nil {
		o.RestingLabel, o.LabelIsEdited = &label.ID, true
	}
}

// shown is the status and label that the asset should now have: those of the
// newest open workflow where nobody has said otherwise, or else the resting ones.
func (o *overlay) shown(known labels) (stored.Status, *int64) {
	status, candidates := o.RestingStatus, []*ent.StatusLabel{known.get(o.RestingLabel)}
	for _, key := range o.Labels {
		label := known.byKey[key]
		if label.ImpliedStatus != nil && !o.StatusIsEdited {
			status = *label.ImpliedStatus
		}
		if !o.LabelIsEdited {
			candidates = append(candidates, label)
		}
	}
	for _, label := range slices.Backward(candidates) {
		// The resting label may have been made terminal while no asset showed it.
		if label != nil && !label.IsTerminal && (label.ImpliedStatus == nil || *label.ImpliedStatus == status) {
			return status, &label.ID
		}
	}
	return status, nil
}

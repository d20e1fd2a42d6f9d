package transfer

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/transfer"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/machine"
	"assettracker/internal/platform/viewer"
)

// Action is something that can be done to a transfer.
type Action string

const (
	edit             Action = "EDIT"
	submit           Action = "SUBMIT"
	approve          Action = "APPROVE"
	reject           Action = "REJECT"
	receive          Action = "RECEIVE"
	withdrawReceipts Action = "WITHDRAW_RECEIPTS"
	complete         Action = "COMPLETE"
	completeInPart   Action = "COMPLETE_IN_PART"
	redirect         Action = "REDIRECT"
	recall           Action = "RECALL"
	cancel           Action = "CANCEL"
	remove           Action = "DELETE"

	draft     = transfer.StatusDraft
	submitted = transfer.StatusSubmitted
	inTransit = transfer.StatusInTransit
	completed = transfer.StatusCompleted
	rejected  = transfer.StatusRejected
	cancelled = transfer.StatusCancelled
)

type states = []transfer.Status

var lifecycle = machine.Table[*ent.Transfer, transfer.Status, Action]{
	Kind:  ent.KindTransfer,
	State: func(t *ent.Transfer) transfer.Status { return t.Status },
	Transitions: []machine.Transition[*ent.Transfer, transfer.Status, Action]{
		{Action: edit, From: states{draft}, Permission: permission.TransferCreate},
		{Action: submit, From: states{draft}, To: submitted, Permission: permission.TransferSubmit},
		{Action: approve, From: states{submitted}, To: inTransit, Permission: permission.TransferApprove},
		{Action: reject, From: states{submitted}, To: rejected, Permission: permission.TransferReject},
		{Action: receive, From: states{inTransit}, Permission: permission.TransferReceive},
		{Action: withdrawReceipts, From: states{inTransit}, Permission: permission.TransferReceive, Guard: anyReceived},
		{Action: complete, From: states{inTransit}, To: completed, Permission: permission.TransferComplete, Guard: allReceived},
		{Action: completeInPart, From: states{inTransit}, To: completed, Permission: permission.TransferComplete, Guard: someReceived},
		{Action: redirect, From: states{inTransit}, Permission: permission.TransferApprove, Guard: noneReceived},
		{Action: recall, From: states{inTransit}, To: cancelled, Permission: permission.TransferCancel, Guard: noneReceived},
		{Action: cancel, From: states{draft, submitted}, To: cancelled, Permission: permission.TransferCancel},
		{Action: cancel, From: states{draft}, To: cancelled, Permission: permission.TransferCreate, Guard: onlyRequester},
		{Action: remove, From: states{draft, rejected, cancelled}, Permission: permission.TransferDelete},
	},
}

func allReceived(_ *viewer.Viewer, t *ent.Transfer) error {
	if t.ReceivedCount == t.LineCount {
		return nil
	}
	return receiptsConflict(t, "Receive the rest first, or complete it in part.")
}

func anyReceived(_ *viewer.Viewer, t *ent.Transfer) error {
	if t.ReceivedCount > 0 {
		return nil
	}
	return receiptsConflict(t, "This takes at least one receipt.")
}

func someReceived(v *viewer.Viewer, t *ent.Transfer) error {
	if t.ReceivedCount == t.LineCount {
		return receiptsConflict(t, "Complete it whole.")
	}
	return anyReceived(v, t)
}

func noneReceived(_ *viewer.Viewer, t *ent.Transfer) error {
	if t.ReceivedCount == 0 {
		return nil
	}
	return receiptsConflict(t, "Complete what has arrived and act on the remainder, or withdraw the receipts.")
}

func receiptsConflict(t *ent.Transfer, advice string) error {
	return apperr.New(apperr.Conflict, "This transfer is IN_TRANSIT with %d of %d lines received. %s", t.ReceivedCount, t.LineCount, advice)
}

func onlyRequester(v *viewer.Viewer, t *ent.Transfer) error {
	if t.RequestedBy == v.UserID {
		return nil
	}
	return apperr.New(apperr.Forbidden, "Somebody else raised this transfer.")
}

// Actions lists what the viewer may do to a transfer now.
func Actions(ctx context.Context, t *ent.Transfer) []Action { return lifecycle.Actions(ctx, t) }

// effect is the rest of an action, given the locked transfer and its update.
type effect func(ctx context.Context, tx *database.Tx, t *ent.Transfer, update *ent.TransferUpdateOne) error

// act takes an action in a transaction of its own.
func (s *Service) act(ctx context.Context, id gid.ID, action Action, rest effect) (*ent.Transfer, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.Transfer, error) {
		t, next, err := lifecycle.Lock(ctx, tx.Transfer.Lock, id, action)
		if err != nil {
			return nil, err
		}
		update := tx.Transfer.UpdateOne(t).SetStatus(next)
		if err := rest(ctx, tx, t, update); err != nil {
			return nil, err
		}
		return update.Save(ctx)
	})
}

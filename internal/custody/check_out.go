package custody

import (
	"context"
	"fmt"
	"time"

	"assettracker/ent"
	"assettracker/ent/assethistory"
	"assettracker/ent/statuslabel"
	"assettracker/ent/stored"
	"assettracker/internal/asset"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/check"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/serial"
	"assettracker/internal/platform/viewer"
	"assettracker/internal/workflow"
)

// MaxAtOnce is the most assets that one call checks out or in.
const MaxAtOnce = 1000

// Terms are to whom, until when and why assets are lent.
type Terms struct {
	CustodianID      gid.ID
	ExpectedReturnAt *time.Time
	Purpose          *string
}

// CheckOutInput lends one asset.
type CheckOutInput struct {
	AssetID gid.ID
	Terms
}

// CheckOutManyInput lends several assets on the same terms.
type CheckOutManyInput struct {
	AssetIDs []gid.ID
	Terms
}

// CheckOut lends an asset. One that is lost, out of stock, already lent or blocked
// by its status label is CONFLICT.
func (s *Service) CheckOut(ctx context.Context, in CheckOutInput) (*ent.CheckOut, error) {
	return only(s.checkOut(ctx, "assetId", []gid.ID{in.AssetID}, in.Terms))
}

// CheckOutMany is CheckOut for all of the assets or, if any is refused, for none.
func (s *Service) CheckOutMany(ctx context.Context, in CheckOutManyInput) ([]*ent.CheckOut, error) {
	return s.checkOut(ctx, "assetIds", in.AssetIDs, in.Terms)
}

func (s *Service) checkOut(ctx context.Context, field string, ids []gid.ID, terms Terms) ([]*ent.CheckOut, error) {
	if err := checkSize(field, ids); err != nil {
		return nil, err
	}
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) ([]*ent.CheckOut, error) {
		var problems check.List
		custodian := check.Required(&problems, "custodianId", terms.CustodianID, workflow.Staff(ctx, tx))
		purpose := check.Optional(&problems, "purpose", terms.Purpose, check.Paragraph)
		assets := s.lockLendable(ctx, tx, &problems, field, ids)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		codes, err := serial.Codes(ctx, tx, "CHK", len(assets))
		if err != nil {
			return nil, err
		}
		loans, err := tx.CheckOut.MapCreateBulk(assets, func(create *ent.CheckOutCreate, i int) {
			create.SetCode(codes[i]).SetStatus(active).SetAssetID(assets[i].ID).
				SetCustodianID(custodian.ID).SetCheckedOutBy(viewer.From(ctx).UserID).
				SetNillableExpectedReturnAt(terms.ExpectedReturnAt).SetNillablePurpose(purpose).
				SetPreviousStatus(assets[i].Status).SetNillablePreviousStatusLabelID(assets[i].StatusLabelID)
		}).Save(ctx)
		if err != nil {
			return nil, err
		}
		steps := make([]workflow.Step, len(loans))
		for i, loan := range loans {
			steps[i] = workflow.Step{Asset: assets[i], Record: loan.NodeID(), Edit: func(d *asset.Draft) { d.CustodianID = &custodian.ID }}
		}
		return inOrderOf(ids, loans), s.loans.Begin(ctx, tx, asset.Cause{Source: assethistory.SourceCheckOut, Reason: purpose}, steps...)
	})
}

func (s *Service) lockLendable(ctx context.Context, tx *database.Tx, problems *check.List, field string, ids []gid.ID) []*ent.Asset {
	assets := workflow.LockListed(ctx, tx, problems, field, ids...)
	loans, err := s.ActiveOn(ctx, workflow.Keys(assets))
	problems.Abort(err)
	labels, err := tx.StatusLabel.Query().Where(statuslabel.BlocksCheckOut(true)).All(ctx)
	problems.Abort(err)
	blocking := make(map[int64]*ent.StatusLabel, len(labels))
	for _, label := range labels {
		blocking[label.ID] = label
	}
	workflow.Refuse(problems, field, assets, func(a *ent.Asset) string {
		switch label := blocking[opt.Value(a.StatusLabelID)]; {
		case loans[a.ID] != nil:
			return "is already checked out, under " + loans[a.ID].Code
		case a.Status == stored.Lost:
			return "is lost"
		case label != nil:
			return fmt.Sprintf("has the status label %q, which blocks check-outs", label.Name)
		}
		return ""
	})
	return assets
}

// Extend moves the expected return to a later moment. If that passes too, the
// custodian is reminded again.
func (s *Service) Extend(ctx context.Context, id gid.ID, until time.Time) (*ent.CheckOut, error) {
	return database.InTx(ctx, s.db, func(ctx context.Context, tx *database.Tx) (*ent.CheckOut, error) {
		loan, _, err := lifecycle.Lock(ctx, tx.CheckOut.Lock, id, extend)
		if err != nil {
			return nil, err
		}
		if !until.After(tx.Now) || loan.ExpectedReturnAt != nil && !until.After(*loan.ExpectedReturnAt) {
			return nil, apperr.Invalid("expectedReturnAt", "The new time must be in the future, and later than the one it replaces.")
		}
		return tx.CheckOut.UpdateOne(loan).SetExpectedReturnAt(until).ClearRemindedAt().Save(ctx)
	})
}

func checkSize(field string, ids []gid.ID) error {
	switch {
	case len(ids) == 0:
		return apperr.Invalid(field, "Give at least one asset.")
	case len(ids) > MaxAtOnce:
		return apperr.New(apperr.TooLarge, "One call can check at most %d assets out or in.", MaxAtOnce)
	}
	return nil
}

// inOrderOf gives the loans as the caller listed their assets, each once.
func inOrderOf(assets []gid.ID, loans []*ent.CheckOut) []*ent.CheckOut {
	left, ordered := byAsset(loans), make([]*ent.CheckOut, 0, len(loans))
	for _, key := range ent.KindAsset.Keys(assets) {
		if loan := left[key]; loan != nil {
			ordered = append(ordered, loan)
			delete(left, key)
		}
	}
	return ordered
}

func only(loans []*ent.CheckOut, err error) (*ent.CheckOut, error) {
	if err != nil {
		return nil, err
	}
	return loans[0], nil
}

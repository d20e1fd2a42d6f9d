package graph

import (
	"context"

	"assettracker/ent"
	"assettracker/ent/transferline"
	"assettracker/graph/generated"
	"assettracker/graph/loader"
	"assettracker/internal/asset"
	"assettracker/internal/identity"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/opt"
	"assettracker/internal/platform/page"
	"assettracker/internal/transfer"
	"assettracker/internal/workflow"
)

func (r *assetResolver) OpenTransfer(ctx context.Context, obj *ent.Asset) (*ent.Transfer, error) {
	return loader.Own(ctx, obj, r.s.Transfer.OpenOn)
}

func (r *mutationResolver) CreateTransfer(ctx context.Context, input transfer.Input) (*ent.Transfer, error) {
	return r.s.Transfer.Create(ctx, input)
}

func (r *mutationResolver) UpdateTransfer(ctx context.Context, id gid.ID, input transfer.Input) (*ent.Transfer, error) {
	return r.s.Transfer.Update(ctx, id, input)
}

func (r *mutationResolver) AddTransferAssets(ctx context.Context, id gid.ID, assetIds []*gid.ID, filter *asset.Filter) (*ent.Transfer, error) {
	return r.s.Transfer.AddAssets(ctx, id, workflow.Selection{AssetIDs: idList(assetIds), Filter: filter})
}

func (r *mutationResolver) RemoveTransferAssets(ctx context.Context, id gid.ID, assetIds []*gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.RemoveAssets(ctx, id, idList(assetIds))
}

func (r *mutationResolver) SubmitTransfer(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.Submit(ctx, id)
}

func (r *mutationResolver) ApproveTransfer(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.Approve(ctx, id)
}

func (r *mutationResolver) RejectTransfer(ctx context.Context, id gid.ID, reason string) (*ent.Transfer, error) {
	return r.s.Transfer.Reject(ctx, id, reason)
}

func (r *mutationResolver) ReceiveTransferLine(ctx context.Context, id gid.ID, status transferline.ReceivedStatus, notes *string) (*ent.TransferLine, error) {
	return r.s.Transfer.Receive(ctx, id, transfer.Receipt{Status: &status, Notes: notes})
}

func (r *mutationResolver) ReceiveTransferLineByLabel(ctx context.Context, transferID gid.ID, labelID string, status *transferline.ReceivedStatus, notes *string, addUnlisted *bool) (*ent.TransferLine, error) {
	return r.s.Transfer.ReceiveByLabel(ctx, transferID, labelID, transfer.Receipt{Status: status, Notes: notes}, opt.Value(addUnlisted))
}

func (r *mutationResolver) ReceiveAllTransferLines(ctx context.Context, id gid.ID, status *transferline.ReceivedStatus, notes *string) (*ent.Transfer, error) {
	return r.s.Transfer.ReceiveAll(ctx, id, transfer.Receipt{Status: status, Notes: notes})
}

func (r *mutationResolver) WithdrawTransferReceipts(ctx context.Context, id gid.ID, lineIds []*gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.WithdrawReceipts(ctx, id, idList(lineIds))
}

func (r *mutationResolver) CompleteTransfer(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.Complete(ctx, id)
}

func (r *mutationResolver) CompleteTransferInPart(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.CompleteInPart(ctx, id)
}

func (r *mutationResolver) RedirectTransfer(ctx context.Context, id gid.ID, input transfer.RedirectInput) (*ent.Transfer, error) {
	return r.s.Transfer.Redirect(ctx, id, input)
}

func (r *mutationResolver) RecallTransfer(ctx context.Context, id gid.ID, reason string) (*ent.Transfer, error) {
	return r.s.Transfer.Recall(ctx, id, reason)
}

func (r *mutationResolver) CancelTransfer(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.Cancel(ctx, id)
}

func (r *mutationResolver) DeleteTransfer(ctx context.Context, id gid.ID) (*gid.ID, error) {
	return deleted(r.s.Transfer.Delete(ctx, id))
}

func (r *queryResolver) Transfer(ctx context.Context, id gid.ID) (*ent.Transfer, error) {
	return r.s.Transfer.Get(ctx, id)
}

func (r *queryResolver) TransferLine(ctx context.Context, id gid.ID) (*ent.TransferLine, error) {
	return r.s.Transfer.Line(ctx, id)
}

func (r *queryResolver) Transfers(ctx context.Context, filter *transfer.Filter) (*page.Connection[*ent.Transfer], error) {
	return r.s.Transfer.List(ctx, opt.Value(filter), paging(ctx))
}

func (r *transferResolver) AvailableActions(ctx context.Context, obj *ent.Transfer) ([]transfer.Action, error) {
	return transfer.Actions(ctx, obj), nil
}

func (r *transferResolver) FromWarehouse(ctx context.Context, obj *ent.Transfer) (*ent.Warehouse, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.FromWarehouseID }, r.s.Catalog.Warehouses.ByKeys)
}

func (r *transferResolver) FromZone(ctx context.Context, obj *ent.Transfer) (*ent.Zone, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.FromZoneID }, r.s.Catalog.Zones.ByKeys)
}

func (r *transferResolver) FromDepartment(ctx context.Context, obj *ent.Transfer) (*ent.Department, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.FromDepartmentID }, r.s.Catalog.Departments.ByKeys)
}

func (r *transferResolver) ToWarehouse(ctx context.Context, obj *ent.Transfer) (*ent.Warehouse, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.ToWarehouseID }, r.s.Catalog.Warehouses.ByKeys)
}

func (r *transferResolver) ToZone(ctx context.Context, obj *ent.Transfer) (*ent.Zone, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.ToZoneID }, r.s.Catalog.Zones.ByKeys)
}

func (r *transferResolver) ToDepartment(ctx context.Context, obj *ent.Transfer) (*ent.Department, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.ToDepartmentID }, r.s.Catalog.Departments.ByKeys)
}

func (r *transferResolver) Lines(ctx context.Context, obj *ent.Transfer, filter *transfer.LineFilter) (*page.Connection[*ent.TransferLine], error) {
	return pageOf(ctx, obj, func(ctx context.Context, keys []int64, args page.Args) (map[int64]*page.Connection[*ent.TransferLine], error) {
		return r.s.Transfer.Lines(ctx, keys, opt.Value(filter), args)
	})
}

func (r *transferResolver) RequestedBy(ctx context.Context, obj *ent.Transfer) (*identity.Person, error) {
	return loader.By(ctx, obj, func(t *ent.Transfer) int64 { return t.RequestedBy }, r.s.Identity.PeopleByKeys)
}

func (r *transferResolver) ApprovedBy(ctx context.Context, obj *ent.Transfer) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.ApprovedBy }, r.s.Identity.PeopleByKeys)
}

func (r *transferResolver) CompletedBy(ctx context.Context, obj *ent.Transfer) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.CompletedBy }, r.s.Identity.PeopleByKeys)
}

func (r *transferResolver) Remainder(ctx context.Context, obj *ent.Transfer) (*ent.Transfer, error) {
	return loader.Own(ctx, obj, r.s.Transfer.Remainders)
}

func (r *transferResolver) RemainderOf(ctx context.Context, obj *ent.Transfer) (*ent.Transfer, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.RemainderOfID }, r.s.Transfer.ByKeys)
}

func (r *transferResolver) RedirectedBy(ctx context.Context, obj *ent.Transfer) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.RedirectedBy }, r.s.Identity.PeopleByKeys)
}

func (r *transferResolver) RecalledBy(ctx context.Context, obj *ent.Transfer) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(t *ent.Transfer) *int64 { return t.RecalledBy }, r.s.Identity.PeopleByKeys)
}

func (r *transferResolver) Documents(ctx context.Context, obj *ent.Transfer) (*page.Connection[*ent.Document], error) {
	return pageOf(ctx, obj, r.s.Documents.Attached(ent.KindTransfer))
}

func (r *transferLineResolver) Transfer(ctx context.Context, obj *ent.TransferLine) (*ent.Transfer, error) {
	return loader.By(ctx, obj, func(t *ent.TransferLine) int64 { return t.TransferID }, r.s.Transfer.ByKeys)
}

func (r *transferLineResolver) Asset(ctx context.Context, obj *ent.TransferLine) (*ent.Asset, error) {
	return loader.By(ctx, obj, func(t *ent.TransferLine) int64 { return t.AssetID }, r.s.Asset.ByKeys)
}

func (r *transferLineResolver) FromWarehouse(ctx context.Context, obj *ent.TransferLine) (*ent.Warehouse, error) {
	return loader.Ref(ctx, obj, func(t *ent.TransferLine) *int64 { return t.FromWarehouseID }, r.s.Catalog.Warehouses.ByKeys)
}

func (r *transferLineResolver) FromZone(ctx context.Context, obj *ent.TransferLine) (*ent.Zone, error) {
	return loader.Ref(ctx, obj, func(t *ent.TransferLine) *int64 { return t.FromZoneID }, r.s.Catalog.Zones.ByKeys)
}

func (r *transferLineResolver) FromDepartment(ctx context.Context, obj *ent.TransferLine) (*ent.Department, error) {
	return loader.Ref(ctx, obj, func(t *ent.TransferLine) *int64 { return t.FromDepartmentID }, r.s.Catalog.Departments.ByKeys)
}

func (r *transferLineResolver) ReceivedBy(ctx context.Context, obj *ent.TransferLine) (*identity.Person, error) {
	return loader.Ref(ctx, obj, func(t *ent.TransferLine) *int64 { return t.ReceivedBy }, r.s.Identity.PeopleByKeys)
}

func (r *Resolver) Transfer() generated.TransferResolver { return &transferResolver{r} }

func (r *Resolver) TransferLine() generated.TransferLineResolver { return &transferLineResolver{r} }

type (
	transferResolver     struct{ *Resolver }
	transferLineResolver struct{ *Resolver }
)

package graph

import (
	"context"

	"assettracker/ent"
	"assettracker/graph/generated"
	"assettracker/internal/platform/page"
)

func (r *holdingsResolver) Assets(ctx context.Context, obj *ent.User) (*page.Connection[*ent.Asset], error) {
	return pageOf(ctx, obj, r.s.Asset.InCustodyOf)
}

func (r *holdingsResolver) CheckOuts(ctx context.Context, obj *ent.User) (*page.Connection[*ent.CheckOut], error) {
	return pageOf(ctx, obj, r.s.Custody.HeldByEach)
}

func (r *holdingsResolver) WorkOrders(ctx context.Context, obj *ent.User) (*page.Connection[*ent.WorkOrder], error) {
	return pageOf(ctx, obj, r.s.Maintenance.WorkOrders.UnfinishedOf)
}

func (r *holdingsResolver) AuditAssignments(ctx context.Context, obj *ent.User) (*page.Connection[*ent.AuditAssignment], error) {
	return pageOf(ctx, obj, r.s.Audit.UnsubmittedOf)
}

func (r *userResolver) Holdings(ctx context.Context, obj *ent.User) (*ent.User, error) {
	return obj, nil
}

func (r *Resolver) Holdings() generated.HoldingsResolver { return &holdingsResolver{r} }

type holdingsResolver struct{ *Resolver }

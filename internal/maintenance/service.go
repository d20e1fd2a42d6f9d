// Package maintenance keeps assets in repair: plans and requests lead to work
// orders, and a work order is the job itself.
package maintenance

import (
	"time"

	"assettracker/ent"
	"assettracker/internal/asset"
	"assettracker/internal/catalog"
	"assettracker/internal/notification"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/jobs"
	"assettracker/internal/workflow"
)

// SweepJob names the sweep that generates the work orders of due plans.
const SweepJob = "maintenance.generate"

// Service is the maintenance module.
type Service struct {
	Plans      *Plans
	Requests   *Requests
	WorkOrders *WorkOrders
}

// New makes the service, puts its rule on the door and schedules its sweep.
func New(db *database.DB, assets *asset.Service, notifier *notification.Service, queue *jobs.Queue) *Service {
	orders := &WorkOrders{db: db, repairs: workflow.Overlay{Assets: assets, Label: catalog.InMaintenance}, notifier: notifier}
	s := &Service{Plans: &Plans{db: db, assets: assets}, Requests: &Requests{db: db, orders: orders, notifier: notifier}, WorkOrders: orders}
	assets.Guard(workflow.KeepInStock(orders.openOn, func(o *ent.WorkOrder) string { return "work order " + o.Code }))
	queue.EveryOrganization(SweepJob, time.Hour, s.Plans.sweep)
	return s
}

// Package asset keeps the assets and their history. Apply, Insert, Remove and
// Restore are the one door through which every module changes them.
package asset

import (
	"context"
	"time"

	"assettracker/ent"
	"assettracker/internal/catalog"
	"assettracker/internal/platform/database"
	"assettracker/internal/platform/jobs"
)

// Service is the asset module.
type Service struct {
	db        *database.DB
	catalog   *catalog.Service
	guards    []Guard
	observers []Observer
}

// New makes the service.
func New(db *database.DB, catalog *catalog.Service, queue *jobs.Queue) *Service {
	db.AssetHistory.Intercept(ent.InterceptFunc(maskOtherOwners))
	s := &Service{db: db, catalog: catalog}
	queue.EveryOrganization(FoldJob, time.Hour, s.FoldShares)
	return s
}

// Guard is another module's rule on updates. It sees sets of locked drafts as
// they would be written, and refuses one by adding to its Problems. It runs on
// every update, so it should query only for drafts that concern it.
type Guard func(ctx context.Context, tx *database.Tx, drafts []*Draft) error

// Guard adds a rule, at start-up.
func (s *Service) Guard(g Guard) { s.guards = append(s.guards, g) }

// Observer hears of written drafts inside their transaction, a set at a time.
// The transaction, or a savepoint in it, may still be rolled back.
type Observer func(ctx context.Context, tx *database.Tx, action database.Action, drafts []*Draft) error

// Observe adds an observer, at start-up.
func (s *Service) Observe(o Observer) { s.observers = append(s.observers, o) }

// Package backup keeps a whole installation in one zip file: the database as
// pg_dump writes it, the documents of that same moment, and the secrets.
package backup

import (
	"time"

	"assettracker/internal/platform/blob"
)

// format goes up only when an older program could no longer read the file.
const format = 1

// The names inside the file.
const (
	manifestEntry  = "manifest.json"
	databaseEntry  = "database.dump"
	secretsEntry   = "secrets"
	documentFolder = "documents/"
)

// Manifest describes a backup.
type Manifest struct {
	Format          int       `json:"format"`
	Program         string    `json:"program"`
	DatabaseVersion int64     `json:"databaseVersion"`
	TakenAt         time.Time `json:"takenAt"`
	Documents       int       `json:"documents"`
	HasSecrets      bool      `json:"hasSecrets"`
	// Lost has the ids of documents that the store lacked, or held with other bytes.
	Lost []string `json:"lost,omitempty"`
	// Denied counts those of Lost that a bucket refused without saying whether it has them.
	Denied int `json:"denied,omitempty"`
}

// Place is where an installation keeps its data.
type Place struct {
	// DatabaseURL must not lead through a pooler.
	DatabaseURL string
	Documents   blob.Store
}

package stored

import "time"

// Past is all that a deleted asset had beside its state. With both, it can be
// put back as it was.
type Past struct {
	CreatedAt time.Time    `json:"createdAt"`
	CreatedBy int64        `json:"createdBy"`
	Documents []Attachment `json:"documents,omitempty"`
}

// Attachment is one document's link to an asset.
type Attachment struct {
	DocumentID int64     `json:"documentId"`
	LinkedBy   int64     `json:"linkedBy"`
	LinkedAt   time.Time `json:"linkedAt"`
}

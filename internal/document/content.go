package document

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"assettracker/ent"
	entdocument "assettracker/ent/document"
	"assettracker/internal/download"
	"assettracker/internal/permission"
	"assettracker/internal/platform/apperr"
	"assettracker/internal/platform/blob"
	"assettracker/internal/platform/gid"
	"assettracker/internal/platform/viewer"
)

var errInfected = apperr.New(apperr.Conflict, "This document was found to be infected, and cannot be downloaded.")

// contentRequest is what a download link stands for.
type contentRequest struct {
	Document gid.ID
	// ImageOf is the record whose readers may have it, if it was shown as an image.
	ImageOf gid.ID `json:",omitzero"`
}

// Download links to a document that the viewer has just read, with no query.
func (s *Service) Download(ctx context.Context, doc *ent.Document) (*download.Link, error) {
	return s.link(ctx, doc, gid.ID{})
}

func (s *Service) link(ctx context.Context, doc *ent.Document, imageOf gid.ID) (*download.Link, error) {
	if doc.ScanStatus == entdocument.ScanStatusInfected {
		return nil, errInfected
	}
	return s.content.Sign(ctx, contentRequest{Document: doc.NodeID(), ImageOf: imageOf}, doc.FileName, doc.MimeType)
}

func (s *Service) authorize(ctx context.Context, r contentRequest) error {
	if !r.ImageOf.IsZero() {
		open, err := pictured[r.ImageOf.Kind()].opens(ctx, r.ImageOf)
		if err == nil && !open {
			err = apperr.New(apperr.Forbidden, "You do not have access to the %s that this is the image of.", r.ImageOf.Kind().Noun())
		}
		return err
	}
	if viewer.From(ctx).Can(permission.DocumentScan) {
		return nil
	}
	if err := viewer.Require(ctx, permission.DocumentRead); err != nil {
		return err
	}
	_, err := s.Find(ctx, r.Document)
	return err
}

// write fails at the end if the bytes are not those that were uploaded, so
// that a damaged file never looks complete.
func (s *Service) write(ctx context.Context, r contentRequest, w io.Writer) error {
	doc, err := s.db.Document.Find(ctx, r.Document)
	if err != nil {
		return err
	}
	if doc.ScanStatus == entdocument.ScanStatusInfected {
		return errInfected
	}
	content, _, err := s.store.Open(ctx, doc.StorageKey)
	if errors.Is(err, blob.ErrNotFound) {
		return fmt.Errorf("%s is missing from the document store", r.Document)
	} else if errors.Is(err, blob.ErrDenied) {
		return fmt.Errorf("%s is missing from the document store, or may not be read: %w", r.Document, err)
	} else if err != nil {
		return storeFailed(ctx, err)
	}
	defer func() { _ = content.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(w, io.TeeReader(content, hash)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != doc.Sha256 {
		return fmt.Errorf("%s does not match its SHA-256 in the document store", r.Document)
	}
	return nil
}

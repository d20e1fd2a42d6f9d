package blob

import (
	"bytes"
	"context"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/minio/minio-go/v7"
)

const (
	// partSize is the least that S3 takes, and what one upload holds in
	// memory. Its 10,000 parts make the largest blob about 52 GB.
	partSize = 5 << 20
	// smallSize spares most files the allocation of a whole part.
	smallSize = 256 << 10
	// settleTimeout bounds the requests that outlive a cancellation.
	settleTimeout = 2 * time.Minute
)

// Put cuts the parts itself, since the library's streaming upload takes a
// source's io.ErrUnexpectedEOF for its end and would keep a truncated file.
func (s s3) Put(ctx context.Context, key string, r io.Reader) (int64, error) {
	if err := checkKey(key); err != nil {
		return 0, err
	}
	size, err := s.put(ctx, s.prefix+key, contextReader{ctx, r})
	if err != nil {
		return 0, fmt.Errorf("store %s: %w", key, err)
	}
	return size, nil
}

func (s s3) put(ctx context.Context, object string, r io.Reader) (int64, error) {
	part, err := fill(make([]byte, 0, smallSize), r)
	if err == nil && len(part) == smallSize {
		part, err = fill(append(make([]byte, 0, partSize), part...), r)
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		return 0, err
	}
	if len(part) == partSize {
		return s.putParts(ctx, object, part, r)
	}
	return int64(len(part)), settle(ctx, func(ctx context.Context) error {
		_, err := s.core.PutObject(ctx, s.bucket, object, bytes.NewReader(part), int64(len(part)), digest(part), "",
			minio.PutObjectOptions{DisableContentSha256: true})
		return err
	})
}

func (s s3) putParts(ctx context.Context, object string, part []byte, rest io.Reader) (size int64, err error) {
	var upload string
	if err := settle(ctx, func(ctx context.Context) (err error) {
		upload, err = s.core.NewMultipartUpload(ctx, s.bucket, object, minio.PutObjectOptions{})
		return err
	}); err != nil {
		return 0, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, settle(ctx, func(ctx context.Context) error { return s.abort(ctx, object, upload) }))
		}
	}()

	var parts []minio.CompletePart
	for len(part) > 0 {
		sent, err := s.core.PutObjectPart(ctx, s.bucket, object, upload, len(parts)+1, bytes.NewReader(part), int64(len(part)),
			minio.PutObjectPartOptions{Md5Base64: digest(part), DisableContentSha256: true})
		if err != nil {
			return 0, err
		}
		parts = append(parts, minio.CompletePart{PartNumber: sent.PartNumber, ETag: sent.ETag})
		size += int64(len(part))
		if len(part) < partSize {
			break
		}
		if part, err = fill(part[:0], rest); err != nil {
			return 0, err
		}
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return size, settle(ctx, func(ctx context.Context) error {
		_, err := s.core.CompleteMultipartUpload(ctx, s.bucket, object, upload, parts, minio.PutObjectOptions{})
		return err
	})
}

// settle runs a request to its end even if ctx is cancelled: hanging up would
// leave it unknown whether the server had acted, and so what to clean up.
func settle(ctx context.Context, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), settleTimeout)
	defer cancel()
	return request(ctx)
}

// fill reads until buffer is at its capacity or r ends.
func fill(buffer []byte, r io.Reader) ([]byte, error) {
	for len(buffer) < cap(buffer) {
		n, err := r.Read(buffer[len(buffer):cap(buffer)])
		buffer = buffer[:len(buffer)+n]
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return buffer, nil
}

// digest is the Content-MD5 by which the server detects damage on the way.
func digest(data []byte) string {
	sum := md5.Sum(data)
	return base64.StdEncoding.EncodeToString(sum[:])
}

func (s s3) abort(ctx context.Context, object, upload string) error {
	if err := s.core.AbortMultipartUpload(ctx, s.bucket, object, upload); !hasCode(err, minio.NoSuchUpload) {
		return err
	}
	return nil
}

func (s s3) DiscardUnfinished(ctx context.Context, before time.Time) error {
	const pageSize = 1000
	for page := (minio.ListMultipartUploadsResult{IsTruncated: true}); page.IsTruncated; {
		var err error
		page, err = s.core.ListMultipartUploads(ctx, s.bucket, s.prefix, page.NextKeyMarker, page.NextUploadIDMarker, "", pageSize)
		if hasCode(err, minio.AccessDenied) {
			err = ErrDenied
		}
		if err != nil {
			return fmt.Errorf("list unfinished uploads: %w", err)
		}
		for _, upload := range page.Uploads {
			if err := s.discardIfOld(ctx, upload, before); err != nil {
				return fmt.Errorf("discard an unfinished upload: %w", err)
			}
		}
	}
	return nil
}

// discardIfOld dates an upload by its first part if the server, like SeaweedFS,
// does not say when it began. One with no part has no age, and takes no room.
func (s s3) discardIfOld(ctx context.Context, upload minio.ObjectMultipartInfo, before time.Time) error {
	began := upload.Initiated
	if began.IsZero() {
		page, err := s.core.ListObjectParts(ctx, s.bucket, upload.Key, upload.UploadID, 0, 1)
		if hasCode(err, minio.NoSuchUpload) {
			return nil
		} else if err != nil || len(page.ObjectParts) == 0 {
			return err
		}
		began = page.ObjectParts[0].LastModified
	}
	if !began.Before(before) {
		return nil
	}
	return s.abort(ctx, upload.Key, upload.UploadID)
}

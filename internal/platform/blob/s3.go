package blob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/url"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"
)

// maxAttempts is low because a user is waiting; the library's default is ten.
const maxAttempts = 3

type s3 struct {
	core   *minio.Core
	bucket string
	prefix string // empty, or ending in a slash
}

func newS3(location *url.URL, keys Credentials) (Store, error) {
	options, err := url.ParseQuery(location.RawQuery)
	region, address := options.Get("region"), cmp.Or(options.Get("endpoint"), "https://s3.amazonaws.com")
	options.Del("region")
	options.Del("endpoint")
	if err != nil || len(options) > 0 {
		return nil, errors.New("the options of an S3 location are endpoint and region")
	}
	endpoint, err := url.Parse(address)
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || endpoint.User != nil || strings.Trim(endpoint.Path, "/") != "" {
		return nil, errors.New("the S3 endpoint must look like https://host:port")
	}
	if err := s3utils.CheckValidBucketName(location.Host); err != nil {
		return nil, fmt.Errorf("the S3 bucket: %w", err)
	}
	prefix := strings.Trim(location.Path, "/")
	if prefix != "" {
		if checkKey(prefix) != nil {
			return nil, errors.New("the S3 prefix may hold only letters, digits and - _ . /")
		}
		prefix += "/"
	}
	if keys.AccessKey == "" || keys.SecretKey == "" {
		return nil, errors.New("S3 storage needs an access key and a secret key")
	}
	core, err := minio.NewCore(endpoint.Host, &minio.Options{
		Creds:      credentials.NewStaticV4(keys.AccessKey, keys.SecretKey, keys.SessionToken),
		Secure:     endpoint.Scheme == "https",
		Region:     region,
		MaxRetries: maxAttempts,
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint: %w", err)
	}
	return s3{core: core, bucket: location.Host, prefix: prefix}, nil
}

func hasCode(err error, code string) bool {
	response, ok := errors.AsType[minio.ErrorResponse](err)
	return ok && response.Code == code
}

func (s s3) Open(ctx context.Context, key string) (io.ReadCloser, Info, error) {
	if err := checkKey(key); err != nil {
		return nil, Info{}, err
	}
	body, object, _, err := s.core.GetObject(ctx, s.bucket, s.prefix+key, minio.GetObjectOptions{})
	if hasCode(err, minio.NoSuchKey) {
		err = ErrNotFound
	} else if hasCode(err, minio.AccessDenied) {
		err = s.explainDenial(ctx, key, err)
	}
	if err != nil {
		return nil, Info{}, fmt.Errorf("open %s: %w", key, err)
	}
	// SeaweedFS answers for a folder too. Every real object has an ETag.
	if object.ETag == "" && object.Size == 0 {
		_ = body.Close() // nothing was read
		return nil, Info{}, fmt.Errorf("open %s: %w", key, ErrNotFound)
	}
	return body, Info{Key: key, Size: object.Size, Modified: object.LastModified}, nil
}

// explainDenial finds out why a blob could not be read. S3 refuses a missing one
// like a forbidden one, unless the caller may list the whole bucket.
func (s s3) explainDenial(ctx context.Context, key string, denial error) error {
	for info, err := range s.List(ctx, key) {
		if hasCode(err, minio.AccessDenied) {
			return ErrDenied
		} else if err != nil {
			return err
		}
		if info.Key == key {
			return denial
		}
	}
	return ErrNotFound
}

func (s s3) Delete(ctx context.Context, key string) error {
	if err := checkKey(key); err != nil {
		return err
	}
	err := s.core.RemoveObject(ctx, s.bucket, s.prefix+key, minio.RemoveObjectOptions{})
	if err != nil && !hasCode(err, minio.NoSuchKey) {
		return fmt.Errorf("delete %s: %w", key, err)
	}
	return nil
}

func (s s3) List(ctx context.Context, prefix string) iter.Seq2[Info, error] {
	return func(yield func(Info, error) bool) {
		options := minio.ListObjectsOptions{Prefix: s.prefix + prefix, Recursive: true}
		for object := range s.core.ListObjectsIter(ctx, s.bucket, options) {
			if object.Err != nil {
				yield(Info{}, fmt.Errorf("list blobs: %w", object.Err))
				return
			}
			// Consoles add folder markers, which are not blobs.
			key := strings.TrimPrefix(object.Key, s.prefix)
			if checkKey(key) == nil && !yield(Info{Key: key, Size: object.Size, Modified: object.LastModified}, nil) {
				return
			}
		}
		// The library ends a cancelled listing as if it were complete.
		if err := ctx.Err(); err != nil {
			yield(Info{}, fmt.Errorf("list blobs: %w", err))
		}
	}
}

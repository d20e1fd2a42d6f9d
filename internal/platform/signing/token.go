package signing

import (
	"time"

	"github.com/golang-jwt/jwt/v5"
	lru "github.com/hashicorp/golang-lru/v2"
)

// Tokens signs and verifies expiring JWTs that carry a payload P.
type Tokens[P any] struct {
	purpose Purpose
	key     []byte
	keys    jwt.VerificationKeySet
	parser  *jwt.Parser
	// verified, if set, holds the claims of tokens whose signature was good.
	verified *lru.Cache[string, *claims[P]]
}

type claims[P any] struct {
	jwt.RegisteredClaims
	Payload P `json:"data"`
}

// NewTokens makes the signer for one purpose.
func NewTokens[P any](keyring *Keyring, purpose Purpose) *Tokens[P] {
	keys := keyring.Keys(purpose)
	t := &Tokens[P]{purpose: purpose, key: keys[0], parser: jwt.NewParser(
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}),
		jwt.WithAudience(string(purpose)),
		jwt.WithExpirationRequired(),
		jwt.WithStrictDecoding(),
	)}
	for _, key := range keys {
		t.keys.Keys = append(t.keys.Keys, key)
	}
	return t
}

// Remembering spares up to n tokens from being parsed again, for a kind that is
// presented many times. Their payloads are shared, and expiry is still checked.
func (t *Tokens[P]) Remembering(n int) *Tokens[P] {
	t.verified, _ = lru.New[string, *claims[P]](n) // Fails only for a size below 1.
	return t
}

// Sign makes a token that is good until expires.
func (t *Tokens[P]) Sign(payload P, expires time.Time) (string, error) {
	return t.SignAsOf(payload, time.Now(), expires)
}

// SignAsOf is Sign with a time of issue. The same arguments give the same token.
func (t *Tokens[P]) SignAsOf(payload P, issued, expires time.Time) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims[P]{
		RegisteredClaims: jwt.RegisteredClaims{
			Audience:  jwt.ClaimStrings{string(t.purpose)},
			IssuedAt:  jwt.NewNumericDate(issued),
			ExpiresAt: jwt.NewNumericDate(expires),
		},
		Payload: payload,
	}).SignedString(t.key)
}

// Verify gives the payload and expiry of a token that Sign made and that is
// still good.
func (t *Tokens[P]) Verify(token string) (payload P, expires time.Time, ok bool) {
	if t.verified != nil {
		if c, known := t.verified.Get(token); known && time.Now().Before(c.ExpiresAt.Time) {
			return c.Payload, c.ExpiresAt.Time, true
		}
	}
	c := new(claims[P])
	if _, err := t.parser.ParseWithClaims(token, c, func(*jwt.Token) (any, error) { return t.keys, nil }); err != nil {
		return payload, expires, false
	}
	if t.verified != nil {
		t.verified.Add(token, c)
	}
	return c.Payload, c.ExpiresAt.Time, true
}

package apiclient

import (
	"context"
	"errors"
	"fmt"
	"time"

	"assettracker/internal/platform/apperr"
)

// Tokens are what signing in gives.
type Tokens struct {
	AccessToken  string `json:"accessToken"`
	RefreshToken string `json:"refreshToken"`
}

// Login is a sign-in that is kept in a file between commands, and renews itself.
type Login struct {
	Server string `json:"server"`
	Email  string `json:"email"`
	Tokens
	file LoginFile
}

// ErrLoginEnded says that only signing in again will help.
var ErrLoginEnded = &Error{Code: apperr.Unauthenticated, Message: "The saved login has ended. Run `assettracker login` again."}

const renewalTimeout = 30 * time.Second

type refreshVariables struct {
	Token string `json:"token"`
}

// SignIn signs in and saves the login in place of any other.
func SignIn(ctx context.Context, file LoginFile, server, email, password string) (*Login, error) {
	tokens, err := Call[Tokens](ctx, New(server, Token("")), Operation[map[string]string]{
		Query:     `mutation Login($email: String!, $password: String!) { login(email: $email, password: $password) { accessToken refreshToken } }`,
		Variables: map[string]string{"email": email, "password": password},
	})
	if err != nil {
		return nil, err
	}
	login := &Login{Server: server, Email: email, Tokens: tokens, file: file}
	return login, file.locked(ctx, func() error { return file.save(login) })
}

// SignOut ends the login on the server, then forgets it.
func (l *Login) SignOut(ctx context.Context) error {
	return l.file.locked(ctx, func() error {
		_, err := Call[bool](ctx, New(l.Server, Token("")), Operation[refreshVariables]{
			Query:     `mutation Logout($token: String!) { logout(refreshToken: $token) }`,
			Variables: refreshVariables{l.RefreshToken},
		})
		if err != nil && !isSignedOut(err) {
			return fmt.Errorf("the login is still saved in %s: %w", l.file, err)
		}
		return l.file.remove()
	})
}

// Token implements Credentials.
func (l *Login) Token() string { return l.AccessToken }

// Renew implements Credentials. Using a refresh token again later
// ends the login, so commands that run together take turns and share the result.
func (l *Login) Renew(ctx context.Context) (bool, error) {
	err := l.file.locked(ctx, func() error {
		saved, err := l.file.Load()
		switch {
		case err != nil:
			return err
		case saved == nil || saved.Server != l.Server || saved.Email != l.Email:
			return ErrLoginEnded
		case saved.RefreshToken != l.RefreshToken:
			l.Tokens = saved.Tokens
			return nil
		}
		return l.refresh(ctx)
	})
	return err == nil, err
}

func (l *Login) refresh(ctx context.Context) error {
	// Giving up halfway would spend the old token and lose the new one.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), renewalTimeout)
	defer cancel()
	tokens, err := Call[Tokens](ctx, New(l.Server, Token("")), Operation[refreshVariables]{
		Query:     `mutation RenewLogin($token: String!) { refreshLogin(refreshToken: $token) { accessToken refreshToken } }`,
		Variables: refreshVariables{l.RefreshToken},
		// For a minute, the spent token gets the same answer again.
		Repeatable: true,
	})
	if isSignedOut(err) {
		return ErrLoginEnded
	} else if err != nil {
		return err
	}
	l.Tokens = tokens
	return l.file.save(l)
}

func isSignedOut(err error) bool {
	refusal, ok := errors.AsType[*Error](err)
	return ok && refusal.Code == apperr.Unauthenticated
}

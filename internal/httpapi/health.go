package httpapi

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"time"

	"assettracker/internal/platform/database"
)

const readyTimeout = 2 * time.Second

func (s *Server) alive(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") }

func (s *Server) ready(w http.ResponseWriter, r *http.Request) {
	select {
	case <-s.options.Draining:
		http.Error(w, "the server is stopping", http.StatusServiceUnavailable)
		return
	default:
	}
	ctx, cancel := context.WithTimeout(r.Context(), readyTimeout)
	defer cancel()
	// The driver takes some seconds more to give up on a database that has fallen silent.
	answer := make(chan error, 1)
	go func() { answer <- s.services.DB.CheckWritable(ctx) }()
	var err error
	select {
	case err = <-answer:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err == nil {
		s.alive(w, r)
		return
	}
	slog.WarnContext(ctx, "not ready", "error", err)
	reason := "the database does not answer"
	if errors.Is(err, database.ErrReadOnly) {
		reason = "the database is a standby, or is read-only"
	}
	http.Error(w, reason, http.StatusServiceUnavailable)
}

//go:build unix

// Command chaos puts real server processes under mixed load, breaks what is
// around them, and checks that nothing was lost. It keeps to loopback and a
// temporary folder, and stops by itself.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"
)

var (
	binary     = flag.String("binary", "bin/assettracker", "the program to try")
	only       = flag.String("only", "faults,cluster,neighbours,memory,soak", "the runs to make")
	kills      = flag.Int("kills", 20, "how often to kill the server")
	soakLength = flag.Duration("soak", 10*time.Minute, "how long to soak")
	pace       = flag.Duration("pace", 200*time.Millisecond, "the quickest worker's rest between requests")
)

var runs = map[string]func(context.Context, *site) error{"faults": faults, "cluster": cluster, "neighbours": neighbours, "memory": memory, "soak": soak}

func main() {
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var failures error
	for name := range strings.SplitSeq(*only, ",") {
		if err := carryOut(ctx, name); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", name, err))
		}
	}
	stop()
	if failures != nil {
		fmt.Fprintln(os.Stderr, "FAILED:", failures)
		os.Exit(1)
	}
	fmt.Println("\nAll checks passed.")
}

// carryOut gives a run a site of its own. After a failure, the logs are kept.
func carryOut(ctx context.Context, name string) error {
	run := runs[name]
	if run == nil {
		return errors.New("there is no such run")
	}
	ctx, cancel := context.WithTimeout(ctx, *soakLength+30*time.Minute)
	defer cancel()
	fmt.Printf("\n# %s\n", name)
	dir, err := os.MkdirTemp("", "assettracker-chaos-")
	if err != nil {
		return err
	}
	s := &site{dir: dir}
	if err = s.open(ctx); err == nil {
		err = run(ctx, s)
	}
	if err = errors.Join(err, s.close()); err != nil {
		return fmt.Errorf("%w\nthe logs are in %s", err, dir)
	}
	return os.RemoveAll(dir)
}

// patience is long, since it only bounds a run that has already failed.
const patience = 3 * time.Minute

// until polls for a condition.
func until(ctx context.Context, what string, holds func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for !holds() {
		if !rest(ctx, 20*time.Millisecond) {
			return fmt.Errorf("waited in vain for %s", what)
		}
	}
	return nil
}

// rest reports whether ctx outlasted it.
func rest(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// table is printed as Markdown. Its first row is the heading.
type table [][]string

func (t *table) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = fmt.Sprint(cell)
	}
	*t = append(*t, row)
}

func (t *table) print() {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 1, ' ', 0)
	_, _ = fmt.Fprintln(w)
	for _, row := range slices.Insert(*t, 1, slices.Repeat([]string{"---"}, len((*t)[0]))) {
		_, _ = fmt.Fprintf(w, "| %s\t|\n", strings.Join(row, "\t| "))
	}
	_ = w.Flush()
}

// check is a promise, and how to see whether it was kept.
type check struct {
	promise string
	verify  func(context.Context) (seen string, err error)
}

// verifyAll goes on after a failure.
func verifyAll(ctx context.Context, checks []check) (failures error) {
	results := table{{"Check", "Result"}}
	for _, c := range checks {
		seen, err := c.verify(ctx)
		if err != nil {
			seen, failures = "FAILED", errors.Join(failures, fmt.Errorf("%s: %w", c.promise, err))
		}
		results.add(c.promise, seen)
	}
	results.print()
	return failures
}

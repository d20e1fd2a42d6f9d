package telemetry

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"assettracker/internal/platform/database"
)

const scrapeTimeout = 2 * time.Second

// Watch adds a database's pool, statements and job queue to the metrics.
func (t *Telemetry) Watch(db *database.DB) {
	count := func(name, help string, value func() int64) prometheus.Collector {
		return prometheus.NewCounterFunc(prometheus.CounterOpts{Namespace: product, Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	t.registry.MustRegister(
		pool{Collector: collectors.NewDBStatsCollector(db.Pool, "primary"), db: db},
		count("database_statements_total", "Statements sent to the primary.", db.Statements),
		count("database_replica_reads_total", "Reports and exports that the replica served.", db.ReplicaReads),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: product, Name: "database_waiting", Help: "Statements and transactions that wait for a connection to the primary."},
			func() float64 { return float64(db.Waiting()) }),
		queue{db.Pool},
	)
}

// pool is the standard collector, but also counts the waits for an
// organization's share, which database/sql does not see.
type pool struct {
	prometheus.Collector
	db *database.DB
}

// Collect implements prometheus.Collector.
func (p pool) Collect(to chan<- prometheus.Metric) {
	standard := make(chan prometheus.Metric)
	go func() {
		defer close(standard)
		p.Collector.Collect(standard)
	}()
	stats := p.db.Stats()
	for metric := range standard {
		switch desc := metric.Desc(); {
		case strings.Contains(desc.String(), "go_sql_wait_count_total"):
			metric = prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(stats.WaitCount))
		case strings.Contains(desc.String(), "go_sql_wait_duration_seconds_total"):
			metric = prometheus.MustNewConstMetric(desc, prometheus.CounterValue, stats.WaitDuration.Seconds())
		}
		to <- metric
	}
}

var (
	databaseUp = prometheus.NewDesc(product+"_database_up", "Whether the primary answered this scrape.", nil, nil)
	jobCount   = prometheus.NewDesc(product+"_jobs", "Unfinished and abandoned jobs of all servers, by state.", []string{"state"}, nil)
	jobDelay   = prometheus.NewDesc(product+"_job_delay_seconds", "How long the oldest due job has waited.", nil, nil)
)

// queue reads the job queue at each scrape.
type queue struct{ pool *sql.DB }

// Describe implements prometheus.Collector.
func (queue) Describe(to chan<- *prometheus.Desc) { to <- databaseUp; to <- jobCount; to <- jobDelay }

// Collect implements prometheus.Collector.
func (q queue) Collect(to chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
	defer cancel()
	var due, running, later, abandoned, delay float64
	err := q.pool.QueryRowContext(ctx, `
		SELECT count(*) FILTER (WHERE waits AND scheduled_at <= now()), count(*) FILTER (WHERE state = 'running'),
			count(*) FILTER (WHERE waits AND scheduled_at > now()), count(*) FILTER (WHERE state = 'discarded'),
			greatest(extract(epoch FROM now() - min(scheduled_at) FILTER (WHERE waits)), 0)
		FROM river_job, LATERAL (SELECT state NOT IN ('running', 'discarded')) w (waits)
		WHERE state IN ('available', 'scheduled', 'retryable', 'running', 'discarded')`).Scan(&due, &running, &later, &abandoned, &delay)
	if err != nil {
		to <- prometheus.MustNewConstMetric(databaseUp, prometheus.GaugeValue, 0)
		return
	}
	to <- prometheus.MustNewConstMetric(databaseUp, prometheus.GaugeValue, 1)
	to <- prometheus.MustNewConstMetric(jobDelay, prometheus.GaugeValue, delay)
	for state, count := range map[string]float64{"due": due, "running": running, "later": later, "abandoned": abandoned} {
		to <- prometheus.MustNewConstMetric(jobCount, prometheus.GaugeValue, count, state)
	}
}

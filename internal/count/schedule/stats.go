package schedule

import (
	"sync"

	"github.com/geosat-solver/geosat/internal/count/method"
)

// Stats describes a run so far.
type Stats struct {
	method.Stats
	Vars, Clauses int // after simplification
	Width         int
}

// meter gathers the statistics, from any thread. The policy never reads them.
type meter struct {
	mu       sync.Mutex
	progress func(phase string, stats Stats)
	phase    string
	stats    Stats
}

// Stats returns the totals so far.
func (m *meter) Stats() Stats {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.stats
}

func (m *meter) record(change func(*Stats)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if change(&m.stats); m.progress != nil {
		m.progress(m.phase, m.stats)
	}
}

func (m *meter) enter(phase string) { m.record(func(*Stats) { m.phase = phase }) }

func (m *meter) report(more method.Stats) { m.record(func(stats *Stats) { stats.Add(more) }) }

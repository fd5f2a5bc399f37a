package schedule

import "github.com/geosat-solver/geosat/internal/count/components"

// Stats describes a run so far.
type Stats struct {
	components.Stats
	Vars, Clauses int // after simplification
	Width         int
}

// Stats returns the totals over all counts so far.
func (r *Run) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.stats
}

// record changes the statistics, which the search's threads also do.
func (r *Run) record(change func(*Stats)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.stats)
}

func (r *Run) enter(phase string) {
	r.record(func(stats *Stats) {
		if r.phase = phase; r.opts.Progress != nil {
			r.opts.Progress(phase, *stats)
		}
	})
}

// searched takes in the totals of the present counter.
func (r *Run) searched(latest components.Stats) {
	r.record(func(stats *Stats) {
		stats.Stats = r.earlier
		if stats.Add(latest); r.opts.Progress != nil {
			r.opts.Progress(r.phase, *stats)
		}
	})
}

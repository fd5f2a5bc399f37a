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

// searchOptions returns the options of a search that keeps its totals in latest.
func (r *Run) searchOptions(latest *components.Stats) components.Options {
	opts := r.opts.Search
	opts.Progress = func(totals components.Stats) {
		r.record(func(stats *Stats) {
			*latest, stats.Stats = totals, r.earlier
			stats.Add(r.latest[0])
			stats.Add(r.latest[2])
			if stats.Add(r.latest[1]); r.opts.Progress != nil {
				r.opts.Progress(r.phase, *stats)
			}
		})
	}
	return opts
}

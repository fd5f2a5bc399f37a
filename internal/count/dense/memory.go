package dense

import "github.com/geosat-solver/geosat/internal/count/algebra"

// band is the cache's record on the states with about the same number of open variables.
type band struct {
	visits, lookups, hits int64
	decisions             int64 // below the lookups that missed
}

const (
	bandWidth = 8
	// A band is judged after so many lookups, and then still gets one stretch in sampling.
	trialLookups = 20_000
	sampling     = 64
	sparseModels = 64 // decisions for each model
	lookupSteps  = 100
)

// pays reports whether hits have spared a decision for every second lookup.
func (b *band) pays() bool {
	b.visits++
	spared := float64(b.hits) * float64(b.decisions) / float64(b.lookups-b.hits+1)
	return b.lookups < trialLookups || 2*spared > float64(b.lookups) || b.visits/trialLookups%sampling == 0
}

// recall is count by way of the cache.
func (w *worker) recall(depth int) *algebra.Value {
	s, cache := &w.states[depth], w.counter.cache
	// Branches without models are met again too seldom.
	if cache == nil || s.open == 0 || w.models*sparseModels < w.decisions {
		return w.count(depth)
	}
	b := &w.bands[s.open/bandWidth]
	if !b.pays() {
		return w.count(depth)
	}
	w.rekey(s, s.keyed)
	b.lookups++
	w.stats.CacheLookups++
	w.steps += lookupSteps
	known := w.Pen.Zero()
	if cache.Get(s.key, known) {
		if word, small := known.Word(); !small || word > 0 {
			w.models++
		}
		b.hits++
		w.stats.CacheHits++
		return known
	}
	w.Pen.Drop(known)
	before := w.stats.Decisions
	count := w.count(depth)
	if b.decisions += w.stats.Decisions - before; !w.Stopped {
		w.stats.CacheStores++
		cache.Put(s.key, count)
	}
	return count
}

package gapsearch

import (
	"cmp"
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// Walkers returns a function that makes a walker for each of the options' threads.
// A variable's candidates are the values that no gap and no resolvent covers, and
// below which Tetris finds a point, so that a dead end leaves its resolvents behind.
func Walkers(p Problem, o Options) func(context.Context) relation.Walker {
	o.Memory, o.Threads = cmp.Or(o.Memory, defaultMemory), min(max(o.Threads, 1), relation.MaxThreads)
	return func(ctx context.Context) relation.Walker {
		n := p.Join.Vars
		w := &walker{void: p.void(), found: make([][]uint32, n), listers: make([]*tetris.Step, n), counters: make([]*tetris.Step, n), chains: make([]*tetris.Step, n)}
		tetris.Steer(ctx, func(s *tetris.Search) tetris.Knowledge {
			w.k = newKnowledge(p, o, s, nil)
			return w.k
		})
		return w
	}
}

// walker makes each variable's steps when they are first needed.
type walker struct {
	k                         *knowledge
	void                      bool
	found                     [][]uint32
	listers, counters, chains []*tetris.Step
}

func (w *walker) Candidates(v int) []uint32 {
	k := w.k
	k.yield = func(values []uint32) bool {
		w.found[v] = append(w.found[v], values[v])
		return true
	}
	w.found[v] = w.found[v][:0]
	w.count(w.lister(v))
	k.yield = nil
	return w.found[v]
}

// lister returns the step that yields each value of a variable that can be extended.
func (w *walker) lister(v int) *tetris.Step {
	if k := w.k; w.listers[v] == nil {
		var parts []*tetris.Step
		for _, child := range k.forest.Children[v] {
			parts = append(parts, k.deciding(child))
		}
		w.listers[v] = k.steps(v, append(parts, k.newStep(tetris.Step{Recalls: true}, nil)), tetris.Step{Ordered: true})
	}
	return w.listers[v]
}

// Bind goes down a digit at a time, as the search does, so that the sources follow.
func (w *walker) Bind(v int, code uint32) {
	st := w.lister(v)
	for _, sg := range w.k.stages[v] {
		w.k.Open(st)
		w.k.Enter(st, sg.digit(code))
		st = st.Parts[0]
	}
}

func (w *walker) Extends(v int) bool { return !w.count(w.k.deciding(v)).IsZero() }

func (w *walker) Count(v int) bignum.Nat {
	if w.counters[v] == nil {
		w.counters[v] = w.k.counting(v)
	}
	return w.count(w.counters[v])
}

func (w *walker) List(v int, yield func([]uint32) bool) {
	k, more := w.k, true
	k.yield = func(values []uint32) bool {
		more = more && yield(values)
		return true // A search that is stopped cannot go on to other targets.
	}
	if w.chains[v] == nil {
		w.chains[v] = k.chain(k.forest.Chain([]int{v}))
	}
	w.count(w.chains[v])
	k.yield = nil
}

func (w *walker) count(st *tetris.Step) bignum.Nat {
	if w.void {
		return bignum.Nat{}
	}
	return w.k.search.Count(st)
}

func (w *walker) Err() error { return w.k.search.Err() }

package components

import (
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/components/cache"
	"github.com/geosat-solver/geosat/internal/count/components/record"
	"github.com/geosat-solver/geosat/internal/count/components/wordsized"
	"github.com/geosat-solver/geosat/internal/sat"
)

// worker is one thread's search: a kernel, a finder and a stack of decisions.
type worker struct {
	*Counter
	solver              *sat.Solver
	finder              finder
	pool                bignum.Pool
	pen                 *record.Pen // nil unless it builds nodes
	stats               Stats       // since the last report
	reported, conflicts int64       // the kernel's ticks and conflicts at the last report
	decisions           int64       // ever, outside the narrow counter

	own      part   // the storage that all its parts are cut from
	parts    []part // the parts that wait to be counted, stacked
	frames   []frame
	question question
	rival    bool // it works on another's question
	narrow   wordsized.Counter
	keyText  []byte
	used     []bool    // by literal; nil unless pure literals are sought
	suspects []sat.Lit // scratch space for cascade
	scale    float64   // about what a model of the part at hand stands for in the whole
	covered  float64   // models, since the last report
	stopped  bool      // the budget has ended; counts are no longer valid
}

// frame is a decision that the search is below.
type frame struct {
	part     part
	second   sat.Lit
	trail    int // the trail's length before the decision
	scale    float64
	inSecond bool // the first branch is done
	job      *job // the second branch, if another thread has taken it
}

// count returns the count of a connected part that has a shown variable. The
// kernel's model satisfies the part, and does again afterwards.
func (w *worker) count(p *part) *bignum.Int {
	total := w.countDirectly(p)
	if total != nil {
		w.covered += w.scale * total.Rough()
		return total
	}
	w.stats.Decisions++
	w.decisions++
	w.poll()
	first := w.firstLiteral(p)
	depth := len(w.frames)
	w.frames = append(w.frames, frame{part: *p, second: first.Not(), trail: len(w.solver.Trail()), scale: w.scale})
	total = w.branch(p, first)
	var second *bignum.Int
	if job := w.frames[depth].job; job != nil {
		second = w.await(job)
	} else {
		w.frames[depth].inSecond = true
		second = w.branch(p, first.Not())
	}
	w.frames = w.frames[:depth]
	w.add(total, second)
	w.pool.Put(second)
	return total
}

// firstLiteral picks a variable to branch on, with its value in the model.
func (w *worker) firstLiteral(p *part) sat.Lit {
	l := sat.Pos(w.choose(p))
	if !w.solver.Model()[l] {
		return l.Not()
	}
	return l
}

// branch returns the count of a part with one literal set.
func (w *worker) branch(p *part, l sat.Lit) (count *bignum.Int) {
	level := w.solver.Level()
	if w.enter(p, l) {
		count = w.multiply(p)
	} else {
		count = w.pool.Get(0)
	}
	w.solver.Backtrack(level)
	return count
}

// enter sets a literal of a part and reports whether a model has it.
func (w *worker) enter(p *part, l sat.Lit) bool {
	s, agreed := w.solver, len(w.solver.Trail())
	return !w.stopped && s.Assume(l) && (s.Model()[l] || w.entered(w.extend(agreed, p.vars)))
}

func (w *worker) entered(result sat.Result) bool {
	w.stopped = w.stopped || result == sat.Unknown
	return result == sat.Sat
}

// filter returns what is left of a part under the trail and its pure literals.
func (w *worker) filter(p *part) part {
	w.solver.Work.Spend(20 + p.size() + 2*len(p.longs))
	live := w.finder.filter(p)
	for w.used != nil && w.setPure(&live) {
		w.solver.Work.Spend(live.size())
		live = w.finder.filter(&live)
	}
	return live
}

// multiply returns the count of a part under the trail: the product of the
// weights of its set variables, its free variables, and its connected parts.
func (w *worker) multiply(p *part) *bignum.Int {
	live := w.filter(p)
	total := w.begin(p.vars[len(live.vars):])
	if total.factors.Zero() {
		return w.end(&total)
	}
	w.timesFree(&total, w.finder.connect(&live))

	base, scale := len(w.parts), w.scale
	if w.recall(&total) {
		w.parts = w.finder.gather(&live, w.parts)
	} else {
		w.covered += scale * total.rough()
	}
	for i := base; i < len(w.parts) && !w.stopped; i++ {
		w.scale = scale * total.rough()
		count := w.countAndRemember(w.parts[i])
		w.times(&total, count)
		w.pool.Put(count)
	}
	w.parts, w.scale = w.parts[:base], scale
	return w.end(&total)
}

// recall multiplies in the groups whose counts are known, marks the others as
// wanted, and reports whether there are any.
func (w *worker) recall(total *product) (wanted bool) {
	known := w.pool.Get(0)
	for i := range w.finder.groups {
		g := &w.finder.groups[i]
		switch {
		case !g.shown:
		case w.exactKeys == nil && w.lookUp(g.key, known):
			w.times(total, known)
		default:
			g.wanted, wanted = true, true
		}
	}
	w.pool.Put(known)
	return wanted
}

func (w *worker) countAndRemember(p part) *bignum.Int {
	if w.exactKeys != nil {
		p.key = w.exactKey(&p)
		known := w.pool.Get(0)
		if w.lookUp(p.key, known) {
			return known
		}
		w.pool.Put(known)
	}
	count := w.count(&p)
	if !w.stopped && w.cache != nil {
		w.stats.CacheStores++
		w.cache.Put(p.key, count)
	}
	return count
}

func (w *worker) lookUp(key cache.Key, count *bignum.Int) bool {
	if w.cache == nil {
		return false
	}
	w.stats.CacheLookups++
	w.solver.Work.Spend(10)
	found := w.cache.Get(key, count)
	if found {
		w.stats.CacheHits++
	}
	return found
}

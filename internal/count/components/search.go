package components

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/components/wordsized"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// worker is one thread's search: a kernel, a finder and a stack of decisions.
type worker struct {
	*Counter
	solver              *sat.Solver
	finder              finder
	pen                 algebra.Pen
	stats               method.Stats // since the last report
	reported, conflicts int64        // the kernel's ticks and conflicts at the last report
	decisions           int64        // ever, outside the narrow counter

	own       part             // the storage that all its parts are cut from
	parts     []part           // the parts that wait to be counted, stacked
	factors   []*algebra.Value // of the products under way, stacked
	set, free []cnf.Lit        // scratch space for product
	frames    []frame
	question  question
	rival     bool // it works on another's question
	narrow    wordsized.Counter
	keyText   []byte
	used      []bool    // by literal; nil unless pure literals are sought
	suspects  []sat.Lit // scratch space for cascade
	scale     float64   // about what a model of the part at hand stands for in the whole
	covered   float64   // models, since the last report
	stopped   bool      // the budget has ended; counts are no longer valid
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
func (w *worker) count(p *part) *algebra.Value {
	choose := (*worker).choose
	if w.looksAhead(p) {
		choose = (*worker).lookAhead
	} else if total := w.countDirectly(p); total != nil {
		w.covered += w.scale * w.size(total)
		return total
	}
	w.stats.Decisions++
	w.decisions++
	w.poll()
	first := w.inModel(choose(w, p))
	depth := len(w.frames)
	w.frames = append(w.frames, frame{part: *p, second: first.Not(), trail: len(w.solver.Trail()), scale: w.scale})
	total := w.branch(p, first)
	var second *algebra.Value
	if job := w.frames[depth].job; job != nil {
		second = w.await(job)
	} else {
		w.frames[depth].inSecond = true
		second = w.branch(p, first.Not())
	}
	w.frames = w.frames[:depth]
	return w.pen.Sum(total, second)
}

// inModel returns the literal of a variable that the kernel's model has.
func (w *worker) inModel(v sat.Var) sat.Lit {
	l := sat.Pos(v)
	if !w.solver.Model()[l] {
		return l.Not()
	}
	return l
}

// branch returns the count of a part with one literal set.
func (w *worker) branch(p *part, l sat.Lit) (count *algebra.Value) {
	level := w.solver.Level()
	if w.enter(p, l) {
		count = w.multiply(p)
	} else {
		count = w.pen.Zero()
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

// multiply returns the count of a part under the trail: the product of its set
// variables, its free variables, and its connected parts.
func (w *worker) multiply(p *part) *algebra.Value {
	live := w.filter(p)
	set := p.vars[len(live.vars):]
	if w.voids(set) {
		return w.pen.Zero()
	}
	free := w.finder.connect(&live)
	base, first, scale := len(w.parts), len(w.factors), w.scale
	wanted := w.recall()
	if w.scale *= w.ways(free, w.factors[first:]); wanted {
		w.parts = w.finder.gather(&live, w.parts)
	} else {
		w.covered += w.scale
	}
	for i := base; i < len(w.parts) && !w.stopped; i++ {
		count := w.countAndRemember(w.parts[i])
		w.factors, w.scale = append(w.factors, count), w.scale*w.size(count)
	}
	total := w.product(set, free, w.factors[first:])
	w.parts, w.factors, w.scale = w.parts[:base], w.factors[:first], scale
	return total
}

// voids reports that one of the set variables weighs 0 as it is.
func (w *worker) voids(set []sat.Var) bool {
	return w.formula.void != nil && w.traits.Weighs && slices.ContainsFunc(set, func(v sat.Var) bool { return w.formula.void[w.literal(v)] })
}

// literal returns the true literal of a set variable.
func (w *worker) literal(v sat.Var) sat.Lit {
	return sat.Pos(v) | sat.Lit(w.finder.value[sat.Pos(v).Not()]>>1)
}

func (w *worker) product(set, free []sat.Var, parts []*algebra.Value) *algebra.Value {
	w.set, w.free = w.set[:0], w.free[:0]
	for i := 0; i < len(set) && w.traits.Literals; i++ {
		w.set = append(w.set, w.literal(set[i]).DIMACS())
	}
	for _, v := range free {
		w.free = append(w.free, cnf.Lit(v))
	}
	return w.pen.Product(w.set, w.free, parts)
}

// size is about the models that a value stands for. Only a projected count has a rival that goes by pace.
func (w *worker) size(x *algebra.Value) float64 {
	if w.Problem.Hidden == nil {
		return 1
	}
	return w.pen.Size(x)
}

// ways is the size of a product of free variables and parts.
func (w *worker) ways(free []sat.Var, parts []*algebra.Value) float64 {
	size := 1.0
	if w.Problem.Hidden == nil {
		return size
	}
	for _, v := range free {
		if !w.formula.hidden[v] {
			size *= 2
		}
	}
	for _, part := range parts {
		size *= w.pen.Size(part)
	}
	return size
}

// recall stacks the counts of the groups that are known, marks the others as
// wanted, and reports whether there are any.
func (w *worker) recall() (wanted bool) {
	known := w.pen.Zero()
	for i := range w.finder.groups {
		g := &w.finder.groups[i]
		switch {
		case !g.shown:
		case w.exactKeys == nil && w.lookUp(g.key, known):
			w.factors, known = append(w.factors, known), w.pen.Zero()
		default:
			g.wanted, wanted = true, true
		}
	}
	w.pen.Drop(known)
	return wanted
}

func (w *worker) countAndRemember(p part) *algebra.Value {
	if w.exactKeys != nil {
		p.key = w.exactKey(&p)
		known := w.pen.Zero()
		if w.lookUp(p.key, known) {
			return known
		}
		w.pen.Drop(known)
	}
	count := w.count(&p)
	if !w.stopped && w.cache != nil {
		w.stats.CacheStores++
		w.cache.Put(p.key, count)
	}
	return count
}

func (w *worker) lookUp(key cache.Key, count *algebra.Value) bool {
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

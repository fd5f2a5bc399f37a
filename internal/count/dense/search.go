package dense

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/frontier"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// stepsPerTick relates a word or byte touched to other work.
const stepsPerTick = 4

// worker is one thread's search.
type worker struct {
	*formula
	*frontier.Trace
	counter *counter
	steps   int // not yet charged to the budget
	stats   method.Stats

	states    []state // by depth
	lits      []cnf.Lit
	models    int64 // leaves reached, and counts other than 0 recalled
	decisions int64

	pending [maxWords]uint64 // true literals whose consequences are not yet drawn
	dirty   uint64           // the words that have any

	scores []float32 // by literal; all 0 between decisions
	blames []int64   // by clause
	leeway []float32 // by clause: 1 / (blames + 1)
	bands  []band
}

func (c *counter) newWorker() *worker {
	f := c.formula
	return &worker{
		formula: f, Trace: c.tree.Trace(), counter: c, states: make([]state, 32*len(f.all)+2),
		scores: make([]float32, 64*len(f.all)), blames: make([]int64, len(f.sizes)), leeway: slices.Repeat([]float32{1}, len(f.sizes)),
		bands: make([]band, 32*len(f.all)/bandWidth+1),
	}
}

// enter returns state 1 with a branch's decision made, or nil on a conflict. State 0 is
// then the one before that decision.
func (w *worker) enter(b *frontier.Branch) *state {
	above, _ := b.Above()
	before, s := &w.states[0], &w.states[1]
	origin := &state{trues: make([]uint64, len(w.all)), sizes: w.sizes, open: w.counter.job.Problem.Vars}
	origin.keyed = origin
	before.copyFrom(origin)
	for _, l := range above {
		w.assume(before, fromKernel(sat.FromDIMACS(l))) // They have held together before.
	}
	s.copyFrom(before)
	decisions := w.units
	if b.Lit != 0 {
		decisions = []literal{fromKernel(sat.FromDIMACS(b.Lit))}
	}
	if w.refuted || slices.ContainsFunc(decisions, func(l literal) bool { return !w.assume(s, l) }) {
		return nil
	}
	return s
}

// explore returns the count of a branch, less that of what it leaves open.
func (w *worker) explore(b *frontier.Branch) *algebra.Value {
	defer w.poll()
	if w.steps += 500; w.enter(b) == nil {
		return w.Pen.Zero()
	}
	return w.weighed(1)
}

// branch counts the state at a depth with one more literal set.
func (w *worker) branch(depth int, l literal) *algebra.Value {
	if w.Stopped {
		return w.Leave(l.dimacs())
	}
	s := &w.states[depth+1]
	s.copyFrom(&w.states[depth])
	if w.steps += 30 + len(s.sizes)/16; !w.assume(s, l) {
		return w.Pen.Zero()
	}
	return w.weighed(depth + 1)
}

// weighed returns the count of a state, times its newly set literals.
func (w *worker) weighed(depth int) *algebra.Value {
	count := w.recall(depth)
	if word, small := count.Word(); !w.Stopped && (!w.counter.traits.Literals || small && word == 0) {
		return count
	}
	set := w.newlySet(depth)
	count = w.Close(set, nil, count)
	if _, small := count.Word(); !small {
		w.steps += 20 * (len(count.Big().Bits()) + len(set))
	}
	w.steps += 2 * len(set)
	return count
}

// newlySet returns the literals that a state has and its parent lacks, until the next call.
func (w *worker) newlySet(depth int) []cnf.Lit {
	w.lits = w.lits[:0]
	for word, trues := range w.states[depth].trues {
		for fresh := trues &^ w.states[depth-1].trues[word]; fresh != 0; fresh &= fresh - 1 {
			w.lits = append(w.lits, chunk{word: uint32(word)}.first(fresh).dimacs())
		}
	}
	return w.lits
}

// count returns the count of the variables that a state leaves open.
func (w *worker) count(depth int) *algebra.Value {
	s := &w.states[depth]
	shown, someShown := w.firstShown(s)
	if w.projected && !someShown && w.counter.found.has(s, w.formula) {
		return w.Pen.Zero()
	}
	l, constrained := literal(0), false
	if s.open > 0 {
		l, constrained = w.choose(s)
	}
	switch {
	case constrained:
	case !w.projected:
		w.models++
		return w.free(s)
	case someShown:
		l = shown
	case w.counter.found.add(s, w.formula):
		w.models++
		return w.free(s)
	default:
		return w.Pen.Zero()
	}
	w.stats.Decisions++
	if w.decisions++; w.decisions%64 == 0 {
		w.poll()
	}
	models := w.models
	total := w.branch(depth, l)
	if w.projected && !someShown && w.models > models {
		return total
	}
	return w.Pen.Sum(total, w.branch(depth, l^negated))
}

func (w *worker) firstShown(s *state) (literal, bool) {
	for word := uint32(0); w.projected && int(word) < len(s.trues); word += 2 {
		if open := s.unset(word) & w.shown[word]; open != 0 {
			return chunk{word: word}.first(open), true
		}
	}
	return 0, false
}

// free returns the count of a state whose clauses are all satisfied.
func (w *worker) free(s *state) *algebra.Value {
	w.lits = w.lits[:0]
	for word := uint32(0); s.open > 0 && int(word) < len(s.trues); word += 2 {
		for open := s.unset(word) & w.shown[word]; open != 0; open &= open - 1 {
			w.lits = append(w.lits, chunk{word: word}.first(open).dimacs())
		}
	}
	return w.Pen.Product(nil, w.lits, nil)
}

func (w *worker) poll() {
	w.Work.Spend(w.steps / stepsPerTick)
	w.steps %= stepsPerTick
	if w.counter.found.full.Load() {
		w.counter.giveUp()
	}
	w.Poll()
}

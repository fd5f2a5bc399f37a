package dense

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
)

// stepsPerTick relates a word or byte touched to other work.
const stepsPerTick = 4

// worker is one thread's search.
type worker struct {
	*formula
	counter *Counter
	work    *budget.Budget
	steps   int // not yet charged to work
	stats   Stats

	states    []state // by depth
	path      cube
	pool      bignum.Pool
	models    int64 // leaves reached, and counts other than 0 recalled
	decisions int64
	stopped   bool
	leftOver  []cube // the branches that stopping has left uncounted

	pending [maxWords]uint64 // true literals whose consequences are not yet drawn
	dirty   uint64           // the words that have any

	scores []float32 // by literal; all 0 between decisions
	blames []int64   // by clause
	leeway []float32 // by clause: 1 / (blames + 1)
	bands  []band
}

func (c *Counter) newWorker() *worker {
	f := c.formula
	return &worker{
		formula: f, counter: c, states: make([]state, 32*len(f.all)+2),
		scores: make([]float32, 64*len(f.all)), blames: make([]int64, len(f.sizes)), leeway: slices.Repeat([]float32{1}, len(f.sizes)),
		bands: make([]band, 32*len(f.all)/bandWidth+1),
	}
}

// start returns the state before any literal is set.
func (w *worker) start() *state {
	s := &w.states[0]
	s.copyFrom(&state{trues: make([]uint64, len(w.all)), sizes: w.sizes, open: w.counter.vars, keyed: s})
	return s
}

// enter sets a cube's literals, and returns the state or nil on a conflict.
func (w *worker) enter(lits cube) *state {
	s := &w.states[1]
	s.copyFrom(w.start())
	for _, l := range slices.Concat(w.units, lits) {
		if !w.assume(s, l) {
			return nil
		}
	}
	return s
}

// countCube returns the count of a cube, less that of what it adds to w.leftOver.
func (w *worker) countCube(lits cube) *bignum.Int {
	defer w.poll()
	w.path, w.leftOver, w.stopped = append(w.path[:0], lits...), w.leftOver[:0], false
	w.steps += 50 * len(lits)
	if w.enter(lits) == nil {
		return w.pool.Get(0)
	}
	return w.weighed(1)
}

// branch counts the state at a depth with one more literal set.
func (w *worker) branch(depth int, l literal) *bignum.Int {
	w.path = append(w.path, l)
	s, count := &w.states[depth+1], (*bignum.Int)(nil)
	if w.stopped {
		w.leftOver = append(w.leftOver, slices.Clone(w.path))
	} else if s.copyFrom(&w.states[depth]); w.assume(s, l) {
		count = w.weighed(depth + 1)
	}
	w.path, w.steps = w.path[:len(w.path)-1], w.steps+30+len(s.sizes)/16
	if count == nil {
		return w.pool.Get(0)
	}
	return count
}

// weighed returns the count of a state, times the weights of its newly set literals.
func (w *worker) weighed(depth int) *bignum.Int {
	count := w.recall(depth)
	if word, small := count.Word(); w.weights == nil || small && word == 0 {
		return count
	}
	product := bignum.NewFactors(count)
	for word, trues := range w.states[depth].trues {
		for fresh := trues &^ w.states[depth-1].trues[word]; fresh != 0; fresh &= fresh - 1 {
			if weights := w.weights[64*(word&^1)+bits.TrailingZeros64(fresh)]; weights != nil {
				product.Mul(&weights[bignum.IfTrue*(1-word&1)])
				w.steps += 20
			}
		}
	}
	if _, small := product.Product().Word(); !small {
		w.steps += 20 * len(count.Big().Bits())
	}
	return count
}

// count returns the count of the variables that a state leaves open.
func (w *worker) count(depth int) *bignum.Int {
	s := &w.states[depth]
	shown, someShown := w.firstShown(s)
	if w.projected && !someShown && w.counter.found.has(s, w.formula) {
		return w.pool.Get(0)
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
		return w.pool.Get(1)
	default:
		return w.pool.Get(0)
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
	second := w.branch(depth, l^negated)
	total.Add(second)
	w.pool.Put(second)
	return total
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
func (w *worker) free(s *state) *bignum.Int {
	product, doublings := bignum.NewFactors(w.pool.Get(1)), s.open
	for word := uint32(0); w.weights != nil && int(word) < len(s.trues); word += 2 {
		for open := s.unset(word); open != 0; open &= open - 1 {
			if weights := w.weights[64*word+uint32(bits.TrailingZeros64(open))]; weights != nil {
				product.Mul(&weights[bignum.IfFree])
				doublings--
			}
		}
	}
	count := product.Product()
	count.Shift(doublings)
	return count
}

func (w *worker) poll() {
	w.work.Spend(w.steps / stepsPerTick)
	w.steps %= stepsPerTick
	w.stopped = w.stopped || w.work.Over() || w.counter.wanted.Load() || w.counter.found.full.Load()
}

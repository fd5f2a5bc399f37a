package sat

import (
	"math"
	"math/bits"
	"slices"
)

// walker looks for a model by local search (probSAT; Balint and Schöning, SAT
// 2012): it takes a falsified clause and flips one of its variables, the more
// likely the fewer clauses that breaks. On formulas without structure a model is
// often some hundred flips from the last, where CDCL needs as many conflicts.
type walker struct {
	lits    []Lit
	starts  []uint32   // by clause, in lits, and one more for the end
	occurs  [][]uint32 // by literal
	holds   []bool     // by literal: the assignment
	states  []clauseState
	breaks  []int32  // by variable: clauses in which it has the only true literal; any XOR of variables is in range
	broken  []uint32 // the falsified clauses
	chances [32]float32
	sums    []float32
	random  uint64
}

type clauseState struct {
	trues int32
	vars  Var   // the XOR of the variables of its true literals
	place int32 // in broken, while it is there
}

// newWalker takes the given clauses, of which the model falsifies none.
func (s *Solver) newWalker() *walker {
	w := &walker{starts: []uint32{0}, occurs: make([][]uint32, len(s.value)), holds: slices.Clone(s.model), breaks: make([]int32, 1<<bits.Len(uint(len(s.vars)))), random: 1}
	for a, others := range s.implies {
		for _, b := range others {
			if Lit(a) < b {
				w.add(Lit(a), b)
			}
		}
	}
	for rest := s.given; len(rest) > 0; rest = rest[1+rest[0]:] {
		w.add(rest[1 : 1+rest[0]]...)
	}
	// Longer clauses call for a steeper preference.
	base := min(max(float64(len(w.lits))/float64(len(w.states)+1)-0.7, 2.5), 5)
	for broken := range w.chances {
		w.chances[broken] = float32(math.Pow(base, -float64(broken)))
	}
	s.Work.Spend(4 * len(w.lits))
	return w
}

func (w *walker) add(clause ...Lit) {
	var state clauseState
	for _, l := range clause {
		if w.occurs[l] = append(w.occurs[l], uint32(len(w.states))); w.holds[l] {
			state.trues++
			state.vars ^= l.Var()
		}
	}
	if state.trues == 1 {
		w.breaks[state.vars]++
	}
	w.lits = append(w.lits, clause...)
	w.starts, w.states = append(w.starts, uint32(len(w.lits))), append(w.states, state)
}

// flip makes a false literal true, and returns the work.
func (w *walker) flip(l Lit) int {
	v, states, breaks := l.Var(), w.states, w.breaks
	w.holds[l], w.holds[l^1] = true, false
	for _, c := range w.occurs[l] {
		state := &states[c]
		if state.trues == 0 {
			last := w.broken[len(w.broken)-1]
			w.broken[state.place], states[last].place = last, state.place
			w.broken = w.broken[:len(w.broken)-1]
			breaks[v]++
		}
		breaks[state.vars] -= isOne(state.trues)
		state.trues++
		state.vars ^= v
	}
	for _, c := range w.occurs[l^1] {
		state := &states[c]
		state.trues--
		state.vars ^= v
		if breaks[state.vars] += isOne(state.trues); state.trues == 0 {
			state.place, w.broken = int32(len(w.broken)), append(w.broken, c)
			breaks[v]--
		}
	}
	return 8 + (len(w.occurs[l])+len(w.occurs[l^1]))/2
}

func isOne(n int32) int32 {
	if n == 1 {
		return 1
	}
	return 0
}

// draw returns 32 random bits.
func (w *walker) draw() uint32 {
	w.random += 0x9e3779b97f4a7c15
	high, low := bits.Mul64(w.random, w.random^0xd1b54a32d192ed03)
	return uint32(high ^ low)
}

// pick returns an unset literal of a falsified clause, or false if it has none.
func (w *walker) pick(value []Value) (Lit, bool) {
	c := w.broken[uint64(w.draw())*uint64(len(w.broken))>>32]
	lits, total := w.lits[w.starts[c]:w.starts[c+1]], float32(0)
	w.sums = w.sums[:0]
	for _, l := range lits {
		total += float32(value[l]) * w.chances[min(int(w.breaks[l.Var()]), len(w.chances)-1)]
		w.sums = append(w.sums, total)
	}
	point := total * float32(w.draw()>>9) * 0x1p-23
	for i, sum := range w.sums {
		if point < sum {
			return lits[i], true
		}
	}
	return 0, false
}

// walk spends about so many ticks on a model that agrees with the trail, starting
// from the last. If it finds one, it puts on the trail where the two differ.
func (s *Solver) walk(ticks int64) Result {
	if s.walker == nil {
		s.walker = s.newWalker()
	}
	w, work := s.walker, len(s.vars)/2
	for l, state := range s.value {
		if !w.holds[l] && (state == True || state == Unset && s.model[l]) {
			work += w.flip(Lit(l))
		}
	}
	for len(w.broken) > 0 && int64(work) < ticks {
		l, ok := w.pick(s.value)
		if !ok {
			break
		}
		work += w.flip(l)
	}
	if s.Work.Spend(work); len(w.broken) > 0 {
		return Unknown
	}
	for l, state := range s.value {
		if state == Unset && w.holds[l] && !s.model[l] {
			s.decide(Lit(l))
		}
	}
	return Sat
}

// maxWalk bounds one walk, which cannot be interrupted.
const maxWalk = 1 << 21

// walkTicks returns how long to walk before the search for the next model, if at
// all. The walk keeps a small share of the work even while it does not pay.
func (c *costs) walkTicks(vars int) int64 {
	const leastPerVar, share = 30, 32
	usual := c.found.ticks / (c.found.calls + 1)
	switch {
	case usual < leastPerVar*float64(vars):
		return 0
	case c.walk.ticks < c.walk.calls*usual || c.walk.total*share < c.found.total:
		return min(int64(usual), maxWalk)
	}
	return 0
}

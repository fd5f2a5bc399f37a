package tabulate

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/hugepage"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// joiner multiplies sparse tables within a memory bound.
type joiner struct {
	borrow  budget.Threads // nil for one
	algebra algebra.Algebra
	words   *algebra.Words // nil for counts

	p        *problem.Problem
	buckets  *buckets
	store    *bdd.Store
	room     int64 // bytes for tables
	tooLarge bool
	eager    bool // group and share joins however small, so that tests reach the threads
}

const (
	minGrouped     = 1 << 13 // states
	groupBits      = 7
	ticksPerReport = 1 << 14
	maxStates      = 1 << 29
	// statesPerNode keeps a join on one thread if it is mostly work on diagrams,
	// which threads can only do in turn.
	statesPerNode = 4
)

// level puts the variable to be eliminated first at the top of each diagram.
func (j *joiner) level(v int32) uint32 { return uint32(j.buckets.position[v]) }

// product is a hash join under way, on the shown variables that both tables have.
type product struct {
	*joiner
	a, b, out    *sparse
	aStates      []state
	heads, chain []int32 // places in aStates, plus one
	shift        int
	groups       [][]state // b's states; those of two groups never give the same state
	common, kept uint64
	quantified   int32 // the hidden variable to take out, or 0

	taken     atomic.Int32 // groups
	mu        sync.Mutex   // for the joiner, out and collected
	collected int64        // states
}

// join returns the product of two tables, with the last of their variables taken
// out if eliminate is set. It returns nil at a limit.
func (j *joiner) join(a, b *sparse, eliminate bool) *sparse {
	if len(a.states) > len(b.states) {
		a, b = b, a
	}
	out := &sparse{vars: j.buckets.arrange(slices.Concat(a.vars, b.vars)), shown: j.buckets.arrange(slices.Concat(a.shown, b.shown))}
	if len(out.shown) > 64 {
		j.tooLarge = true
		return nil
	}
	aStates, aMask := a.spread(out.shown)
	bStates, bMask := b.spread(out.shown)
	p := &product{joiner: j, a: a, b: b, out: out, common: aMask & bMask, kept: aMask | bMask}
	if eliminate {
		last := out.vars[len(out.vars)-1]
		if out.vars = out.vars[:len(out.vars)-1]; j.p.Shown(int(last)) {
			out.shown, p.kept = out.shown[:len(out.shown)-1], p.kept>>1
		} else {
			p.quantified = last
		}
	}
	out.limbs = limbsFor(a.bits + b.bits + bits.Len(uint(len(aStates))) + bits.Len(uint(len(bStates))))
	if j.words != nil {
		out.limbs = wordLimbs
	}
	p.index(aStates)
	if p.groups = [][]state{bStates}; j.eager || len(bStates) >= minGrouped {
		p.groups = group(bStates, bMask&p.kept)
	}
	j.store.Work.Spend(200 + 2*len(aStates) + 2*len(bStates))
	if j.borrow != nil && len(p.groups) > 1 && (j.eager || statesPerNode*j.store.Len() < len(bStates)) {
		j.borrow(p.run)
	} else {
		p.run(1)
	}
	if !p.report(0, 0) {
		return nil
	}
	return out
}

func (p *product) index(states []state) {
	p.aStates, p.shift = states, 64-bits.Len(uint(len(states)))
	p.heads, p.chain = make([]int32, 1<<(64-p.shift)), make([]int32, len(states))
	for i, s := range states {
		head := &p.heads[(s.values&p.common)*golden>>p.shift]
		p.chain[i], *head = *head, int32(i+1)
	}
}

// group sorts states by a few of the kept values. It takes those of the variables
// to be eliminated last, so that a table comes nearly sorted from the join before.
func group(states []state, kept uint64) [][]state {
	rest := kept
	for range groupBits + 2 {
		rest &= rest - 1
	}
	of := func(s state) uint64 { return (s.values & (kept ^ rest)) * golden >> (64 - groupBits) }
	var sizes [1 << groupBits]int
	for _, s := range states {
		sizes[of(s)]++
	}
	groups, storage := make([][]state, len(sizes)), hugepage.Make[state](len(states))
	for i, size := range sizes {
		groups[i], storage = storage[:0:size], storage[size:]
	}
	for _, s := range states {
		g := &groups[of(s)]
		*g = append(*g, s)
	}
	return slices.DeleteFunc(groups, func(g []state) bool { return len(g) == 0 })
}

// run lets each thread take groups until there are none, or a limit is met.
func (p *product) run(threads int) {
	threads = min(threads, len(p.groups))
	budget.Together(threads, func(int) {
		c := &collector{sparse: sparse{limbs: p.out.limbs}, perPage: int(min(int64(len(p.a.states))*int64(len(p.b.states)), pageSize))}
		c.reserve(2 * len(p.b.states) / max(threads, 2)) // Twice its share, at most the whole.
		conjoin := p.conjoin
		if threads > 1 {
			conjoin = p.conjoinInTurn()
		}
		for i := int(p.taken.Add(1)); i <= len(p.groups); i = int(p.taken.Add(1)) {
			if !p.collect(c, p.groups[i-1], conjoin) {
				return
			}
		}
		c.measure()
		p.mu.Lock()
		defer p.mu.Unlock()
		p.out.take(&c.sparse)
	})
}

// collect joins one group of b's states with a's, and reports false at a limit.
func (p *product) collect(c *collector, group []state, conjoin func(a, b bdd.Func) bdd.Func) bool {
	c.begin(len(group))
	ticks, reported := 0, len(c.states)
	perSum := 6 + c.limbs/2 + limbsFor(p.a.bits)*limbsFor(p.b.bits)/3
	for k, b := range group {
		for i := p.heads[(b.values&p.common)*golden>>p.shift]; i > 0; i = p.chain[i-1] {
			a := &p.aStates[i-1]
			if ticks += 2; (a.values^b.values)&p.common != 0 {
				continue
			}
			if condition := conjoin(a.condition, b.condition); condition != bdd.False {
				if sum := c.of((a.values|b.values)&p.kept, condition); p.words == nil {
					addProduct(sum, p.a.number(a.place), p.b.number(b.place))
				} else {
					addWords(p.words, sum, nil, p.a.number(a.place), p.b.number(b.place))
				}
				ticks += perSum + 4*bits.Len(uint(len(c.states)>>17)) // A large table needs fresh memory.
			}
		}
		if ticks > ticksPerReport || k == len(group)-1 {
			if !p.report(ticks, len(c.states)-reported) {
				return false
			}
			ticks, reported = 0, len(c.states)
		}
	}
	return true
}

// report records work and new states. It returns false from the first limit on.
func (p *product) report(ticks, states int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.store.Work.Spend(ticks)
	p.collected += int64(states)
	p.tooLarge = p.tooLarge || p.collected*p.out.bytesPerState() > p.room/2 || p.collected > maxStates || p.algebra.Full()
	return !p.tooLarge && !p.store.Failed() && !p.store.Work.Over()
}

// conjoin returns the condition that two states leave together.
func (p *product) conjoin(a, b bdd.Func) bdd.Func {
	both := p.store.And(a, b)
	if p.quantified != 0 {
		return p.store.Or(p.store.Cofactors(both, p.level(p.quantified)))
	}
	return both
}

// conjoinInTurn returns conjoin for one of several threads. It remembers results,
// so that it seldom needs the store.
func (p *product) conjoinInTurn() func(a, b bdd.Func) bdd.Func {
	const memoBits = 12
	var memos [1 << memoBits]struct{ a, b, both bdd.Func } // At first each says that false and false is false.
	return func(a, b bdd.Func) bdd.Func {
		m := &memos[(uint64(a)<<32|uint64(b))*golden>>(64-memoBits)]
		if m.a != a || m.b != b {
			p.mu.Lock()
			m.a, m.b, m.both = a, b, p.conjoin(a, b)
			p.mu.Unlock()
		}
		return m.both
	}
}

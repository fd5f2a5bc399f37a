package tetris

import (
	"context"
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/proof/lrat"
)

// search is one run of Tetris.
type search struct {
	opts  Options
	ctx   context.Context
	stats Stats
	err   error // once set, the search unwinds

	input   *trie
	learned learned
	memo    memo
	pool    bignum.Pool
	proof   *lrat.Writer
	derived [][]cnf.Lit // every resolvent, when checking

	order   []int             // the variable at each level
	shown   uint32            // the levels before this one are counted; the rest need only a model
	weights []*bignum.Weights // by level; nil for 1 and 1
	plain   uint32            // no level from this one on has weights
	wide    bool              // there are more than 64 levels

	// wordLevel is the first level that a word answers, and words holds by node
	// the points that it covers there, or 0 until that is needed.
	wordLevel uint32
	words     []uint64

	path     []uint8  // by level: the value taken
	frontier []uint32 // the live input nodes of each level on the path, stacked
	witness  witness  // why the last target had no model
	yield    func(cube []cnf.Lit) bool
	cube     []cnf.Lit // by level: the path's literal, or 0 where it is free
	emitted  []cnf.Lit
}

// skeleton is the paper's TetrisSkeleton on the target box that the path fixes
// up to level, except that it carries on past an uncovered point. No stored box
// contains the target, and frontier[from:] holds the input nodes that meet it.
// It returns the target's count, or nil with s.witness containing the target.
func (s *search) skeleton(level uint32, from int) *bignum.Int {
	if s.stats.Nodes++; s.stats.Nodes%4096 == 0 {
		s.poll()
	}
	if s.err != nil {
		return s.pool.Get(0)
	}
	if from == len(s.frontier) && (int(level) == len(s.order) || !s.opts.NoCubes) {
		return s.wholeCube(level)
	}
	if level == s.wordLevel {
		if count, ok := s.lastWord(from); ok {
			return count
		}
	}
	if s.yield != nil && level == s.shown {
		count := s.split(level, from)
		if count != nil {
			s.emit(level)
		}
		return count
	}
	if s.memo.counts == nil || s.yield != nil && level < s.shown || !s.memo.wanted(level) {
		return s.split(level, from)
	}
	count := s.memo.get(level, s.frontier[from:], &s.pool)
	if count != nil {
		s.stats.MemoHits++
	} else if count = s.split(level, from); count != nil {
		s.memo.put(level, s.frontier[from:], count)
	}
	return count
}

// split searches the two halves of the target and combines their answers.
func (s *search) split(level uint32, from int) *bignum.Int {
	first, constrained := s.half(level, from, 0)
	switch {
	case first == nil && !s.witness.endsAt(level):
		return nil
	case first != nil && level >= s.shown:
		return first
	case first != nil && !constrained:
		s.weigh(first, level, bignum.IfFree)
		return first
	}
	firstWitness := s.witness
	second, _ := s.half(level, from, 1)
	switch {
	case first == nil && second == nil:
		if s.witness.endsAt(level) {
			s.resolve(&firstWitness, level)
		}
		return nil
	case first == nil:
		s.weigh(second, level, bignum.IfTrue)
		return second
	}
	s.weigh(first, level, bignum.IfFalse)
	if second != nil {
		s.weigh(second, level, bignum.IfTrue)
		first.Add(second)
		s.pool.Put(second)
	}
	return first
}

// half carries the frontier into one half of the target and searches it. It
// also reports whether any live input box fixes the level: if none does, the
// halves are alike.
func (s *search) half(level uint32, from int, value uint8) (count *bignum.Int, constrained bool) {
	end := len(s.frontier)
	covered, constrained := s.advance(level, from, value)
	if !covered {
		count = s.skeleton(level+1, end)
	}
	s.frontier = s.frontier[:end]
	return count, constrained
}

// advance pushes the next level's frontier. If a stored box contains the half,
// it reports it covered and sets s.witness.
func (s *search) advance(level uint32, from int, value uint8) (covered, constrained bool) {
	nodes, next := s.input.nodes, s.frontier
	var candidate witness
	for _, at := range s.frontier[from:] {
		n := &nodes[at]
		if n.level != level {
			next = append(next, at)
			continue
		}
		constrained = true
		if edge := n.child[value&1]; edge >= leaf {
			if s.input.witness(&candidate, edge-leaf, s.wide); !covered || candidate.before(&s.witness) {
				s.witness, covered = candidate, true
			}
		} else if edge != 0 {
			next = append(next, edge)
		}
		if n.open != 0 {
			next = append(next, n.open)
		}
	}
	s.frontier, s.path[level] = next, value
	if s.yield != nil {
		constrained = constrained || s.opts.NoCubes
		if s.cube[level] = 0; constrained {
			s.cube[level] = cnf.Lit(s.order[level]) * cnf.Lit(2*int(value)-1)
		}
	}
	if int(level) < s.learned.reach {
		if box := s.learned.advance(level, value); box != nil && (!covered || box.before(&s.witness)) {
			s.witness, covered = *box, true
		}
	}
	return covered, constrained
}

// resolve replaces the second half's witness by its resolvent with the first
// half's, and stores that if it is worth storing.
func (s *search) resolve(first *witness, level uint32) {
	s.stats.Resolutions++
	second := s.witness
	s.witness.Resolve(first, level)
	if s.opts.Check || s.proof != nil {
		s.certify(first, &second)
	}
	if w := &s.witness; s.opts.Store.keeps(w) {
		s.stats.Learned++
		if s.learned.add(w, s.path) {
			s.stats.Flushes++
		}
	}
}

func (s *search) weigh(count *bignum.Int, level uint32, state uint8) {
	if level < s.plain && s.weights[level] != nil {
		count.Mul(&s.weights[level][state])
	} else if state == bignum.IfFree {
		count.Shift(1)
	}
}

// wholeCube counts a target that no box meets.
func (s *search) wholeCube(level uint32) *bignum.Int {
	if s.yield != nil && level <= s.shown {
		s.emit(level)
	}
	count := s.pool.Get(1)
	for ; level < s.plain; level++ {
		s.weigh(count, level, bignum.IfFree)
	}
	if level < s.shown {
		count.Shift(int(s.shown - level))
	}
	return count
}

// lastWord answers the last levels at once. It declines a covered target where
// the witness has to be derived step by step.
func (s *search) lastWord(from int) (count *bignum.Int, ok bool) {
	const full = ^uint64(0)
	last := uint32(len(s.order) - 1)
	var covered uint64
	frontier := s.frontier[from:]
	for _, at := range frontier {
		if s.words[at] == 0 {
			s.words[at] = s.input.covered(at, last)
		}
		covered |= s.words[at]
	}
	if covered != full {
		if s.wordLevel >= s.shown {
			return s.pool.Get(1), true
		}
		unused := truthtable.Vars - (last + 1 - s.wordLevel)
		return s.pool.Get(uint64(bits.OnesCount64(^covered)) >> unused), true
	}
	if s.opts.Check || s.proof != nil {
		return nil, false
	}
	// The witness is where the prefixes of the nodes that were needed meet.
	s.witness, covered = witness{}, 0
	var prefix witness
	for _, at := range frontier {
		if s.words[at]&^covered != 0 {
			covered |= s.words[at]
			s.input.witness(&prefix, s.input.sample[at], s.wide)
			s.witness.meet(&prefix, s.wordLevel)
		}
	}
	return nil, true
}

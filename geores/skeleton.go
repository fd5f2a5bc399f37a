package geores

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// outcome is what the skeleton found in a target.
type outcome uint8

const (
	covered   outcome = iota // there is a witness
	uncovered                // there are output points, and all are reported
	restart                  // a partition grew: begin again from the root
	stopped                  // by an error or by the caller
)

// pollEvery is the number of targets between two looks at the context.
const pollEvery = 1 << 10

// witness is a Witness with its tag in the knowledge base, or 0 if it has none.
type witness struct {
	Witness
	tag uint32
}

// search is the state of one run.
type search struct {
	knowledge
	ctx     context.Context
	report  func([]uint64) bool // nil when only counting
	outputs bignum.Nat
	targets uint64

	target Box
	// splitAt[attr][n] is the depth at which the target's attr got its n-th bit.
	splitAt [][MaxWidth + 1]int
	// seconds[depth] receives the witness of the 1 half at that depth.
	seconds []*witness
	// reported holds the finished targets with outputs that a restart left behind.
	reported *store
	point    []uint64
	scratch  Box
}

func newSearch(p Problem, o Options) *search {
	n := len(p.Space)
	return &search{
		knowledge: newKnowledge(p, o),
		target:    make(Box, n),
		splitAt:   make([][MaxWidth + 1]int, n),
		seconds:   make([]*witness, p.Space.Bits()),
		reported:  newStore(o.Order),
		point:     make([]uint64, n),
		scratch:   make(Box, n),
	}
}

// run is the paper's outer algorithm. Where that returns to the root after each
// uncovered point, the skeleton here deals with the point in place and goes on.
func (s *search) run(ctx context.Context, report func([]uint64) bool) error {
	s.ctx, s.report = ctx, report
	if err := s.initialize(ctx); err != nil {
		return err
	}
	w := s.newWitness()
	for {
		switch s.skeleton(0, 0, w) {
		case restart:
			s.stats.Restarts++
			continue
		case covered:
			s.use(w)
		}
		return s.err
	}
}

// skeleton is TetrisSkeleton on s.target, which has been halved depth times and
// is not thick before the step from. If the target is covered, w is its witness.
func (s *search) skeleton(depth, from int, w *witness) outcome {
	if s.targets%pollEvery == 0 && s.ctx.Err() != nil {
		s.err = context.Cause(s.ctx)
	}
	if s.targets++; s.err != nil {
		return stopped
	}
	if s.lookUp(s.target, w) {
		return covered
	}
	if s.stats.Restarts > 0 && s.reported.first(s.target, s.scratch) != 0 {
		return uncovered
	}
	from = s.firstThick(from)
	if from == len(s.steps) {
		return s.unit(w)
	}
	attr := s.steps[from].attr
	whole, before := s.target[attr], s.outputs

	first := s.half(depth, from, 0, w)
	switch {
	case first >= restart, first == covered && w.Box[attr].Contains(whole):
		return first
	case first == uncovered && s.halvesAlike(attr):
		s.outputs = s.outputs.Add(s.outputs.Sub(before))
		return uncovered
	}

	if s.seconds[depth] == nil {
		s.seconds[depth] = s.newWitness()
	}
	w2 := s.seconds[depth]
	second := s.half(depth, from, 1, w2)
	switch {
	case second == restart && first == uncovered:
		s.target[attr] = whole.half(0)
		s.insert(s.reported, s.target, 1)
		s.target[attr] = whole
		return restart
	case second >= restart:
		return second
	case second == covered && w2.Box[attr].Contains(whole):
		*w, *w2 = *w2, *w
		return covered
	}
	if first == covered {
		s.use(w)
	}
	if second == covered {
		s.use(w2)
	}
	if first == uncovered || second == uncovered {
		return uncovered
	}
	s.resolve(w, w2, attr)
	return covered
}

// half runs the skeleton on one half of the target.
func (s *search) half(depth, from int, bit uint64, w *witness) outcome {
	attr := s.steps[from].attr
	whole := s.target[attr]
	s.target[attr] = whole.half(bit)
	s.splitAt[attr][whole.Len+1] = depth + 1
	result := s.skeleton(depth+1, from, w)
	s.target[attr] = whole
	return result
}

// firstThick returns the first step at which the target can be halved, or
// len(s.steps) for a unit box.
func (s *search) firstThick(from int) int {
	for ; from < len(s.steps); from++ {
		st := s.steps[from]
		x := s.target[st.attr]
		if x.Len < s.problem.Space[st.attr] && (st.layers == nil || st.layers.layerLen(x) > x.Len) {
			break
		}
	}
	return from
}

// halvesAlike reports whether the 1 half must hold as many outputs as the 0 half
// and need not be visited.
func (s *search) halvesAlike(attr int) bool {
	return s.report == nil && !s.options.NoDoubling && s.complete() && !s.known.distinguishes(s.target, attr)
}

// unit handles a point that the knowledge base does not cover: it loads the
// input boxes that do, or else reports an output. Of several boxes the witness
// is the one that a search from the root would meet first.
func (s *search) unit(w *witness) outcome {
	for attr, x := range s.target {
		s.point[attr] = x.Bits
	}
	best := -1
	rebalanced := s.probe(s.target, s.point, func(gap witness) {
		depth := 0
		for attr, x := range gap.Box {
			depth = max(depth, s.splitAt[attr][x.Len])
		}
		if best < 0 || depth < best {
			best, w.ID, w.tag = depth, gap.ID, gap.tag
			copy(w.Box, gap.Box)
		}
	})
	switch {
	case s.err != nil:
		return stopped
	case rebalanced:
		return restart
	case best >= 0:
		return covered
	}
	s.outputs = s.outputs.Add(bignum.NatOf(1))
	if s.report != nil && !s.report(s.point) {
		return stopped
	}
	return uncovered
}

// resolve replaces w by its resolvent with w2, and caches that.
func (s *search) resolve(w, w2 *witness, attr int) {
	zero := Witness{w.ID, s.scratch}
	copy(zero.Box, w.Box)
	w.Box.resolve(w2.Box, attr)
	w.ID, w.tag = s.newID(), 0
	s.stats.Resolutions++
	if !s.options.NoCache {
		s.remember(w.Box, fact{id: w.ID})
	}
	if s.options.Observe != nil {
		s.options.Observe(Resolution{Zero: zero, One: w2.Witness, Attr: attr, Resolvent: w.Witness})
	}
}

func (s *search) newWitness() *witness {
	return &witness{Witness: Witness{Box: make(Box, len(s.target))}}
}

package tetris

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/proof/lrat"
)

// MaxLevels bounds the variables that occur in clauses. The search recurses
// once a level, and must stay within a goroutine's stack.
const MaxLevels = 1 << 20

var errDone = errors.New("the caller wants no more cubes")

// Store says which resolvents are kept.
type Store uint8

const (
	// StoreGeneral keeps a resolvent that leaves about half of the levels before
	// its last open, after Dobler and Rudra (arXiv 1701.07473). Others seldom
	// serve twice.
	StoreGeneral Store = iota
	// StoreAll keeps each resolvent, as the paper does.
	StoreAll
	// StoreNone gives tree-like resolution.
	StoreNone
)

// maxStoredLength spares StoreGeneral boxes whose path in the trie would cost
// more to walk than to derive again.
const maxStoredLength = 1 << 12

func (s Store) keeps(w *witness) bool {
	size, length := w.size(), w.length()
	if s == StoreGeneral {
		return size > 0 && 2*size <= length && length <= maxStoredLength
	}
	return s == StoreAll && 0 < size && size < length // A box with nothing open never recurs.
}

// Options adjusts a run. The zero value is the tuned search in natural order;
// StoreAll with NoWords and NoMemo is the paper's algorithm to the letter.
type Options struct {
	// Order lists distinct variables, the first to be split on first. Those left
	// out follow in ascending order, and hidden ones always follow shown ones.
	Order   []int
	Store   Store
	NoWords bool // search the last six levels like the others
	NoMemo  bool // count below a frontier each time it recurs
	NoCubes bool // walk down to each point of a cube that no box meets
	Check   bool // verify each resolvent against its parents
	// Proof receives every resolution as LRAT: a refutation, if there is no model.
	Proof io.Writer
	// Memory is the bytes that the learned boxes and the memo may take; 0 is 1 GiB.
	Memory int64
	// Progress is called now and then.
	Progress func(Stats)
}

// Stats counts what a run did.
type Stats struct {
	Nodes       int64 // targets that no stored box contained
	Resolutions int64
	Learned     int64 // resolvents stored
	Flushes     int64 // times that the store was full and was emptied
	MemoHits    int64
}

// Count answers the problem.
func Count(ctx context.Context, p *problem.Problem, opts Options) (problem.Count, Stats, error) {
	constrained := p.Constrained()
	s, err := newSearch(ctx, p, constrained, opts, nil)
	if err != nil {
		return problem.Count{}, Stats{}, err
	}
	count, err := s.run()
	if err != nil || count == nil {
		return problem.None(), s.stats, err
	}
	value := p.FreeFactor(constrained)
	return problem.Count{Value: value.Mul(value, count.Big()), Satisfiable: true}, s.stats, nil
}

// Cubes yields disjoint cubes over the shown variables that together hold the
// models, until yield returns false. Literals and cubes come in the order of the
// variables, false first. With NoCubes each cube is one whole model. yield must
// not keep its argument. Weights play no part.
func Cubes(ctx context.Context, p *problem.Problem, opts Options, yield func(cube []cnf.Lit) bool) (Stats, error) {
	searched := p.Constrained()
	for v := 1; opts.NoCubes && v <= p.Vars; v++ {
		searched[v] = searched[v] || p.Shown(v)
	}
	s, err := newSearch(ctx, p.Showing(p.Vars), searched, opts, yield)
	if err != nil {
		return Stats{}, err
	}
	if _, err = s.run(); errors.Is(err, errDone) {
		err = nil
	}
	return s.stats, err
}

func newSearch(ctx context.Context, p *problem.Problem, searched []bool, opts Options, yield func([]cnf.Lit) bool) (*search, error) {
	if opts.Memory == 0 {
		opts.Memory = 1 << 30
	}
	s := &search{opts: opts, ctx: ctx, yield: yield}
	levels := 0
	for _, taken := range searched {
		if taken {
			levels++
		}
	}
	if levels > MaxLevels {
		return nil, fmt.Errorf("the tetris engine takes at most %d variables and this formula has %d; use the components engine", MaxLevels, levels)
	}
	s.order, s.shown = completeOrder(p, searched, opts.Order)
	s.wide, s.path, s.cube = levels > 64, make([]uint8, levels), make([]cnf.Lit, levels)
	levelOf := make([]uint32, p.Vars+1)
	s.weights = make([]*bignum.Weights, levels)
	for level, v := range s.order {
		levelOf[v] = uint32(level)
		if w, ok := p.Weights[v]; ok {
			s.weights[level], s.plain = bignum.NewWeights(w), uint32(level+1)
		}
	}
	s.input = newTrie(ctx, &p.Clauses, levelOf, levels)
	s.placeWord()
	// Slices double as they grow, so each store is given a quarter.
	s.learned.maxBytes = min(opts.Memory/4, leaf)
	if !opts.NoMemo {
		s.memo = memo{counts: map[string]memoCount{}, levels: make([]memoLevel, levels), maxBytes: opts.Memory / 4}
	}
	if opts.Proof != nil {
		s.proof = lrat.NewWriter(opts.Proof, p.Clauses.Len())
		s.proof.CleanInputs(&p.Clauses)
	}
	return s, nil
}

// placeWord picks the last levels that one word can answer: up to six that are
// all hidden, or all shown, unweighted and not being listed.
func (s *search) placeWord() {
	levels := uint32(len(s.order))
	s.wordLevel = max(levels, truthtable.Vars) - truthtable.Vars
	switch {
	case s.opts.NoWords:
		s.wordLevel = levels
	case s.yield != nil:
		s.wordLevel = max(s.wordLevel, s.shown+1)
	case s.shown < levels:
		s.wordLevel = max(s.wordLevel, s.shown)
	default:
		s.wordLevel = max(s.wordLevel, s.plain)
	}
	if s.wordLevel < levels {
		s.words = make([]uint64, len(s.input.nodes))
	}
}

func (s *search) run() (count *bignum.Int, err error) {
	s.poll()
	switch root := s.input.root; {
	case root >= leaf && s.proof != nil:
		s.proof.Add(nil, int64(root-leaf)+1)
	case root < leaf:
		if root != 0 {
			s.frontier = append(s.frontier, root)
		}
		count = s.skeleton(0, 0)
	}
	if s.err == nil && s.proof != nil {
		s.err = s.proof.Flush()
	}
	return count, s.err
}

func (s *search) poll() {
	if s.err == nil {
		s.err = context.Cause(s.ctx)
	}
	if s.err == nil && s.proof != nil {
		s.err = s.proof.Flush()
	}
	if s.opts.Progress != nil {
		s.opts.Progress(s.stats)
	}
}

// emit yields the cube that the path fixes before level.
func (s *search) emit(level uint32) {
	s.emitted = s.emitted[:0]
	for _, l := range s.cube[:level] {
		if l != 0 {
			s.emitted = append(s.emitted, l)
		}
	}
	if s.err == nil && !s.yield(s.emitted) {
		s.err = errDone
	}
}

// completeOrder returns the searched variables level by level, and how many of
// them are shown.
func completeOrder(p *problem.Problem, searched []bool, preferred []int) (order []int, shown uint32) {
	var hidden []int
	placed := make([]bool, p.Vars+1)
	place := func(v int) {
		switch {
		case placed[v] || !searched[v]:
		case p.Shown(v):
			order = append(order, v)
		default:
			hidden = append(hidden, v)
		}
		placed[v] = true
	}
	for _, v := range preferred {
		place(v)
	}
	for v := 1; v <= p.Vars; v++ {
		place(v)
	}
	return append(order, hidden...), uint32(len(order))
}

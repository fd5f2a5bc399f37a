package tetris

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/proof/lrat"
	"github.com/geosat-solver/geosat/internal/proof/scpog"
)

// sharedLevels is how many first levels of a formula threads divide. The memo
// cannot serve there.
const sharedLevels = 12

// space is a formula laid out for the search. All threads share it.
type space struct {
	opts  Options
	input *trie
	proof *lrat.Writer
	yield func(cube []cnf.Lit) bool

	certificate *scpog.Writer
	stepwise    bool // each resolvent is verified or written

	order     []int  // the variable at each level
	steps     []Step // by level, and one of no bits after the last
	shown     uint32 // the levels before this one are counted; the rest need only a model
	plain     uint32 // no level from this one on has weights
	wordLevel uint32 // the first level that a word answers
}

func newSpace(ctx context.Context, f Formula, searched []bool, opts Options, yield func([]cnf.Lit) bool) (*space, error) {
	if opts.Memory == 0 {
		opts.Memory = 1 << 30
	}
	if opts.Certificate != nil {
		if opts.NoWords = true; opts.Check || opts.Proof != nil || yield != nil {
			return nil, errors.New("a certificate is of a count alone, without a check or a refutation beside it")
		}
	}
	stepwise := opts.Check || opts.Proof != nil || opts.Certificate != nil
	if opts.Threads = min(max(opts.Threads, 1), MaxThreads); yield != nil || stepwise {
		opts.Threads = 1
	}
	levels := 0
	for _, taken := range searched {
		if taken {
			levels++
		}
	}
	if levels > MaxLevels {
		return nil, fmt.Errorf("the tetris engine takes at most %d variables and this formula has %d; use the components engine", MaxLevels, levels)
	}
	sp := &space{opts: opts, yield: yield, stepwise: stepwise, steps: make([]Step, levels+1)}
	sp.order, sp.shown = completeOrder(f, searched, opts.Order)
	levelOf := make([]uint32, len(searched))
	for level, v := range sp.order {
		levelOf[v] = uint32(level)
		if pair, ok := f.Weight(v); ok && yield == nil {
			sp.steps[level].Weights, sp.plain = bignum.NewWeights(pair), uint32(level+1)
		}
	}
	sp.input = newTrie(ctx, f.Boxes(), levelOf, levels)
	sp.placeWord()
	sp.linkSteps()
	if opts.Proof != nil {
		sp.proof = lrat.NewWriter(opts.Proof, f.Boxes().Len())
		sp.proof.CleanInputs(f.Boxes())
	}
	if opts.Certificate != nil {
		sp.certificate = scpog.NewWriter(opts.Certificate, len(searched)-1, f.Boxes(), f.Shown)
	}
	return sp, context.Cause(ctx)
}

// placeWord picks the last levels that one word can answer: up to six that are
// all hidden, or all shown, unweighted and not being listed.
func (sp *space) placeWord() {
	levels := uint32(len(sp.order))
	sp.wordLevel = max(levels, truthtable.Vars) - truthtable.Vars
	switch {
	case sp.opts.NoWords:
		sp.wordLevel = levels
	case sp.yield != nil:
		sp.wordLevel = max(sp.wordLevel, sp.shown+1)
	case sp.shown < levels:
		sp.wordLevel = max(sp.wordLevel, sp.shown)
	default:
		sp.wordLevel = max(sp.wordLevel, sp.plain)
	}
}

// linkSteps makes each level the one part of the level before.
func (sp *space) linkSteps() {
	var shared uint32
	if sp.opts.Threads > 1 {
		shared = min(sharedLevels, sp.shown, sp.wordLevel)
	}
	parts := make([]*Step, len(sp.steps))
	for i := range sp.steps {
		st, level := &sp.steps[i], uint32(i)
		parts[i] = st
		st.Level, st.Hidden, st.Recalls, st.Shared = level, level >= sp.shown, true, level < shared
		if i < len(sp.order) {
			st.Bits, st.Parts = 1, parts[i+1:i+2]
		}
	}
}

// solve returns the count over the levels, or nil if there is no model.
func (sp *space) solve(ctx context.Context) (count *big.Int, stats Stats, err error) {
	if sp.certificate != nil {
		return sp.certify(ctx)
	}
	if root := sp.input.root; root < leaf {
		count, stats, err = Solve(ctx, Run{Threads: sp.opts.Threads, Poll: sp.poll, Start: func(s *Search) (Knowledge, []*Step) {
			return sp.newFrontier(s, sp.opts.Memory/int64(sp.opts.Threads)), []*Step{&sp.steps[0]}
		}})
	} else if sp.proof != nil {
		sp.proof.Add(nil, int64(root-leaf)+1)
	}
	if err == nil && sp.proof != nil {
		err = sp.proof.Flush()
	}
	return count, stats, err
}

func (sp *space) poll(stats Stats) error {
	if sp.opts.Progress != nil {
		sp.opts.Progress(stats)
	}
	if sp.proof != nil {
		return sp.proof.Flush()
	}
	if sp.certificate != nil {
		return sp.certificate.Err()
	}
	return nil
}

// completeOrder returns the searched variables level by level, and how many of
// them are shown.
func completeOrder(f Formula, searched []bool, preferred []int) (order []int, shown uint32) {
	var hidden []int
	placed := make([]bool, len(searched))
	place := func(v int) {
		switch {
		case placed[v] || !searched[v]:
		case f.Shown(v):
			order = append(order, v)
		default:
			hidden = append(hidden, v)
		}
		placed[v] = true
	}
	for _, v := range preferred {
		place(v)
	}
	for v := 1; v < len(searched); v++ {
		place(v)
	}
	return append(order, hidden...), uint32(len(order))
}

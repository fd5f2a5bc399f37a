package schedule

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// writtenSearch is a second search, of a projected problem as it was written and in
// the order in which it was written. An encoder's helper variables, such as those of a
// cardinality constraint, sum up the inputs so far, so in that order few states
// arise. A decomposition does not see this, since the helpers are many.
type writtenSearch struct {
	given   simplify.Result
	counter *components.Counter // nil until its first turn
}

// maxWritten is the literals past which a decision costs too much without simplification.
const maxWritten = 100_000

const (
	writtenTurns  = 4   // in each short stage, while it looks promising
	writtenLeeway = 200 // decisions before the first hits are due
)

// searchAsWritten gives that search its part of a turn, and returns the ticks.
func (r *Run) searchAsWritten(ctx context.Context, turn int64) int64 {
	w := &r.written
	p := w.given.Problem
	if p == nil || r.reduced.Problem.Hidden == nil || r.projection != nil {
		return 0
	}
	if w.counter == nil {
		opts := r.searchOptions(&r.latest[2])
		opts.Threads, opts.Memory = 1, opts.Memory/8
		w.counter = components.New(p, nil, opts)
		w.counter.Follow(&treedecomp.Decomposition{Depth: writtenOrder(p)})
	}
	r.enter("searching")
	search, piece, most := w.counter.Search(ctx, nil, func() {}), turn/4+1, writtenTurns*turn
	if r.stage >= thoroughStage {
		most = piece
	}
	spent, promising, hopeless := int64(0), true, false
	for done := false; !done && promising && spent < most && ctx.Err() == nil; spent += piece {
		_, done = search.Run(piece)
		promising, hopeless = r.judgeWritten()
	}
	count, ok := search.Stop()
	if r.acceptOf(w.given, count, ok); hopeless || !promising && r.stage > 0 {
		*w = writtenSearch{}
	}
	return spent
}

// judgeWritten goes by the cache, which in a fitting order has about every second branch.
func (r *Run) judgeWritten() (promising, hopeless bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	totals := &r.latest[2]
	if totals.Decisions == 0 { // it has the second stage to find a first model
		return r.stage == 1, false
	}
	hopeless = 2*totals.CacheHits+writtenLeeway < totals.Decisions
	return !hopeless && 8*totals.CacheHits > totals.Decisions, hopeless
}

// writtenOrder ranks the shown variables by the first hidden one in their clauses.
func writtenOrder(p *problem.Problem) (ranks []int32) {
	first := slices.Repeat([]int{p.Vars + 1}, p.Vars+1)
	for clause := range p.Clauses.All() {
		helper := p.Vars + 1
		for _, l := range clause {
			if !p.Shown(l.Var()) {
				helper = min(helper, l.Var())
			}
		}
		for _, l := range clause {
			first[l.Var()] = min(first[l.Var()], helper)
		}
	}
	var shown []int
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			shown = append(shown, v)
		}
	}
	slices.SortStableFunc(shown, func(a, b int) int { return cmp.Compare(first[a], first[b]) })
	ranks = make([]int32, p.Vars+1)
	for rank, v := range shown {
		ranks[v] = int32(rank)
	}
	return ranks
}

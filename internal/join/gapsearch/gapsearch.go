// Package gapsearch answers a join with the fast Tetris, giving it the gap boxes
// of the indexes as the search reaches them.
//
// A variable is an attribute, split up to six bits at a step. Each atom and
// comparison is a source that says, as one word, which of a step's cells its gaps
// close. An index is read only along the path, so a run costs about the boxes
// that it uses and not the rows that there are.
//
// A bounded store keeps the resolvents that leave an earlier bit open, in a table for each
// set of fixed bits. The count below a variable is remembered by the ancestors on which it
// depends. Tests hold that each box used is one of the gaps that package geores would get,
// and that geores finds the same answers on those boxes.
//
// Any gap that meets the target may close a cell, whereas Tetris-Reloaded takes only those
// that an uncovered point has fetched. So the paper's bounds in the size of the smallest
// certificate are proved for geores, and only measured for this search.
package gapsearch

import (
	"context"
	"errors"
	"math/big"
	"runtime/debug"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

const defaultMemory = 1 << 30

var errDone = errors.New("the caller wants no more rows")

// Problem is a join with its order and its indexes.
type Problem struct {
	Join    *relation.Join
	Order   []int
	Layouts [][]relation.Layout // by atom
}

// Options adjust a run. None changes an answer.
type Options struct {
	Threads int  // that Count uses, unless there is a Ledger; below 2, one
	NoStore bool // store no resolvent
	NoMemo  bool // remember no count
	// Memory is the bytes that loaded boxes, resolvents and counts may take; 0 is 1 GiB.
	Memory int64
	// MaxNodes, unless 0, ends the run with tetris.ErrNodeLimit after that many targets.
	MaxNodes int64
	// Ledger, unless nil, is told of each box and resolution.
	Ledger *Ledger

	fewerShapes int // than maxShapes, for tests
}

// Count returns the number of distinct values that the head takes.
func Count(ctx context.Context, p Problem, o Options) (*big.Int, error) {
	count, err := p.solve(ctx, o, nil)
	if count == nil && err == nil {
		count = new(big.Int)
	}
	return count, err
}

// Rows calls yield with each distinct value of the head, until it returns false.
// The slice is indexed by variable, is reused, and means something only at the
// head's. The rows come in the order in which the trie join finds them.
func Rows(ctx context.Context, p Problem, o Options, yield func([]uint32) bool) error {
	_, err := p.solve(ctx, o, yield)
	if errors.Is(err, errDone) {
		return nil
	}
	return err
}

func (p Problem) solve(ctx context.Context, o Options, yield func([]uint32) bool) (*big.Int, error) {
	if o.Ledger != nil {
		o.Ledger.begin(p.Join)
	}
	if p.void() {
		if o.Ledger != nil {
			o.Ledger.enterWholeSpace()
		}
		return nil, context.Cause(ctx)
	}
	if o.Memory == 0 {
		o.Memory = defaultMemory
	}
	if o.Threads = min(max(o.Threads, 1), tetris.MaxThreads); yield != nil || o.Ledger != nil {
		o.Threads = 1
	}
	run := tetris.Run{Threads: o.Threads, MaxNodes: o.MaxNodes}
	first := true
	run.Start = func(s *tetris.Search) (tetris.Knowledge, []*tetris.Step) {
		if first {
			first = false
		} else {
			debug.SetPanicOnFault(true) // As relation.Guard does for the caller's own thread.
		}
		k := newKnowledge(p, o, s, yield)
		return k, k.roots()
	}
	count, stats, err := tetris.Solve(ctx, run)
	if o.Ledger != nil {
		o.Ledger.Stats = stats
	}
	return count, err
}

// void reports that one gap is the whole space.
func (p Problem) void() bool {
	for _, atom := range p.Join.Atoms {
		if !atom.Negated && atom.Rows.Len() == 0 {
			return true
		}
	}
	return p.Join.Contradicted
}

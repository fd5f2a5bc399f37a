package tetris

import (
	"context"
	"errors"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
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

func (s Store) keeps(w *Witness) bool {
	size, length := w.size(), w.Length()
	if s == StoreGeneral {
		return size > 0 && 2*size <= length && length <= maxStoredLength
	}
	return s == StoreAll && 0 < size && size < length // A box with nothing open never recurs.
}

// Options adjusts a run on a formula. The zero value is the tuned search in natural order;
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
	// Certificate receives the SCPOG certificate of a count, in which each resolution
	// is one step. It implies NoWords, and excludes Check and Proof.
	Certificate io.Writer
	// Memory is the bytes that the learned boxes and the memo may take; 0 is 1 GiB.
	Memory int64
	// Threads divide a count, unless it is checked, proved or certified.
	Threads int
	// Progress is called now and then.
	Progress func(Stats)
}

// Formula is clauses, each of which forbids a box, and what to count.
type Formula interface {
	Boxes() *cnf.Rows
	// Constrained reports which variables occur in a clause. Variable 0 is none.
	Constrained() []bool
	// Shown reports whether a variable is counted; the others need only a model.
	Shown(v int) bool
	// Weight returns a shown variable's weights when false and when true, if it has any.
	Weight(v int) (pair [2]*big.Int, ok bool)
	// FreeFactor returns what the shown variables outside constrained contribute.
	FreeFactor(constrained []bool) *big.Int
}

// Answer is a formula's count. Weights can sum to 0 although there are models.
type Answer struct {
	Value       *big.Int
	Satisfiable bool
}

// Count answers a formula.
func Count(ctx context.Context, f Formula, opts Options) (Answer, Stats, error) {
	constrained := f.Constrained()
	sp, err := newSpace(ctx, f, constrained, opts, nil)
	if err != nil {
		return Answer{}, Stats{}, err
	}
	count, stats, err := sp.solve(ctx)
	if err != nil || count == nil {
		return Answer{Value: new(big.Int)}, stats, err
	}
	return Answer{count.Mul(count, f.FreeFactor(constrained)), true}, stats, nil
}

// Cubes yields disjoint cubes over the shown variables that together hold the
// models, until yield returns false. Literals and cubes come in the order of the
// variables, false first. With NoCubes each cube is one whole model. yield must
// not keep its argument. Weights play no part.
func Cubes(ctx context.Context, f Formula, opts Options, yield func(cube []cnf.Lit) bool) (Stats, error) {
	searched := f.Constrained()
	for v := 1; opts.NoCubes && v < len(searched); v++ {
		searched[v] = searched[v] || f.Shown(v)
	}
	sp, err := newSpace(ctx, f, searched, opts, yield)
	if err != nil {
		return Stats{}, err
	}
	_, stats, err := sp.solve(ctx)
	if errors.Is(err, errDone) {
		err = nil
	}
	return stats, err
}

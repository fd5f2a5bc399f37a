package relation

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"sync"
)

// Layout is one index on an atom.
type Layout struct {
	Quadtree bool
	Columns  []int // all of the atom's, in the index's order
}

// Rows is the set of rows of an atom, in memory or in a database. An index that
// is not there is built when it is first asked for. It is safe for concurrent use.
type Rows interface {
	// Len returns the number of rows.
	Len() int
	// Stored reports an index that a database holds, so that it costs nothing to ask for.
	Stored(Layout) bool
	// Trie returns the rows sorted by all their columns, in the given order.
	Trie(columns []int) *Trie
	// Quadtree returns the rows, one after another with their columns in the given
	// order, sorted by a bit of each in turn.
	Quadtree(columns []int) *Array
	// Mark sets, in a bitmap of the codes, those that a column holds.
	Mark(column int, codes []uint64)
	// InMemory returns all the rows.
	InMemory() *Relation
}

// indexes keeps what has been built over a Relation.
type indexes struct {
	mutex     sync.Mutex
	tries     map[string]*Trie
	quadtrees map[string]*Array
}

func once[T Trie | Array](x *indexes, built *map[string]*T, columns []int, build func() *T) *T {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if *built == nil {
		*built = map[string]*T{}
	}
	key := fmt.Sprint(columns)
	if (*built)[key] == nil {
		(*built)[key] = build()
	}
	return (*built)[key]
}

// Stored is false for every index.
func (r *Relation) Stored(Layout) bool { return false }

// InMemory returns r.
func (r *Relation) InMemory() *Relation { return r }

// Trie implements Rows.
func (r *Relation) Trie(columns []int) *Trie {
	return once(&r.built, &r.built.tries, columns, func() *Trie { return newTrie(r.Permuted(columns)) })
}

// Quadtree implements Rows.
func (r *Relation) Quadtree(columns []int) *Array {
	return once(&r.built, &r.built.quadtrees, columns, func() *Array { return &Array{Cells: interleaved(r.Arity, r.picked(columns))} })
}

// Mark implements Rows.
func (r *Relation) Mark(column int, codes []uint64) {
	for i := column; i < len(r.Cells); i += r.Arity {
		codes[r.Cells[i]/64] |= 1 << (r.Cells[i] % 64)
	}
}

// interleaved sorts distinct rows by a bit of each column in turn. It takes over cells.
func interleaved(arity int, cells []uint32) []uint32 {
	if arity == 2 {
		// A pair is sorted as the two halves of its interleaved bits.
		for row := range slices.Chunk(cells, 2) {
			z := spread(row[0])<<1 | spread(row[1])
			row[0], row[1] = uint32(z>>32), uint32(z)
		}
		cells = New(2, cells).Cells
		for row := range slices.Chunk(cells, 2) {
			z := uint64(row[0])<<32 | uint64(row[1])
			row[0], row[1] = gather(z>>1), gather(z)
		}
		return cells
	}
	rows := slices.Collect(slices.Chunk(cells, arity))
	slices.SortFunc(rows, func(a, b []uint32) int {
		first, highest := 0, 0
		for column := range a {
			if differ := bits.Len32(a[column] ^ b[column]); differ > highest {
				first, highest = column, differ
			}
		}
		return cmp.Compare(a[first], b[first])
	})
	return slices.Concat(rows...)
}

// spreadMasks[i] has the low half of every run of 2<<i bits.
var spreadMasks = [...]uint64{0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f, 0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff}

// spread moves bit i of a code to bit 2i.
func spread(code uint32) uint64 {
	z := uint64(code)
	for i := 4; i >= 0; i-- {
		z = (z | z<<(1<<i)) & spreadMasks[i]
	}
	return z
}

// gather undoes spread, whatever the odd bits are.
func gather(z uint64) uint32 {
	z &= spreadMasks[0]
	for i := range 5 {
		z = (z | z>>(1<<i)) & spreadMasks[i+1]
	}
	return uint32(z)
}

package relation

import (
	"errors"
	"runtime/debug"
	"slices"
)

// Damage is the panic of a stored array that is not as it was written. Reading
// one has no other way to fail, which keeps errors out of the inner loops.
type Damage struct{ Err error }

// Guard runs work that may read stored arrays, and returns their Damage as an
// error. A file that shrinks while it is mapped is damage too.
func Guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case Damage:
			err = cause.Err
		case interface{ Addr() uintptr }:
			err = errors.New("a database file was cut or became unreadable while in use")
		default:
			panic(cause)
		}
	}()
	return work()
}

// Array is numbers in memory, or in a mapped file that is verified as it is read.
type Array struct {
	Cells []uint32
	// Verify, unless nil, panics with Damage unless Cells[from:to] exists and is intact.
	Verify func(from, to uint32)
}

// Slice returns the numbers from one place up to another.
func (a *Array) Slice(from, to uint32) []uint32 {
	if a.Verify != nil {
		a.Verify(from, to)
	}
	return a.Cells[from:to]
}

// At returns one number.
func (a *Array) At(i uint32) uint32 { return a.Slice(i, i+1)[0] }

// Trie is a sorted relation stored level by level. The children of entry i of
// level l are the entries Starts[l][i] up to Starts[l][i+1] of level l+1, and
// the values of siblings ascend.
type Trie struct {
	Values   []Array
	Starts   []Array
	From, To uint32 // the entries of level 0
}

func newTrie(r *Relation) *Trie {
	last := r.Arity - 1
	values, starts := make([][]uint32, r.Arity), make([][]uint32, last)
	for level, size := range r.prefixes() {
		if values[level] = make([]uint32, 0, size); level < last {
			starts[level] = make([]uint32, 0, size+1)
		}
	}
	var previous []uint32
	for row := range slices.Chunk(r.Cells, r.Arity) {
		level := 0
		for previous != nil && row[level] == previous[level] {
			level++
		}
		for ; level < last; level++ {
			starts[level] = append(starts[level], uint32(len(values[level+1])))
			values[level] = append(values[level], row[level])
		}
		values[last], previous = append(values[last], row[last]), row
	}
	t := &Trie{To: uint32(len(values[0]))}
	for level := range values {
		if t.Values = append(t.Values, Array{Cells: values[level]}); level < last {
			t.Starts = append(t.Starts, Array{Cells: append(starts[level], uint32(len(values[level+1])))})
		}
	}
	return t
}

// prefixes returns the number of entries in each level of the relation's trie.
func (r *Relation) prefixes() []int {
	sizes := make([]int, r.Arity)
	sizes[0] = min(r.Len(), 1)
	for i := r.Arity; i < len(r.Cells); i += r.Arity {
		level := 0
		for r.Cells[i+level] == r.Cells[i+level-r.Arity] {
			level++
		}
		sizes[level]++
	}
	for level := 1; level < r.Arity; level++ {
		sizes[level] += sizes[level-1]
	}
	return sizes
}

// Verify verifies all that lies below the trie's entries.
func (t *Trie) Verify() {
	from, to := t.From, t.To
	for level := range t.Values {
		if t.Values[level].Slice(from, to); level < len(t.Starts) {
			bounds := t.Starts[level].Slice(from, to+1)
			from, to = bounds[0], bounds[len(bounds)-1]
		}
	}
}

// Below returns the entries below a code, which is sought among some siblings of a level. They are none if it is absent.
func (t *Trie) Below(level int, from, to, code uint32) (first, end uint32) {
	values := &t.Values[level]
	siblings := values.Unverified(from, to)
	at := values.Rank(siblings, code)
	if at == len(siblings) || siblings[at] != code {
		return 0, 0
	}
	bounds := t.Starts[level].Slice(from+uint32(at), from+uint32(at)+2)
	return bounds[0], bounds[1]
}

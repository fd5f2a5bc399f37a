// Package memo remembers results by the values of some of a join's variables.
package memo

import (
	"encoding/binary"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
)

const (
	// always is the epoch of what holds for a whole run. Later ones come from the clock.
	always = 1
	// maxDense is the largest domain for which a table on one variable is an array.
	maxDense = 1 << 20
)

// Path is the values that one thread's search has taken.
type Path struct {
	Values []uint32 // by variable
	Epochs []uint64 // by variable: the clock when it was last bound
	clock  uint64
	domain int
}

// NewPath returns a path on which no variable is bound yet.
func NewPath(vars, domain int) Path {
	return Path{Values: make([]uint32, vars), Epochs: make([]uint64, vars), clock: always, domain: domain}
}

// Bind gives a variable a value.
func (p *Path) Bind(v int, code uint32) {
	p.clock++
	p.Values[v], p.Epochs[v] = code, p.clock
}

// Table is one thread's results under a key. Entries are good for one epoch of the key's scope.
type Table[T any] struct {
	Key hypergraph.Key

	epoch  uint64
	dense  Pages[slot[T]] // by the value of the one variable
	narrow map[uint64]T   // by up to two values
	wide   map[string]T
	buffer []byte
}

type slot[T any] struct {
	epoch uint64
	value T
}

// Get looks the path's values up.
func (t *Table[T]) Get(p *Path) (value T, found bool) {
	epoch := uint64(always)
	if t.Key.Scope >= 0 {
		epoch = p.Epochs[t.Key.Scope]
	}
	if t.epoch != epoch {
		t.epoch, t.narrow, t.wide = epoch, nil, nil
	}
	switch vars := t.Key.Vars; {
	case len(vars) == 1 && p.domain <= maxDense:
		if t.dense == nil {
			t.dense = NewPages[slot[T]](p.domain)
		}
		s := t.dense.At(p.Values[vars[0]])
		return s.value, s.epoch == epoch
	case len(vars) <= 2:
		value, found = t.narrow[t.narrowKey(p)]
	default:
		value, found = t.wide[string(t.wideKey(p))]
	}
	return value, found
}

// Put stores a result under the values that Get has just missed.
func (t *Table[T]) Put(p *Path, value T) {
	switch {
	case t.dense != nil:
		*t.dense.At(p.Values[t.Key.Vars[0]]) = slot[T]{t.epoch, value}
	case len(t.Key.Vars) <= 2:
		if t.narrow == nil {
			t.narrow = map[uint64]T{}
		}
		t.narrow[t.narrowKey(p)] = value
	default:
		if t.wide == nil {
			t.wide = map[string]T{}
		}
		t.wide[string(t.wideKey(p))] = value
	}
}

// Cache is Put for results that may be forgotten, so that the table stays bounded.
func (t *Table[T]) Cache(p *Path, value T) {
	const most = 1 << 21
	if len(t.narrow)+len(t.wide) >= most {
		t.Clear()
	}
	t.Put(p, value)
}

// Clear forgets everything.
func (t *Table[T]) Clear() {
	t.narrow, t.wide = nil, nil
	clear(t.dense)
}

func (t *Table[T]) narrowKey(p *Path) (packed uint64) {
	for _, v := range t.Key.Vars {
		packed = packed<<32 | uint64(p.Values[v])
	}
	return packed
}

func (t *Table[T]) wideKey(p *Path) []byte {
	t.buffer = t.buffer[:0]
	for _, v := range t.Key.Vars {
		t.buffer = binary.LittleEndian.AppendUint32(t.buffer, p.Values[v])
	}
	return t.buffer
}

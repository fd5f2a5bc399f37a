package boxcheck

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// mostEntries bounds a table that only saves work.
const mostEntries = 1 << 22

// table maps some prefixes of a point's codes to values.
type table[V any] struct {
	lengths []uint8 // of the prefixes, by attribute
	fields  []field
	bits    int
	// scope, unless nil, is a variable whose code is left out of the key: the table is emptied when that changes.
	scope *variable
	epoch uint64

	narrow map[uint64]V
	wide   map[string]V // if a key has more than 64 bits
	key    []byte
}

type field struct {
	attr          int
	length, shift uint8
}

func newTable[V any](lengths []uint8, width uint8) *table[V] {
	t := &table[V]{lengths: lengths}
	for attr, length := range lengths {
		if length > 0 {
			t.fields, t.bits = append(t.fields, field{attr, length, width - length}), t.bits+int(length)
		}
	}
	return t
}

func (t *table[V]) empty() { t.narrow, t.wide = nil, nil }

// pack returns a point's key if it is narrow, and otherwise leaves it in t.key.
func (t *table[V]) pack(point []span) (packed uint64) {
	if t.scope != nil && t.scope.epoch != t.epoch {
		t.epoch = t.scope.epoch
		t.empty()
	}
	if t.bits <= 64 {
		for _, f := range t.fields {
			packed = packed<<f.length | uint64(point[f.attr].first>>f.shift)
		}
		return packed
	}
	t.key = t.key[:0]
	for _, f := range t.fields {
		t.key = binary.BigEndian.AppendUint32(t.key, point[f.attr].first>>f.shift)
	}
	return 0
}

func (t *table[V]) get(point []span) (v V, ok bool) {
	if packed := t.pack(point); t.bits <= 64 {
		v, ok = t.narrow[packed]
	} else {
		v, ok = t.wide[string(t.key)]
	}
	return v, ok
}

func (t *table[V]) put(point []span, v V) {
	if packed := t.pack(point); t.bits <= 64 {
		if t.narrow == nil {
			t.narrow = map[uint64]V{}
		}
		t.narrow[packed] = v
		return
	}
	if t.wide == nil {
		t.wide = map[string]V{}
	}
	t.wide[string(t.key)] = v
}

// remember is put for a table that may forget.
func (t *table[V]) remember(point []span, v V) {
	if len(t.narrow)+len(t.wide) >= mostEntries {
		t.empty()
	}
	t.put(point, v)
}

// number is a natural number, which is never changed in place.
type number struct {
	small uint64
	large *big.Int // nil if it fits in small
}

var one = number{small: 1}

func (n number) zero() bool { return n == number{} }

func (n number) big() *big.Int {
	if n.large != nil {
		return n.large
	}
	return new(big.Int).SetUint64(n.small)
}

func (n number) plus(m number) number {
	if sum, carry := bits.Add64(n.small, m.small, 0); carry == 0 && n.large == nil && m.large == nil {
		return number{small: sum}
	}
	return number{large: new(big.Int).Add(n.big(), m.big())}
}

// times takes positive numbers.
func (n number) times(m number) number {
	if high, low := bits.Mul64(n.small, m.small); high == 0 && n.large == nil && m.large == nil {
		return number{small: low}
	}
	return number{large: new(big.Int).Mul(n.big(), m.big())}
}

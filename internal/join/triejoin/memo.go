package triejoin

import (
	"encoding/binary"
	"math"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

const (
	// maxDense is the largest domain for which a memo on one variable is an array.
	maxDense = 1 << 20
	// maxCached is the most entries in a worker's hashed cache; a full one is emptied.
	maxCached = 1 << 21
)

// memo is one worker's table for a key. Entries are good for one epoch.
type memo struct {
	epoch  uint64
	dense  []slot                // by the value of the one variable
	narrow map[uint64]bignum.Nat // by up to two values
	wide   map[string]bignum.Nat
	buffer []byte
}

type slot struct {
	epoch uint64
	n     bignum.Nat
}

// sharedSlot is an entry that workers may race to fill, always with the same number.
type sharedSlot struct {
	successor atomic.Uint64 // of the number, if that fits
	large     atomic.Pointer[bignum.Nat]
}

func (s *sharedSlot) load() (bignum.Nat, bool) {
	if successor := s.successor.Load(); successor != 0 {
		return bignum.NatOf(successor - 1), true
	}
	if n := s.large.Load(); n != nil {
		return *n, true
	}
	return bignum.Nat{}, false
}

func (s *sharedSlot) store(n bignum.Nat) {
	if word, fits := n.Word(); fits && word < math.MaxUint64 {
		s.successor.Store(word + 1)
	} else {
		s.large.Store(new(n))
	}
}

// recall looks the current values up.
func (w *worker) recall(k *key) (bignum.Nat, bool) {
	if k.shared != nil {
		return k.shared[w.values[k.Vars[0]]].load()
	}
	m, epoch := &w.memos[k.id], uint64(always)
	if k.Scope >= 0 {
		epoch = w.epochs[k.Scope]
	}
	if m.epoch != epoch {
		m.epoch, m.narrow, m.wide = epoch, nil, nil
	}
	switch {
	case len(k.Vars) == 1 && w.tree.domain <= maxDense:
		if m.dense == nil {
			m.dense = make([]slot, w.tree.domain)
		}
		s := &m.dense[w.values[k.Vars[0]]]
		return s.n, s.epoch == epoch
	case len(k.Vars) <= 2:
		n, ok := m.narrow[w.narrowKey(k)]
		return n, ok
	}
	n, ok := m.wide[string(w.wideKey(k, m))]
	return n, ok
}

// record stores n under the values that recall has just missed.
func (w *worker) record(k *key, n bignum.Nat) {
	switch m := &w.memos[k.id]; {
	case k.shared != nil:
		k.shared[w.values[k.Vars[0]]].store(n)
	case m.dense != nil:
		m.dense[w.values[k.Vars[0]]] = slot{m.epoch, n}
	case len(k.Vars) <= 2:
		if m.narrow == nil {
			m.narrow = map[uint64]bignum.Nat{}
		}
		m.narrow[w.narrowKey(k)] = n
	default:
		if m.wide == nil {
			m.wide = map[string]bignum.Nat{}
		}
		m.wide[string(w.wideKey(k, m))] = n
	}
}

// cache is record for results that may be forgotten.
func (w *worker) cache(k *key, n bignum.Nat) {
	if m := &w.memos[k.id]; len(m.narrow)+len(m.wide) >= maxCached {
		m.narrow, m.wide = nil, nil
	}
	w.record(k, n)
}

func (w *worker) narrowKey(k *key) (packed uint64) {
	for _, v := range k.Vars {
		packed = packed<<32 | uint64(w.values[v])
	}
	return packed
}

func (w *worker) wideKey(k *key, m *memo) []byte {
	m.buffer = m.buffer[:0]
	for _, v := range k.Vars {
		m.buffer = binary.LittleEndian.AppendUint32(m.buffer, w.values[v])
	}
	return m.buffer
}

package triejoin

import (
	"math"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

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
		return k.shared.At(w.path.Values[k.Vars[0]]).load()
	}
	return w.memos[k.id].Get(&w.path)
}

// cache stores n under the values that recall has just missed. It may be forgotten.
func (w *worker) cache(k *key, n bignum.Nat) {
	switch {
	case w.err != nil: // The result means nothing, and other workers may not have stopped yet.
	case k.shared != nil:
		k.shared.At(w.path.Values[k.Vars[0]]).store(n)
	default:
		w.memos[k.id].Cache(&w.path, n)
	}
}

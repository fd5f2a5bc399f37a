package dense

import (
	"encoding/binary"
	"math/bits"

	"github.com/geosat-solver/geosat/internal/count/cache"
)

// satisfied replaces a clause's size. It keeps its top bit however many literals
// the clause loses afterwards.
const (
	satisfied = 255
	topBits   = 0x8080808080808080
)

// state is a partial assignment, closed under propagation. A branch copies its
// parent's, so there is nothing to undo.
type state struct {
	trues []uint64 // a set of literals
	sizes []uint8  // by clause: its literals that are not false, or satisfied
	keyed *state
	open  int // variables
	key   cache.Key
}

func (s *state) copyFrom(parent *state) {
	s.trues, s.sizes = append(s.trues[:0], parent.trues...), append(s.sizes[:0], parent.sizes...)
	s.open, s.keyed = parent.open, parent.keyed
}

// unset returns the literals of a word whose variables have no value.
func (s *state) unset(word uint32) uint64 { return ^(s.trues[word] | s.trues[word^1]) }

// live returns the top bits of the bytes of the unsatisfied among eight clauses.
func (s *state) live(first int) uint64 { return ^binary.LittleEndian.Uint64(s.sizes[first:]) & topBits }

// assume sets a literal and all that follows, and reports false on a conflict.
func (w *worker) assume(s *state, first literal) bool {
	trues, pending := s.trues, &w.pending
	if bit := uint64(1) << (first % 64); s.unset(uint32(first/64))&bit == 0 {
		return trues[first/64]&bit != 0
	}
	w.dirty = 0
	*pending = [maxWords]uint64{}
	w.set(s, uint32(first/64), 1<<(first%64))
	for w.dirty != 0 {
		word := uint32(bits.TrailingZeros64(w.dirty)) % maxWords
		fresh, index := pending[word], &w.words[word]
		pending[word], w.dirty = 0, w.dirty&(w.dirty-1)
		if fresh&trues[word^1] != 0 {
			return false
		}
		s.open -= bits.OnesCount64(fresh)
		for rest := fresh & index.active; rest != 0; rest &= rest - 1 {
			e := &index.effects[bits.TrailingZeros64(rest)%64]
			for _, c := range e.implies {
				w.set(s, c.word, c.bits)
			}
			for _, i := range e.satisfies {
				s.sizes[i] = satisfied
			}
			w.steps += 6 + 2*len(e.implies) + len(e.satisfies)
		}
		if !w.shorten(s, index, fresh&index.shortening) {
			return false
		}
	}
	return true
}

// set makes literals of a word true, and leaves their consequences pending.
func (w *worker) set(s *state, word uint32, lits uint64) {
	fresh := lits &^ s.trues[word]
	s.trues[word] |= fresh
	w.pending[word%maxWords] |= fresh
	w.dirty |= (fresh | -fresh) >> 63 << (word % 64)
}

// shorten takes the opposites of some literals of a word out of the clauses:
// literal by literal, or clause by clause if that is less work.
func (w *worker) shorten(s *state, index *wordIndex, fresh uint64) bool {
	sizes := s.sizes
	if byLiteral := bits.OnesCount64(fresh) * index.perLiteral; byLiteral <= len(index.shortens) {
		for w.steps += 4 + byLiteral; fresh != 0; fresh &= fresh - 1 {
			for _, i := range index.effects[bits.TrailingZeros64(fresh)%64].shortens {
				if sizes[i]--; sizes[i] <= 1 && !w.force(s, i) {
					return false
				}
			}
		}
		return true
	}
	w.steps += 4 + len(index.shortens)
	for _, c := range index.shortens {
		if sizes[c.clause] -= uint8(bits.OnesCount64(c.by & fresh)); sizes[c.clause] <= 1 && !w.force(s, c.clause) {
			return false
		}
	}
	return true
}

// force sets the one literal of a clause that is not false, if there is one. Sizes
// lag behind the pending literals, so it may be true already.
func (w *worker) force(s *state, clause uint16) bool {
	w.steps += 10
	for _, c := range w.clauses[clause] {
		if last := c.bits &^ s.trues[c.word^1]; last != 0 {
			w.set(s, c.word, last)
			s.sizes[clause] = satisfied
			return true
		}
	}
	w.blame(clause)
	return false
}

// rekey takes in what has changed since an ancestor.
func (w *worker) rekey(s, ancestor *state) {
	key := ancestor.key
	for word, trues := range s.trues {
		for fresh := trues &^ ancestor.trues[word]; fresh != 0; fresh &= fresh - 1 {
			key = key.Xor(w.literalKeys[64*word+bits.TrailingZeros64(fresh)])
		}
	}
	for first := 0; first < len(s.sizes); first += 8 {
		for gone := ancestor.live(first) &^ s.live(first); gone != 0; gone &= gone - 1 {
			key = key.Xor(w.clauseKeys[first+bits.TrailingZeros64(gone)/8])
		}
	}
	s.key, s.keyed, w.steps = key, s, w.steps+2*(ancestor.open-s.open)+len(s.sizes)/4
}

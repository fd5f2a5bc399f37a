package ddnnf

import (
	"math/bits"
	"slices"
)

// scope is a set of variables: the words of a bitset that are not 0, in any order.
type scope []scopeWord

type scopeWord struct {
	at   int32
	bits uint64
}

// union gathers scopes, in time that follows their size and not the variables'.
type union struct {
	words []uint64
	used  []int32
}

// add takes in variables, and returns one that was there already, or 0.
func (u *union) add(s ...scopeWord) (common int32) {
	for _, w := range s {
		old := u.words[w.at]
		if old == 0 {
			u.used = append(u.used, w.at)
		} else if old&w.bits != 0 {
			common = w.at<<6 + int32(bits.TrailingZeros64(old&w.bits))
		}
		u.words[w.at] = old | w.bits
	}
	return common
}

func single(v int32) scopeWord { return scopeWord{v >> 6, 1 << (v & 63)} }

// take returns the union and empties it.
func (u *union) take() scope {
	s := make(scope, len(u.used))
	for i, at := range u.used {
		s[i], u.words[at] = scopeWord{at, u.words[at]}, 0
	}
	u.used = u.used[:0]
	return s
}

// takeMissing appends the variables of whole that the union lacks, ascending, and
// empties the union, which must lie within whole.
func (u *union) takeMissing(vars []int32, whole scope) []int32 {
	for _, w := range whole {
		for missing := w.bits &^ u.words[w.at]; missing != 0; missing &= missing - 1 {
			vars = append(vars, w.at<<6+int32(bits.TrailingZeros64(missing)))
		}
		u.words[w.at] = 0
	}
	u.used = u.used[:0]
	slices.Sort(vars)
	return vars
}

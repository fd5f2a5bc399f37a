package ddnnf

import (
	"math/big"
	"math/bits"
)

// number is a node's weight, without a pointer for the collector to follow. The
// zero number means no model, which a weight of 0 does not.
type number struct {
	word     big.Word // the magnitude, or where it starts in an arena
	size     int32    // of the magnitude in words, at least 1
	negative bool
	own      bool // the arena is the query's, not the shared one
}

func (x number) live() bool { return x.size != 0 }

func (x number) zero() bool { return x.size <= 1 && x.word == 0 }

// arena holds the magnitudes that are longer than a word.
type arena struct {
	shared, own []big.Word
	one         [1]big.Word
	viewed      big.Int
}

// view returns x as a big.Int to be read before the next call.
func (a *arena) view(x number) *big.Int {
	words := a.one[:]
	switch end := x.word + big.Word(x.size); {
	case x.size <= 1:
		words[0] = x.word
	case x.own:
		words = a.own[x.word:end:end]
	default:
		words = a.shared[x.word:end:end]
	}
	if a.viewed.SetBits(words); x.negative {
		a.viewed.Neg(&a.viewed)
	}
	return &a.viewed
}

// keep stores a copy of x.
func (a *arena) keep(x *big.Int) number {
	words := x.Bits()
	switch len(words) {
	case 0:
		return number{size: 1}
	case 1:
		return number{word: words[0], size: 1, negative: x.Sign() < 0}
	}
	a.own = append(a.own, words...)
	return number{word: big.Word(len(a.own) - len(words)), size: int32(len(words)), negative: x.Sign() < 0, own: true}
}

// multiplier gathers small factors in a word before it touches a long number.
type multiplier struct {
	word           uint
	negative, long bool
	rest, spare    *big.Int // rest is a factor if long is set
	small          big.Int
}

func (m *multiplier) reset() {
	if m.word, m.negative, m.long = 1, false, false; m.rest == nil {
		m.rest, m.spare = new(big.Int), new(big.Int)
	}
}

func (m *multiplier) mulWord(w big.Word, negative bool) {
	m.negative = m.negative != negative
	if high, low := bits.Mul(m.word, uint(w)); high == 0 {
		m.word = low
		return
	}
	m.mulLong(m.small.SetUint64(uint64(m.word)))
	m.word = uint(w)
}

func (m *multiplier) mul(x *big.Int) {
	if words := x.Bits(); len(words) == 1 {
		m.mulWord(words[0], x.Sign() < 0)
	} else {
		m.mulLong(x)
	}
}

func (m *multiplier) mulLong(x *big.Int) {
	if m.long {
		m.rest, m.spare = m.spare.Mul(m.rest, x), m.rest
	} else {
		m.rest, m.long = m.rest.Set(x), true
	}
}

// product returns the factors' product times 2^doublings, valid until reset.
func (m *multiplier) product(doublings int) *big.Int {
	m.mulLong(m.small.SetUint64(uint64(m.word)))
	if m.negative {
		m.rest.Neg(m.rest)
	}
	return m.rest.Lsh(m.rest, uint(doublings))
}

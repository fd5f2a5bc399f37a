package ddnnf

import (
	"math/big"
	"math/bits"
)

// number is a node's weight, without a pointer for the collector to follow. The
// zero number means no model, which a weight of 0 does not.
//
// A round number is word·2^−size + rest. Free variables and long clauses give these,
// and a chain of n such nodes would otherwise take n² bits.
type number struct {
	word     big.Word // the magnitude, or where it starts in an arena
	size     int32    // of the magnitude in words, at least 1; negative for a round number
	rest     int16
	negative bool // never a round number
	own      bool // the arena is the query's, not the shared one
}

func (x number) live() bool { return x.size != 0 }

func (x number) zero() bool { return x.size <= 1 && x.word == 0 }

// shift returns k if the number is a word times 2^k, for k above 0, and otherwise 0.
func (x number) shift() int {
	if x.rest != 0 {
		return 0
	}
	return int(max(-x.size, 0))
}

// split writes a number as high·2^shift + rest, where high is odd or 0.
func (x number) split() (high uint, shift, rest int, ok bool) {
	high, shift, rest = uint(x.word), int(-x.size), int(x.rest)
	if x.size == 1 {
		high, shift, rest = high>>16+high>>15&1, 16, int(int16(high))
	}
	zeros := bits.TrailingZeros(high)
	return high >> zeros, shift + zeros, rest, x.size <= 1 && !x.negative
}

// roundSum returns the sum of two live numbers if that is round.
func roundSum(x, y number) (number, bool) {
	a, aShift, aRest, aOK := x.split()
	b, bShift, bRest, bOK := y.split()
	if b != 0 && (a == 0 || aShift > bShift) {
		a, aShift, b, bShift = b, bShift, a, aShift
	}
	gap, rest := bShift-aShift, aRest+bRest
	if b == 0 {
		gap = 0
	}
	high, carry := bits.Add(a, b<<gap, 0)
	return number{word: big.Word(high), size: int32(-aShift), rest: int16(rest)},
		aOK && bOK && a != 0 && carry == 0 && gap <= bits.LeadingZeros(b) && rest == int(int16(rest))
}

// arena holds the magnitudes that are longer than a word.
type arena struct {
	shared, own   []big.Word
	one           [1]big.Word
	viewed        big.Int
	spelled, rest big.Int // of a round number
}

// view returns x as a big.Int to be read before the next call.
func (a *arena) view(x number) *big.Int {
	words := a.one[:]
	switch end := x.word + big.Word(x.size); {
	case x.size < 0:
		a.spelled.Lsh(a.spelled.SetUint64(uint64(x.word)), uint(-x.size))
		if x.rest != 0 {
			a.spelled.Add(&a.spelled, a.rest.SetInt64(int64(x.rest)))
		}
		return &a.spelled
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

// times sets z to y times x. z must not be y.
func (a *arena) times(z, y *big.Int, x number) *big.Int {
	if shift := x.shift(); shift > 0 {
		return z.Lsh(z.Mul(y, a.rest.SetUint64(uint64(x.word))), uint(shift))
	}
	return z.Mul(y, a.view(x))
}

// over sets z to y divided by x, which is a factor of y. z must not be y.
func (a *arena) over(z, y *big.Int, x number) *big.Int {
	if shift := x.shift(); shift > 0 {
		y, x = z.Rsh(y, uint(shift)), number{word: x.word, size: 1}
	}
	z.QuoRem(y, a.view(x), &a.rest)
	return z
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

package tabulate

import (
	"math/big"
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// numbers is a row of natural numbers of one size. Number i is
// words[i*limbs:][:limbs], least significant first.
type numbers struct {
	words []big.Word
	limbs int
	bits  int // none is longer
}

func limbsFor(bitCount int) int { return max((bitCount+bits.UintSize-1)/bits.UintSize, 1) }

// magnitudes returns a variable's two weights without their signs.
func magnitudes(w problem.Weight) numbers {
	n := numbers{bits: max(w[0].BitLen(), w[1].BitLen())}
	n.limbs = limbsFor(n.bits)
	n.words = make([]big.Word, 2*n.limbs)
	copy(n.words, w[0].Bits())
	copy(n.words[n.limbs:], w[1].Bits())
	return n
}

// addProduct adds a times b to sum, which must have room for the result.
func addProduct(sum, a, b []big.Word) {
	if len(a) > len(b) {
		a, b = b, a
	}
	for i, x := range a {
		if x == 0 {
			continue
		}
		var carry uint
		rest := sum[i:]
		for k, y := range b[:min(len(b), len(rest))] {
			high, low := bits.Mul(uint(x), uint(y))
			low, c := bits.Add(low, carry, 0)
			high += c
			low, c = bits.Add(low, uint(rest[k]), 0)
			rest[k], carry = big.Word(low), high+c
		}
		for k := len(b); carry != 0; k++ {
			var low uint
			low, carry = bits.Add(uint(rest[k]), carry, 0)
			rest[k] = big.Word(low)
		}
	}
}

// trimmed drops a number's leading zeros.
func trimmed(number []big.Word) []big.Word {
	for len(number) > 0 && number[len(number)-1] == 0 {
		number = number[:len(number)-1]
	}
	return number
}

// longProduct is the number of word products from which math/big's assembly
// repays its overhead.
const longProduct = 24

// multiplier is scratch space for one thread's products.
type multiplier struct{ a, b, product big.Int }

// add is addProduct for numbers that may be long, or mostly leading zeros.
func (m *multiplier) add(sum, a, b []big.Word) {
	if len(a)*len(b) > 2 {
		a, b = trimmed(a), trimmed(b)
	}
	if len(a)*len(b) >= longProduct && min(len(a), len(b)) > 1 {
		a, b = one.words, m.product.Mul(m.a.SetBits(a), m.b.SetBits(b)).Bits()
	}
	addProduct(sum, a, b)
}

// subtractProduct takes a times b from sum, which must be at least that.
func subtractProduct(sum, a, b []big.Word) {
	// The complement of a number grows by what the number loses.
	for i, word := range sum {
		sum[i] = ^word
	}
	addProduct(sum, a, b)
	for i, word := range sum {
		sum[i] = ^word
	}
}

// wordLimbs is the size of an entry that is a word of some algebra, and no count.
const wordLimbs = 64 / bits.UintSize

func word(entry []big.Word) (w uint64) {
	for i, limb := range entry[:min(wordLimbs, len(entry))] {
		w |= uint64(limb) << (i * bits.UintSize)
	}
	return w
}

func setWord(entry []big.Word, w uint64) {
	for i := range wordLimbs {
		entry[i] = big.Word(w >> (i * bits.UintSize))
	}
}

// addWords is addProduct in the algebra, with literals as further factors.
func addWords(in *algebra.Words, sum []big.Word, set []cnf.Lit, a, b []big.Word) {
	if x, y := word(a), word(b); x != 0 && y != 0 {
		setWord(sum, in.Sum(word(sum), in.Product(set, nil, x, y)))
	}
}

package ratio

import (
	"math"
	"math/big"
)

// Lengths in bits up to which math/big's quadratic method is the faster one:
// against taking out twos and fives, and against halving.
const (
	shortBits  = 1 << 12
	lehmerBits = 1 << 18
)

// GCD returns the greatest common divisor, which is 0 only for two zeros.
func GCD(x, y *big.Int) *big.Int {
	if min(x.BitLen(), y.BitLen()) <= shortBits || x.CmpAbs(y) == 0 {
		return new(big.Int).GCD(nil, nil, x, y)
	}
	// A denominator made of decimals is all twos and fives, and leaves nothing to do.
	a, b := new(big.Int).Abs(x), new(big.Int).Abs(y)
	twosA, twosB := a.TrailingZeroBits(), b.TrailingZeroBits()
	fivesA, fivesB := removeFives(a.Rsh(a, twosA)), removeFives(b.Rsh(b, twosB))
	common := halvingGCD(a, b, lehmerBits)
	common.Mul(common, Pow(5, min(fivesA, fivesB)))
	return common.Lsh(common, min(twosA, twosB))
}

// removeFives divides a positive n by 5 as often as it can, and says how often.
func removeFives(n *big.Int) int {
	var quotient, rest big.Int
	divides := func(power *big.Int) bool {
		if quotient.QuoRem(n, power, &rest); rest.Sign() != 0 {
			return false
		}
		n.Set(&quotient)
		return true
	}
	count := 0
	var powers []*big.Int // powers[i] is 5 to the power 1<<i
	for power := big.NewInt(5); divides(power); power = new(big.Int).Mul(power, power) {
		count += 1 << len(powers)
		// Many fives suggest little else, and then one short division takes nearly all.
		if powers = append(powers, power); len(powers) == 8 {
			if most := int(float64(n.BitLen()-shortBits) / math.Log2(5)); most > 0 && divides(Pow(5, most)) {
				count += most
			}
		}
	}
	for i := len(powers) - 1; i >= 0; i-- {
		if divides(powers[i]) {
			count += 1 << i
		}
	}
	return count
}

// halvingGCD is the half-GCD method of Knuth and Schönhage, down to numbers of
// floor bits. It overwrites a and b, which must not be negative.
func halvingGCD(a, b *big.Int, floor int) *big.Int {
	p := pair{{a}, {b}}
	for p.order(); p[1][0].BitLen() > floor; {
		if p.halve(); p[1][0].Sign() != 0 {
			p.divide()
		}
	}
	return new(big.Int).GCD(nil, nil, p[0][0], p[1][0])
}

// pair holds two numbers, the larger first, in column 0. Further columns undergo
// the same row operations and so record them. Each operation has determinant ±1,
// so the divisor is kept even where leading bits mislead about a quotient.
type pair [2][]*big.Int

func (p *pair) order() {
	for _, row := range p {
		if row[0].Sign() < 0 {
			for _, x := range row {
				x.Neg(x)
			}
		}
	}
	if p[0][0].Cmp(p[1][0]) < 0 {
		p[0], p[1] = p[1], p[0]
	}
}

// divide takes one step of Euclid's algorithm.
func (p *pair) divide() {
	var quotient, product big.Int
	quotient.Quo(p[0][0], p[1][0])
	for i, x := range p[0] {
		x.Sub(x, product.Mul(&quotient, p[1][i]))
	}
	p[0], p[1] = p[1], p[0]
}

// halve shortens the smaller number to half the length of the larger. The steps
// that halve the leading 2k bits take about k bits off the whole numbers.
func (p *pair) halve() {
	length := p[0][0].BitLen()
	target := length/2 + 1
	for p[1][0].BitLen() > target {
		now := p[0][0].BitLen()
		if lead := min(2*(now-target), max(length/2, wordBits), now); lead <= wordBits {
			p.apply(wordSteps(p.leading(now - lead)))
		} else {
			a, b := p.leading(now - lead)
			top := pair{{a, big.NewInt(1), new(big.Int)}, {b, new(big.Int), big.NewInt(1)}}
			top.halve()
			p.apply(pair{top[0][1:], top[1][1:]})
		}
		if p[1][0].BitLen() > target {
			p.divide()
		}
	}
}

func (p *pair) leading(drop int) (a, b *big.Int) {
	return new(big.Int).Rsh(p[0][0], uint(drop)), new(big.Int).Rsh(p[1][0], uint(drop))
}

const wordBits = 62

// wordSteps returns the matrix that halves two numbers of at most wordBits bits.
func wordSteps(x, y *big.Int) pair {
	a, b := x.Int64(), y.Int64()
	m := [4]int64{1, 0, 0, 1}
	for target := x.BitLen()/2 + 1; b>>target != 0; {
		q := a / b
		a, b, m = b, a-q*b, [4]int64{m[2], m[3], m[0] - q*m[2], m[1] - q*m[3]}
	}
	return pair{{big.NewInt(m[0]), big.NewInt(m[1])}, {big.NewInt(m[2]), big.NewInt(m[3])}}
}

// apply multiplies p by the matrix m from the left, unless a number would grow.
func (p *pair) apply(m pair) {
	var product big.Int
	combine := func(row []*big.Int, column int) *big.Int {
		sum := new(big.Int).Mul(row[0], p[0][column])
		return sum.Add(sum, product.Mul(row[1], p[1][column]))
	}
	for column := range p[0] {
		a, b := combine(m[0], column), combine(m[1], column)
		if column == 0 && (a.CmpAbs(p[0][0]) >= 0 || b.CmpAbs(p[0][0]) >= 0) {
			return
		}
		p[0][column], p[1][column] = a, b
	}
	p.order()
}

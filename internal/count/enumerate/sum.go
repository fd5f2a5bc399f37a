package enumerate

import "github.com/geosat-solver/geosat/internal/base/bignum"

// sum adds up products of as many factors each. Products that follow one another
// share most of their leading factors, as the cubes of a search do, and by Horner's
// rule those are multiplied in once for all. So a cube costs a few short
// multiplications, and not one long one for each variable.
type sum struct {
	last []*bignum.Int // the factors of the last product
	// below[i] sums, over the products that began with last[:i] and are not yet
	// in an earlier entry, what followed.
	below []bignum.Int
	one   bignum.Int
}

// add takes in a product. Factors are compared by address, and must never change.
// It returns how many it had to multiply.
func (s *sum) add(factors []*bignum.Int) (work int) {
	if s.below == nil {
		s.below, s.last = make([]bignum.Int, len(factors)+1), append(s.last, factors...)
		s.one.SetWord(1)
	}
	shared := 0
	for shared < len(factors) && factors[shared] == s.last[shared] {
		shared++
	}
	s.fold(shared)
	copy(s.last[shared:], factors[shared:])
	s.below[len(factors)].Add(&s.one)
	return len(factors) - shared
}

// fold moves all the later entries into below[to].
func (s *sum) fold(to int) {
	for i := len(s.last); i > to; i-- {
		s.below[i].Mul(s.last[i-1])
		s.below[i-1].Add(&s.below[i])
		s.below[i].SetWord(0)
	}
}

// total returns the sum, which is valid until the next add.
func (s *sum) total() *bignum.Int {
	if s.below == nil {
		return new(bignum.Int)
	}
	s.fold(0)
	return &s.below[0]
}

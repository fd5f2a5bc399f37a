package ddnnf

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Sampler draws models, each with a probability exactly in proportion to its
// weight. It is for one goroutine.
type Sampler struct {
	*evaluator
	random *rand.ChaCha8
	coins  uint64 // unused random bits, under a leading 1
	stack  []Node
	point  big.Int
	digits []big.Word
}

// Sampler returns a sampler whose draws follow from the seed and the circuit. No
// weight may be negative, and the root's must be positive.
func (v *Values) Sampler(seed uint64) *Sampler {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	return &Sampler{evaluator: v.evaluator(), random: rand.NewChaCha8(key)}
}

// Draw sets model[v] to the literal of each shown variable v.
func (s *Sampler) Draw(model []cnf.Lit) {
	stack := append(s.stack[:0], s.circuit.Root())
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for s.circuit.IsSum(n) {
			n = s.branch(n)
		}
		set, free, children := s.circuit.Parts(n)
		for _, l := range set {
			model[variable(l)] = cnf.Lit(l)
		}
		for _, v := range free {
			model[v] = cnf.Lit(v * s.sign(v))
		}
		stack = append(stack, children...)
	}
	s.stack = stack
}

// branch picks the child of a sum in whose stretch a random point falls.
func (s *Sampler) branch(n Node) Node {
	children := s.circuit.Children(n)
	last := len(children) - 1
	point := s.below(s.view(s.numbers[n]))
	for _, child := range children[:last] {
		weight := s.view(s.numbers[child])
		if point.Cmp(weight) < 0 {
			return child
		}
		point.Sub(point, weight)
	}
	return children[last]
}

// sign picks 1 or −1 for a free variable.
func (s *Sampler) sign(v int32) int32 {
	switch total := s.weight(v, bignum.IfFree); {
	case s.states[v] != bignum.IfFree:
		return int32(s.states[v]) - bignum.IfFree
	case total == nil:
		if s.coins <= 1 {
			s.coins = s.random.Uint64() | 1<<63
		}
		coin := int32(s.coins & 1)
		s.coins >>= 1
		return 2*coin - 1
	case s.below(total).Cmp(s.weight(v, bignum.IfTrue)) < 0:
		return 1
	}
	return -1
}

// below returns a uniform number from 0 to under a positive bound, by rejection.
// It takes the same random bits whatever the size of the machine's word.
func (s *Sampler) below(bound *big.Int) *big.Int {
	length := bound.BitLen()
	for {
		digits := s.digits[:0]
		for left := length; left > 0; left -= 64 {
			chunk := s.random.Uint64() >> max(64-left, 0)
			if digits = append(digits, big.Word(chunk)); bits.UintSize == 32 {
				digits = append(digits, big.Word(chunk>>32))
			}
		}
		if s.digits = digits; s.point.SetBits(digits).Cmp(bound) < 0 {
			return &s.point
		}
	}
}

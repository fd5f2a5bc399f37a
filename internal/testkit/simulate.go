package testkit

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// signals holds by variable its values under 64 assignments to the inputs.
type signals []uint64

func (s signals) of(l cnf.Lit) uint64 {
	if l < 0 {
		return ^s[-l]
	}
	return s[l]
}

// pack writes the values of vars under one of the 64 assignments as bits.
func (s signals) pack(vars []int, lane int, into []uint64) {
	for i, v := range vars {
		into[i/64] |= s[v] >> lane & 1 << (i % 64)
	}
}

func (g gate) evaluate(s signals) uint64 {
	x := g.args
	switch g.operator {
	case xor:
		return s.of(x[0]) ^ s.of(x[1])
	case ifThenElse:
		return s.of(x[0])&s.of(x[1]) | s.of(-x[0])&s.of(x[2])
	case majority:
		return s.of(x[0])&s.of(x[1]) | s.of(x[2])&(s.of(x[0])|s.of(x[1]))
	}
	all := ^uint64(0)
	for _, l := range x {
		all &= s.of(l)
	}
	return all
}

// lanes holds the 64 assignments to the first six inputs.
var lanes = [...]uint64{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000}

// simulate fills s for one block of 64 assignments, and returns those that are
// models. It never looks at the formula's clauses.
func (c *circuit) simulate(s signals, block uint64, assume []cnf.Lit) (models uint64) {
	for i, v := range c.inputs {
		if i < len(lanes) {
			s[v] = lanes[i]
		} else {
			s[v] = -(block >> (i - len(lanes)) & 1)
		}
	}
	for _, g := range c.gates {
		if s[g.out.Var()] = g.evaluate(s); g.out < 0 {
			s[g.out.Var()] = ^s[g.out.Var()]
		}
	}
	models = ^uint64(0)
	for _, clause := range c.constraints {
		var some uint64
		for _, l := range clause {
			some |= s.of(l)
		}
		models &= some
	}
	for _, l := range assume {
		models &= s.of(l)
	}
	return models
}

// count answers the circuit's task by trying every assignment to the inputs.
func (c *circuit) count(assume ...cnf.Lit) (*big.Rat, bool) {
	type projection [(MaxInputs + MaxGates + 63) / 64]uint64
	f, shown := c.formula, Shown(c.formula)
	weighted := slices.DeleteFunc(slices.Clone(shown), func(v int) bool { return !f.Task.Weighted() || f.Weights[v].Pos == nil })
	someInputHidden := slices.ContainsFunc(c.inputs, func(v int) bool { return !slices.Contains(shown, v) })
	s, seen := make(signals, f.Vars+1), map[projection]bool{}
	tally, satisfiable := make([]int64, 1<<len(weighted)), false
	for block := range uint64(1) << (len(c.inputs) - len(lanes)) {
		for models := c.simulate(s, block, assume); models != 0; models &= models - 1 {
			lane := bits.TrailingZeros64(models)
			if someInputHidden {
				var p projection
				if s.pack(shown, lane, p[:]); seen[p] {
					continue
				}
				seen[p] = true
			}
			var class [1]uint64
			s.pack(weighted, lane, class[:])
			tally[class[0]]++
			satisfiable = true
		}
	}
	denominator := big.NewInt(1)
	var weights [][2]*big.Int
	for _, v := range weighted {
		neg, pos := f.Weights[v].Neg, f.Weights[v].Pos
		weights = append(weights, [2]*big.Int{new(big.Int).Mul(neg.Num(), pos.Denom()), new(big.Int).Mul(pos.Num(), neg.Denom())})
		denominator.Mul(denominator, neg.Denom()).Mul(denominator, pos.Denom())
	}
	return new(big.Rat).SetFrac(weighTally(tally, weights), denominator), satisfiable
}

// weighTally sums the models, tallied by their weighted variables, splitting on the last.
func weighTally(tally []int64, weights [][2]*big.Int) *big.Int {
	if len(weights) == 0 || slices.Max(tally) == 0 {
		return big.NewInt(tally[0])
	}
	half, last := len(tally)/2, len(weights)-1
	neg, pos := weighTally(tally[:half], weights[:last]), weighTally(tally[half:], weights[:last])
	return neg.Add(neg.Mul(neg, weights[last][0]), pos.Mul(pos, weights[last][1]))
}

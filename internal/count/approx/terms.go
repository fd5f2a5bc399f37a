package approx

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// union estimates the weight of a DNF formula as Karp and Luby do: it draws a term
// by weight and then a model of that term, and sees how often no earlier term holds.
// That takes polynomial time.
type union struct {
	terms      [][]sat.Lit // over shown variables that are not assumed
	cumulative []float64   // by term: its share of the total and the earlier ones'
	total      *big.Float  // the terms' probabilities, summed
	chance     []float64   // by variable: of being true

	random *rand.Rand
	trial  int64
	drawn  []int64 // by literal: the last trial in which it was true
}

// CountTerms estimates the count of a DNF formula, given as [problem.Complement]
// returns it for the assumptions, and with weights that [CheckSigns] accepts. The
// value is a fraction. If whole is set, it is nil where the count may be so small
// that rounding it to an integer would matter. It is 0 only if the count is.
func CountTerms(ctx context.Context, p *problem.Problem, assume []cnf.Lit, whole bool, opts Options) (*big.Rat, error) {
	r := newRun(ctx, opts)
	r.report(Progress{Phase: "estimating", Rounds: 1})
	fixed, all := make([]bool, p.Vars+1), big.NewInt(1)
	for _, l := range assume {
		if w, ok := p.Weights[l.Var()]; ok && !fixed[l.Var()] {
			all.Mul(all, w.Of(l))
		}
		fixed[l.Var()] = true
	}
	all.Mul(all, p.FreeFactor(fixed))
	u := newUnion(p, fixed)
	sum := new(big.Float).SetPrec(64).Mul(new(big.Float).SetInt(all), u.total)
	if sum.Sign() == 0 {
		return new(big.Rat), nil
	}
	if whole && sum.Cmp(big.NewFloat(0x1p30*float64(len(u.terms)))) < 0 {
		return nil, nil
	}
	// The stopping rule of Dagum, Karp, Luby and Ross (SIAM J. Comput. 2000), for a
	// relative error. The last percent of that is left for floating point and rounding.
	relative := 0.99 * opts.Epsilon / (1 + opts.Epsilon)
	goal := 1 + (1+relative)*4*(math.E-2)*math.Log(2/opts.Delta)/(relative*relative)
	u.random = r.random(0, 0)
	for hits := 0.0; hits < goal; r.pause() {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		hit, ticks := u.try()
		if r.work.Spend(ticks); hit {
			hits++
		}
	}
	estimate, _ := sum.Mul(sum, big.NewFloat(goal/float64(u.trial))).Rat(nil)
	if most := new(big.Rat).SetInt(all); estimate.Cmp(most) > 0 {
		return most, nil
	}
	return estimate, nil
}

func newUnion(p *problem.Problem, fixed []bool) *union {
	u := &union{total: new(big.Float).SetPrec(64), chance: slices.Repeat([]float64{0.5}, p.Vars+1), drawn: make([]int64, 2*p.Vars+2)}
	odds, half := map[sat.Lit]*big.Float{}, big.NewFloat(0.5)
	for v, w := range p.Weights {
		l, sum := sat.Pos(sat.Var(v)), new(big.Float).SetInt(w.Sum())
		odds[l] = new(big.Float).SetPrec(64).Quo(new(big.Float).SetInt(w[1]), sum)
		odds[l.Not()] = new(big.Float).SetPrec(64).Quo(new(big.Float).SetInt(w[0]), sum)
		u.chance[v], _ = odds[l].Float64()
	}
	var sums []*big.Float
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		var term []sat.Lit
		probability := new(big.Float).SetPrec(64).SetInt64(1)
		for _, l := range clause {
			if fixed[l.Var()] {
				continue
			}
			if term = append(term, l.Not()); odds[l] == nil {
				probability.Mul(probability, half)
			} else {
				probability.Mul(probability, odds[l.Not()])
			}
		}
		u.total.Add(u.total, probability)
		u.terms, sums = append(u.terms, term), append(sums, probability.Set(u.total))
	})
	for _, sum := range sums {
		if u.total.Sign() != 0 {
			share, _ := sum.Quo(sum, u.total).Float64()
			u.cumulative = append(u.cumulative, share)
		}
	}
	return u
}

// try draws a term and a model of it, and reports whether it is the model's first
// term. A variable gets its value only when it is looked at.
func (u *union) try() (hit bool, ticks int) {
	u.trial++
	chosen, _ := slices.BinarySearch(u.cumulative, 1-u.random.Float64())
	for _, l := range u.terms[chosen] {
		u.drawn[l] = u.trial
	}
	isFalse := func(l sat.Lit) bool {
		if ticks++; u.drawn[l] != u.trial && u.drawn[l.Not()] != u.trial {
			drawn := sat.Pos(l.Var())
			if u.random.Float64() >= u.chance[l.Var()] {
				drawn = drawn.Not()
			}
			u.drawn[drawn] = u.trial
		}
		return u.drawn[l] != u.trial
	}
	earlier := slices.ContainsFunc(u.terms[:chosen], func(term []sat.Lit) bool { return !slices.ContainsFunc(term, isFalse) })
	return !earlier, ticks + 20
}

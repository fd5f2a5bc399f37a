package problem

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/gates"
	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// Scale is the fraction that turns a problem's count into its formula's. It is
// not in lowest terms: one division at the very end is enough.
type Scale struct{ top, bottom *big.Int }

// Apply returns the count, scaled.
func (s Scale) Apply(count *big.Int) *big.Rat { return ratio.New(s.Of(count)) }

// Of is Apply without the search for lowest terms. The bottom must not be changed.
func (s Scale) Of(count *big.Int) (top, bottom *big.Int) {
	return new(big.Int).Mul(count, s.top), s.bottom
}

// Times returns a count that is a fraction, scaled.
func (s Scale) Times(count *big.Rat) *big.Rat {
	return ratio.New(new(big.Int).Mul(count.Num(), s.top), new(big.Int).Mul(count.Denom(), s.bottom))
}

// Lower turns a valid formula into a problem. XORs and terms become clauses
// over helper variables, numbered after the formula's own. The formula's
// variables determine the helpers, so they change no count.
func Lower(f *cnf.Formula) (*Problem, Scale) {
	m, scale := Mix(f)
	return m.Lower(), scale
}

// Formula returns the problem as a formula with the given task, which must be
// projected or weighted if the problem is.
func (p *Problem) Formula(task cnf.Task) *cnf.Formula {
	f := &cnf.Formula{Vars: p.Vars, Clauses: p.Clauses, Task: task, Weights: map[int]cnf.Weight{}}
	for v := 1; task.Projected() && v <= p.Vars; v++ {
		if p.Shown(v) {
			f.Shown = append(f.Shown, v)
		}
	}
	for v, w := range p.Weights {
		f.Weights[v] = cnf.Weight{Neg: new(big.Rat).SetInt(w[0]), Pos: new(big.Rat).SetInt(w[1])}
	}
	return f
}

// Complement turns a DNF formula without XORs into the problem whose models are
// the formula's non-models, which needs no helpers: a term negated is a clause.
// It keeps only the terms that can hold together with the assumptions, so the
// formula is satisfiable exactly if a clause is left. Hidden literals drop out,
// since a consistent term can always satisfy them.
func Complement(f *cnf.Formula, assume []cnf.Lit) (*Problem, Scale) {
	p := &Problem{Vars: f.Vars}
	scale := p.takeTask(f)
	var lits []cnf.Lit
	for term := range f.Clauses.All() {
		if lits = append(append(lits[:0], term...), assume...); !consistent(lits) {
			continue
		}
		lits = lits[:0]
		for _, l := range term {
			if p.Shown(l.Var()) {
				lits = append(lits, -l)
			}
		}
		p.Clauses.Add(lits...)
	}
	return p, scale
}

// takeTask copies the projection, and scales each pair of weights to coprime
// integers.
func (p *Problem) takeTask(f *cnf.Formula) Scale {
	if f.Task.Projected() {
		p.Hidden = slices.Repeat([]bool{true}, p.Vars+1)
		for _, v := range f.Shown {
			p.Hidden[v] = false
		}
	}
	var tops, bottoms []*big.Int
	if m := f.Multiplier; m != nil {
		tops, bottoms = append(tops, m.Num()), append(bottoms, m.Denom())
	}
	p.Weights = map[int]Weight{}
	for v, w := range f.Weights {
		if !f.Task.Weighted() || !p.Shown(v) {
			continue
		}
		top, bottom := w.Pos.Num(), w.Pos.Denom()
		if top.Cmp(w.Neg.Num()) != 0 || bottom.Cmp(w.Neg.Denom()) != 0 {
			p.Weights[v], top, bottom = integers(w)
		}
		tops, bottoms = append(tops, top), append(bottoms, bottom)
	}
	return Scale{bignum.Product(tops), bignum.Product(bottoms)}
}

// integers writes two different weights as coprime integers times top/bottom.
func integers(w cnf.Weight) (ints Weight, top, bottom *big.Int) {
	neg, negBottom, pos, posBottom := w.Neg.Num(), w.Neg.Denom(), w.Pos.Num(), w.Pos.Denom()
	// Weights that sum to 1 have coprime numerators, which is slow to find out if they are long.
	if negBottom.Cmp(posBottom) == 0 && new(big.Int).Add(neg, pos).Cmp(posBottom) == 0 {
		return Weight{new(big.Int).Set(neg), new(big.Int).Set(pos)}, big.NewInt(1), posBottom
	}
	top, common := ratio.GCD(neg, pos), ratio.GCD(negBottom, posBottom)
	negOnly, posOnly := new(big.Int).Quo(negBottom, common), new(big.Int).Quo(posBottom, common)
	neg, pos = new(big.Int).Quo(neg, top), new(big.Int).Quo(pos, top)
	return Weight{neg.Mul(neg, posOnly), pos.Mul(pos, negOnly)}, top, negOnly.Mul(negOnly, posBottom)
}

func (p *Problem) helper() cnf.Lit {
	p.Vars++
	return cnf.Lit(p.Vars)
}

// addTerms gives each term a helper that is true exactly when the term is.
func (p *Problem) addTerms(terms *cnf.Rows) {
	for clause := range gates.AnyTerm(terms.All(), cnf.Lit(p.Vars+1)) {
		p.Clauses.Add(clause...)
	}
	p.Vars += terms.Len()
}

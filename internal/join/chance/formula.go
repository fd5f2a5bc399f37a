package chance

import "github.com/geosat-solver/geosat/cnf"

// formula is a literal, or the conjunction or disjunction of two others. It is
// immutable, and has a constant only at its top.
type formula struct {
	lit  cnf.Lit // 0 unless it is a literal
	or   bool
	a, b *formula
}

// The constants: the empty conjunction and the empty disjunction.
var verum, falsum = &formula{}, &formula{or: true}

func constant(holds bool) *formula {
	if holds {
		return verum
	}
	return falsum
}

// connect returns the disjunction or the conjunction of two formulas.
func connect(or bool, a, b *formula) *formula {
	switch decisive, neutral := constant(or), constant(!or); {
	case a == decisive, b == neutral, a == b:
		return a
	case b == decisive, a == neutral:
		return b
	}
	return &formula{or: or, a: a, b: b}
}

// connectAll connects in halves, so that the result is shallow.
func connectAll(or bool, operands []*formula) *formula {
	switch half := len(operands) / 2; len(operands) {
	case 0:
		return constant(!or)
	case 1:
		return operands[0]
	default:
		return connect(or, connectAll(or, operands[:half]), connectAll(or, operands[half:]))
	}
}

// operands returns, once each, the largest parts that f connects by its own connective.
func (f *formula) operands() (operands []*formula) {
	seen := map[*formula]bool{}
	var visit func(g *formula)
	visit = func(g *formula) {
		if seen[g] {
			return
		}
		if seen[g] = true; g.lit != 0 || g.or != f.or {
			operands = append(operands, g)
			return
		}
		visit(g.a)
		visit(g.b)
	}
	visit(f)
	return operands
}

// given returns f once some literals hold. done has the parts that are rewritten already.
func (f *formula) given(holds map[cnf.Lit]bool, done map[*formula]*formula) *formula {
	if f.lit != 0 {
		if holds[f.lit] || holds[-f.lit] {
			return constant(holds[f.lit])
		}
		return f
	}
	g := done[f]
	if g == nil {
		if a, b := f.a.given(holds, done), f.b.given(holds, done); a == f.a && b == f.b {
			g = f
		} else {
			g = connect(f.or, a, b)
		}
		done[f] = g
	}
	return g
}

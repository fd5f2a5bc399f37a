package feature

import (
	"cmp"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// An expression is multiplied out while that stays small, since clauses over the
// features themselves count fastest. A part that would not becomes a helper variable.
const (
	maxProduct  = 64      // clauses that multiplying two lists may leave
	maxInlined  = 1 << 14 // literals that one disjunction may add up to
	maxIffSize  = 48      // Expr.size of a side of an equivalence that is written out
	maxSubsumed = 4 * maxProduct
)

// clause is sorted by variable, and has each at most once.
type clause []cnf.Lit

func byVariable(a, b cnf.Lit) int { return cmp.Or(a.Var()-b.Var(), int(a-b)) }

// normal sorts literals in place, and reports false if they are a tautology.
func normal(lits []cnf.Lit) (clause, bool) {
	slices.SortFunc(lits, byVariable)
	lits = slices.Compact(lits)
	for i := 1; i < len(lits); i++ {
		if lits[i] == -lits[i-1] {
			return nil, false
		}
	}
	return lits, true
}

// clauses returns clauses that hold exactly if e has the given value.
func (enc *encoder) clauses(e *Expr, value bool) []clause {
	switch {
	case e.Op == Literal:
		return []clause{{signed(e.Lit, value)}}
	case e.Op == Not:
		return enc.clauses(e.Args[0], !value)
	case e.Op == Sum:
		return enc.sumClauses(enc.inequalityOf(e, value))
	case e.Op == Iff:
		a, b := enc.small(e.Args[0]), enc.small(e.Args[1])
		either := func(x, y part) []clause { return enc.disjunction(flatten(flatten(nil, x, true), y, true)) }
		return append(either(part{a, false}, part{b, value}), either(part{a, true}, part{b, !value})...)
	case e.Op == Or == value:
		return enc.disjunction(flatten(make([]part, 0, len(e.Args)+1), part{e, value}, true))
	}
	all := make([]clause, 0, len(e.Args))
	for _, p := range flatten(make([]part, 0, 8), part{e, value}, false) {
		all = append(all, enc.clauses(p.expr, p.value)...)
	}
	return all
}

func signed(l cnf.Lit, value bool) cnf.Lit {
	if value {
		return l
	}
	return -l
}

func (enc *encoder) small(e *Expr) *Expr {
	if e.size <= maxIffSize {
		return e
	}
	return Lit(enc.define(e))
}

// part says that an expression has a value.
type part struct {
	expr  *Expr
	value bool
}

// flatten appends the operands of p as a disjunction, or else as a conjunction.
func flatten(parts []part, p part, disjunction bool) []part {
	for p.expr.Op == Not {
		p = part{p.expr.Args[0], !p.value}
	}
	if op := p.expr.Op; op != And && op != Or || (op == Or == p.value) != disjunction {
		return append(parts, p)
	}
	for _, arg := range p.expr.Args {
		parts = flatten(parts, part{arg, p.value}, disjunction)
	}
	return parts
}

// disjunction returns the clauses which say that one of some flattened parts holds. The
// plain literals go first, since they make tautologies of many products.
func (enc *encoder) disjunction(parts []part) []clause {
	plain, helpers := make([]cnf.Lit, 0, len(parts)), []cnf.Lit(nil)
	parts = slices.DeleteFunc(parts, func(p part) bool {
		if p.expr.Op == Literal {
			plain = append(plain, signed(p.expr.Lit, p.value))
		}
		return p.expr.Op == Literal
	})
	first, ok := normal(plain)
	if !ok {
		return nil
	}
	plain = first
	// A conjunction of which they leave one literal is as good as that literal.
	parts = slices.DeleteFunc(parts, func(p part) bool {
		l := first.lastOpen(p)
		if l != 0 {
			plain = append(plain, l)
		}
		return l != 0
	})
	if len(plain) > len(first) {
		if first, ok = normal(plain); !ok {
			return nil
		}
	}
	product := []clause{first}
	for _, p := range parts {
		if len(product) == 0 || enc.stopped() {
			return nil
		}
		if next, ok := multiply(product, enc.clauses(p.expr, p.value)); ok {
			product = next
		} else {
			helpers = append(helpers, signed(enc.define(p.expr), p.value))
		}
	}
	if len(helpers) == 0 {
		return product
	}
	rest, ok := normal(helpers)
	if !ok {
		return nil
	}
	if len(product) > 1 && len(rest) > maxProduct {
		rest = clause{enc.or(rest)}
	}
	return unions(product, []clause{rest})
}

// lastOpen returns the only literal of a conjunction of literals whose negation c lacks, or 0.
func (c clause) lastOpen(p part) (open cnf.Lit) {
	if op := p.expr.Op; op != And && op != Or {
		return 0
	}
	for _, arg := range p.expr.Args {
		value := p.value
		if arg.Op == Not {
			arg, value = arg.Args[0], !value
		}
		if arg.Op != Literal {
			return 0
		}
		if l := signed(arg.Lit, value); !c.has(-l) {
			if open != 0 {
				return 0
			}
			open = l
		}
	}
	return open
}

func (c clause) has(l cnf.Lit) bool {
	_, found := slices.BinarySearchFunc(c, l, byVariable)
	return found
}

// multiply returns the clauses of "a or b", unless they are too many.
func multiply(a, b []clause) ([]clause, bool) {
	single, pairs := min(len(a), len(b)) <= 1, len(a)*len(b)
	if !single && pairs > maxSubsumed || literals(a)*len(b)+literals(b)*len(a) > maxInlined {
		return nil, false
	}
	product := unions(a, b)
	if len(product) <= maxSubsumed {
		product = withoutSubsumed(product)
	}
	return product, single || len(product) <= maxProduct
}

func literals(clauses []clause) (n int) {
	for _, c := range clauses {
		n += len(c)
	}
	return n
}

// unions returns the union of each clause of a with each of b, but for tautologies.
func unions(a, b []clause) (all []clause) {
	for _, x := range a {
		for _, y := range b {
			if c, ok := union(x, y); ok {
				all = append(all, c)
			}
		}
	}
	return all
}

func union(a, b clause) (clause, bool) {
	c := make(clause, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x == -y:
			return nil, false
		case x == y:
			b = b[1:]
		case x.Var() < y.Var():
			c, a = append(c, x), a[1:]
		default:
			c, b = append(c, y), b[1:]
		}
	}
	return append(append(c, a...), b...), true
}

func withoutSubsumed(clauses []clause) []clause {
	slices.SortStableFunc(clauses, func(a, b clause) int { return len(a) - len(b) })
	kept := clauses[:0]
	for _, c := range clauses {
		if !slices.ContainsFunc(kept, func(k clause) bool { return k.within(c) }) {
			kept = append(kept, c)
		}
	}
	return kept
}

func (c clause) within(other clause) bool {
	for _, l := range c {
		for len(other) > 0 && other[0].Var() < l.Var() {
			other = other[1:]
		}
		if len(other) == 0 || other[0] != l {
			return false
		}
	}
	return true
}

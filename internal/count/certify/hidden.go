package certify

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/proof/scpog"
	"github.com/geosat-solver/geosat/internal/sat"
)

// The circuit of a projected count leaves the hidden variables out, and a
// certificate must give them values. So each node is followed within a region, whose
// clauses it has to satisfy.

// Owners of a component, besides a product's children, which count from 0.
const (
	nobody  = -1 // it has no shown variable
	free    = -2 // it is a free variable
	several = -3
)

// effort is how hard to look for the hidden literals that a component implies.
type effort int

const (
	propagated effort = iota // those that the refuter's learned clauses set
	searched                 // all of them
)

// divide splits what is left of a region among a product's children. The branch
// takes the hidden variables that are set, and a model of each hidden component.
func (pr *prover) divide(b *branch, r region, freeVars []int32, children []ddnnf.Node) []region {
	if pr.owners == nil {
		pr.owners = make([]int32, pr.problem.Vars+1)
	}
	for _, v := range freeVars {
		pr.owners[v] = free
	}
	for i, child := range children {
		pr.own(child, int32(i))
	}
	regions := make([]region, len(children))
	pr.distribute(b, r.vars, regions, propagated)
	for _, v := range r.vars {
		if l := cnf.Lit(v); !pr.problem.Shown(int(v)) && pr.value(l) != sat.Unset {
			b.Lits = append(b.Lits, l*(cnf.Lit(pr.value(l))-1))
		}
	}
	return regions
}

// own marks a node's variables. Both sides of a sum have the same.
func (pr *prover) own(n ddnnf.Node, owner int32) {
	set, freeVars, children := pr.circuit.Parts(n)
	if pr.circuit.IsSum(n) {
		children = children[:1]
	}
	for _, items := range [2][]int32{set, freeVars} {
		for _, l := range items {
			pr.owners[cnf.Lit(l).Var()] = owner
		}
	}
	for _, child := range children {
		pr.own(child, owner)
	}
}

// distribute hands each component of the variables to its owner.
//
// The search may have split a component by hidden literals that it knew from learned
// clauses. Setting all that the component implies then splits it here too.
func (pr *prover) distribute(b *branch, vars []sat.Var, regions []region, next effort) {
	f := pr.find()
	pr.setPure(vars)
	before := f.walk
	for _, v := range vars {
		if pr.err != nil || f.varWalk[v] > before || pr.value(cnf.Lit(v)) != sat.Unset {
			continue
		}
		c := f.around(v)
		switch owner := pr.ownerOf(c.vars); {
		case owner >= 0:
			regions[owner] = region{append(regions[owner].vars, c.vars...), regions[owner].key.plus(c.key)}
		case len(c.vars) == 1: // It is in no clause.
		case owner == nobody:
			b.Parts = append(b.Parts, pr.choose(c))
		case next <= searched:
			pr.setImplied(b, c, next)
			pr.distribute(b, c.vars, regions, next+1)
		default:
			pr.fail()
		}
	}
}

// setPure sets the hidden literals whose opposites are in no unsatisfied clause, until
// none is left. These are a choice, and are never a reason for another literal. To set
// more of them than the search did only makes components smaller.
func (pr *prover) setPure(vars []sat.Var) {
	f, value := pr.finder, pr.trail.Values()
	open := func(v sat.Var) bool { return value[sat.Pos(v)] == sat.Unset && !pr.problem.Shown(int(v)) }
	suspects := append(pr.suspects[:0], vars...)
	for len(suspects) > 0 {
		v := suspects[len(suspects)-1]
		if suspects = suspects[:len(suspects)-1]; !open(v) {
			continue
		}
		l := sat.Pos(v)
		switch positive, negative := slices.ContainsFunc(f.occurs[l], f.unsatisfied), slices.ContainsFunc(f.occurs[l.Not()], f.unsatisfied); {
		case positive == negative:
			continue
		case negative:
			l = l.Not()
		}
		for _, i := range f.occurs[l] {
			if f.unsatisfied(i) {
				for _, other := range f.clauses[i] {
					suspects = append(suspects, other.Var())
				}
			}
		}
		pr.trail.Decide(l)
	}
	pr.suspects = suspects
}

func (pr *prover) ownerOf(vars []sat.Var) int32 {
	owner := int32(nobody)
	for _, v := range vars {
		switch {
		case !pr.problem.Shown(int(v)):
		case owner == nobody || owner == pr.owners[v]:
			owner = pr.owners[v]
		default:
			return several
		}
	}
	return owner
}

// model returns the hidden literals of the refuter's model of a component.
func (pr *prover) model(c component) (lits []sat.Lit) {
	if _, refuted := pr.search(c); refuted {
		pr.fail()
	}
	for _, v := range c.vars {
		if l := sat.Pos(v); !pr.problem.Shown(int(v)) {
			if pr.refuter.Values()[l] != sat.True {
				l = l.Not()
			}
			lits = append(lits, l)
		}
	}
	return lits
}

// choose returns the node of one model of a hidden component.
func (pr *prover) choose(c component) scpog.Lemma {
	known, ok := pr.lemmas[use{key: c.key}]
	if !ok {
		var b scpog.Branch
		for _, l := range pr.model(c) {
			b.Lits = append(b.Lits, l.DIMACS())
		}
		known.lemma = pr.out.Product(&b)
		pr.lemmas[use{key: c.key}] = known
	}
	return known.lemma
}

// setImplied sets hidden literals that every model of a component has.
func (pr *prover) setImplied(b *branch, c component, e effort) {
	candidates := pr.model(c)
	if e == propagated {
		candidates = slices.DeleteFunc(candidates, func(l sat.Lit) bool { return !pr.refuter.Follows(l) })
	}
	for len(candidates) > 0 && pr.err == nil {
		l := candidates[0]
		if candidates = candidates[1:]; pr.trail.Values()[l] != sat.Unset {
			continue
		}
		pr.refuter.Avoid(candidates) // One model can then clear many.
		if step, refuted := pr.search(c, l.Not()); refuted {
			pr.imply(b, l, step)
		} else {
			candidates = slices.DeleteFunc(candidates, func(l sat.Lit) bool { return pr.refuter.Values()[l] != sat.True })
		}
	}
}

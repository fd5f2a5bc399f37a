package explain

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// rotation finds needed rules without the kernel (Belov and Marques-Silva, FMCAD 2011).
// An assignment that breaks only one rule shows that the rule is needed. Flipping a
// variable of the broken clause often gives an assignment that breaks only another.
type rotation struct {
	*guarded
	occurs  map[sat.Lit][]int // clauses, by their literals and by their guard
	frozen  map[sat.Var]bool  // a choice, or in an XOR row
	model   []bool
	present map[sat.Lit]bool // the guards of the core
}

func (g *guarded) newRotation(choices []sat.Lit) *rotation {
	r := &rotation{guarded: g, occurs: map[sat.Lit][]int{}, frozen: map[sat.Var]bool{}}
	for i, c := range g.clauses {
		for _, l := range append(slices.Clip(c.lits), c.guard) {
			r.occurs[l] = append(r.occurs[l], i)
		}
	}
	for _, l := range choices {
		r.frozen[l.Var()] = true
	}
	for row := range g.xors.All() {
		for _, l := range row {
			r.frozen[sat.Var(l.Var())] = true
		}
	}
	return r
}

// mark begins with the kernel's model, which breaks only the rule of guard.
func (r *rotation) mark(guard sat.Lit, core []sat.Lit, needed map[sat.Lit]bool) {
	r.model, r.present = append(r.model[:0], r.solver.Model()...), setOf(core)
	r.present[0] = true
	r.rotate(guard, needed)
}

func (r *rotation) broken(clause int) bool {
	c := r.clauses[clause]
	return r.present[c.guard] && !slices.ContainsFunc(c.lits, func(l sat.Lit) bool { return r.model[l] })
}

func (r *rotation) rotate(guard sat.Lit, needed map[sat.Lit]bool) {
	own := r.occurs[guard]
	first := slices.IndexFunc(own, r.broken)
	if first < 0 {
		return
	}
	for _, l := range r.clauses[own[first]].lits {
		if r.frozen[l.Var()] {
			continue
		}
		r.model[l], r.model[l.Not()] = true, false
		if other := r.onlyBroken(r.occurs[l.Not()]); other != 0 && !needed[other] && !slices.ContainsFunc(own, r.broken) {
			needed[other] = true
			r.rotate(other, needed)
		}
		r.model[l], r.model[l.Not()] = false, true
	}
}

// onlyBroken returns the guard that all the broken ones among some clauses share, or 0.
func (r *rotation) onlyBroken(clauses []int) (guard sat.Lit) {
	for _, i := range clauses {
		if c := r.clauses[i]; r.broken(i) {
			if c.guard == 0 || guard != 0 && guard != c.guard {
				return 0
			}
			guard = c.guard
		}
	}
	return guard
}

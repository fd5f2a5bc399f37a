package simplify

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// minOptions is the fewest literals of a choice.
const minOptions = 3

// breakSymmetries makes choices whose options are interchangeable, such as the colour of
// a first vertex. A choice is a clause in which exactly one literal holds. If a symmetry
// of the problem takes each of its k literals to the next, they have equal counts, and so
// the count is k times that of the first.
func (f *formula) breakSymmetries() {
	near := make([]int, len(f.vars)) // by variable: the choices made so far that share a clause with it
	for !f.unsat && !f.tired() {
		choice := f.likelyChoice(near)
		if choice == nil || !f.exclusive(choice) || !f.rotates(choice) {
			return
		}
		for _, l := range choice {
			for _, c := range f.with(l.Not()) {
				for _, k := range f.clauses[c] {
					near[k.Var()]++
				}
			}
		}
		f.factors = append(f.factors, big.NewInt(int64(len(choice))))
		f.add([]sat.Lit{choice[0]})
		f.propagateUnits()
		f.gained()
	}
}

// likelyChoice returns a clause whose literals look alike and have binary clauses to exclude
// each other, or nil. Those near the choices made come first, since a clique of choices fixes most.
// Then come those with most such neighbours, and those in most clauses.
func (f *formula) likelyChoice(near []int) []sat.Lit {
	var choices [][]sat.Lit
	rivals, nearRivals := make([]int, len(f.value)), make([]int, len(f.value))
	for _, clause := range f.all {
		if len(clause) == 2 {
			for i, l := range clause {
				rivals[l.Not()]++
				nearRivals[l.Not()] += near[clause[1-i].Var()]
			}
		}
	}
	for _, clause := range f.all {
		if first := clause[0]; len(clause) >= minOptions && rivals[first] >= len(clause)-1 &&
			!slices.ContainsFunc(clause, func(l sat.Lit) bool { return rivals[l] != rivals[first] || f.vars[l.Var()].hidden }) {
			choices = append(choices, clause)
		}
	}
	if f.work.Spend(len(f.clauses)); len(choices) == 0 {
		return nil
	}
	shades := f.refine(f.newShades())
	choices = slices.DeleteFunc(choices, func(choice []sat.Lit) bool {
		return slices.ContainsFunc(choice, func(l sat.Lit) bool { return shades[l] != shades[choice[0]] })
	})
	if len(choices) == 0 {
		return nil
	}
	return slices.MinFunc(choices, func(a, b []sat.Lit) int {
		return cmp.Or(near[b[0].Var()]-near[a[0].Var()], nearRivals[b[0]]-nearRivals[a[0]], rivals[b[0]]-rivals[a[0]])
	})
}

// exclusive reports that binary clauses keep the first literal from holding with another. A
// rotation then does the same for the others.
func (f *formula) exclusive(choice []sat.Lit) bool {
	f.mark(nil)
	for _, c := range f.with(choice[0].Not()) {
		if len(f.clauses[c]) == 2 {
			f.markAlso(f.clauses[c])
		}
	}
	return !slices.ContainsFunc(choice[1:], func(l sat.Lit) bool { return !f.marked(l.Not()) })
}

// rotates reports that it has found a symmetry which takes each literal of the choice to the next.
func (f *formula) rotates(choice []sat.Lit) bool {
	next := append(slices.Clone(choice[1:]), choice[0])
	image := f.guessSymmetry(choice, next)
	return image != nil && slices.EqualFunc(choice, next, func(l, to sat.Lit) bool { return image[l] == to }) && f.isSymmetry(image)
}

// isSymmetry checks a map of the literals, whatever found it: it must permute the variables,
// keep their weights and whether they are hidden, and take each clause to a clause.
func (f *formula) isSymmetry(image []sat.Lit) bool {
	f.mark(nil)
	for v := 1; v < len(f.vars); v++ {
		l := sat.Pos(sat.Var(v))
		to := image[l]
		from, onto := &f.vars[v], &f.vars[to.Var()]
		if to.Var() == 0 || f.marked(to&^1) || image[l.Not()] != to.Not() ||
			from.hidden != onto.hidden || from.gone != onto.gone || from.weighted() != onto.weighted() {
			return false
		}
		if from.weighted() && (from.weight[1].Cmp(onto.weight.Of(to.DIMACS())) != 0 || from.weight[0].Cmp(onto.weight.Of(-to.DIMACS())) != 0) {
			return false
		}
		f.markAlso([]sat.Lit{to &^ 1})
	}
	var clauses [][]sat.Lit
	for _, clause := range f.all {
		clauses = append(clauses, clause)
	}
	slices.SortFunc(clauses, slices.Compare)
	var mapped []sat.Lit
	for _, clause := range clauses {
		mapped = mapped[:0]
		for _, l := range clause {
			mapped = append(mapped, image[l])
		}
		slices.Sort(mapped)
		f.work.Spend(20 + len(clause))
		if _, found := slices.BinarySearchFunc(clauses, mapped, slices.Compare); !found {
			return false
		}
	}
	return true
}

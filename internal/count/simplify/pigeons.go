package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Bounds on the search for pigeons and holes.
const (
	minHole       = 3  // literals
	maxPigeons    = 64 // in one argument
	maxPigeonVars = 4096
)

// pigeonhole is a formula seen as choices and exclusions. A pigeon is a long
// clause, so at least one of its literals holds. A hole is a set of literals of
// which binary clauses allow at most one.
type pigeonhole struct {
	f              *formula
	pigeons, holes family
	excluded       map[[2]sat.Lit]bool
	tight          map[*sat.Lit]bool // sets already known to have exactly one true literal
}

// family is sets of literals, with the ones that have each literal.
type family struct {
	sets [][]sat.Lit
	with [][]int
}

func (m *family) add(set []sat.Lit) {
	for _, l := range set {
		m.with[l] = append(m.with[l], len(m.sets))
	}
	m.sets = append(m.sets, set)
}

// countPigeons finds k disjoint pigeons whose literals lie in k holes. Each pigeon
// then has exactly one true literal, and so has each hole. Puzzles are often
// written with only half of that, and resolution needs exponentially many steps
// for the other half. What is found goes to the implied clauses.
func (f *formula) countPigeons() {
	if len(f.vars) > maxPigeonVars {
		return
	}
	p := &pigeonhole{f: f, excluded: map[[2]sat.Lit]bool{}, tight: map[*sat.Lit]bool{}}
	p.pigeons.with, p.holes.with = make([][]int, len(f.value)), make([][]int, len(f.value))
	pairs := 0
	for _, clause := range f.all {
		if len(clause) == 2 {
			pairs++
		} else if len(clause) >= minHole {
			p.pigeons.add(clause)
		}
	}
	if len(p.pigeons.sets) == 0 || pairs < 3*len(p.pigeons.sets) {
		return
	}
	p.findHoles()
	for _, pigeon := range p.pigeons.sets {
		if holes := p.holes.across(pigeon); !f.tired() && !p.tight[&pigeon[0]] {
			p.conclude(p.pigeonsIn(holes), holes)
		}
	}
	for _, hole := range p.holes.sets {
		if pigeons := p.pigeons.across(hole); !f.tired() && !p.tight[&hole[0]] {
			p.conclude(pigeons, p.holesFor(pigeons))
		}
	}
}

func ordered(a, b sat.Lit) [2]sat.Lit { return [2]sat.Lit{min(a, b), max(a, b)} }

// findHoles covers the exclusions with greedy cliques.
func (p *pigeonhole) findHoles() {
	f := p.f
	rivals := make([][]sat.Lit, len(f.value))
	note := func(clause []sat.Lit) {
		if len(clause) != 2 {
			return
		}
		if a, b := clause[0].Not(), clause[1].Not(); !p.excluded[ordered(a, b)] {
			p.excluded[ordered(a, b)], rivals[a], rivals[b] = true, append(rivals[a], b), append(rivals[b], a)
			f.work.Spend(5)
		}
	}
	for _, clause := range f.all {
		note(clause)
	}
	for _, clause := range f.implied {
		if clause, ok := f.rewrite(slices.Clone(clause)); ok && !slices.ContainsFunc(clause, f.loosened) {
			note(clause)
		}
	}
	for a, others := range rivals {
		slices.Sort(others)
		for _, b := range others {
			if f.tired() || b < sat.Lit(a) || slices.ContainsFunc(p.holes.with[a], func(h int) bool { return slices.Contains(p.holes.with[b], h) }) {
				continue
			}
			hole := []sat.Lit{sat.Lit(a), b}
			for _, c := range others {
				if !slices.ContainsFunc(hole[1:], func(l sat.Lit) bool { return !p.excluded[ordered(l, c)] }) {
					hole = append(hole, c)
				}
			}
			if f.work.Spend(5 * len(others)); len(hole) >= minHole {
				p.holes.add(hole)
			}
		}
	}
}

// across returns a set for each of the literals, or nil if one is in none.
func (m *family) across(lits []sat.Lit) (sets [][]sat.Lit) {
	for _, l := range lits {
		if len(m.with[l]) == 0 || len(lits) > maxPigeons {
			return nil
		}
		sets = append(sets, m.sets[m.with[l][0]])
	}
	return sets
}

// pigeonsIn returns disjoint pigeons whose literals are all in the holes.
func (p *pigeonhole) pigeonsIn(holes [][]sat.Lit) (pigeons [][]sat.Lit) {
	f, lits := p.f, slices.Concat(holes...)
	f.mark(lits)
	for _, l := range lits {
		f.work.Spend(4 * len(p.pigeons.with[l]))
		for _, i := range p.pigeons.with[l] {
			if pigeon := p.pigeons.sets[i]; !slices.ContainsFunc(pigeon, func(k sat.Lit) bool { return !f.marked(k) }) {
				pigeons = append(pigeons, pigeon)
				f.unmark(pigeon)
			}
		}
	}
	return pigeons
}

// holesFor covers the pigeons' literals with holes, greedily, or returns nil.
func (p *pigeonhole) holesFor(pigeons [][]sat.Lit) (holes [][]sat.Lit) {
	f, lits := p.f, slices.Concat(pigeons...)
	f.mark(lits)
	for _, l := range lits {
		var best []sat.Lit
		for _, i := range p.holes.with[l] {
			if !f.marked(l) {
				break
			}
			f.work.Spend(2 * len(p.holes.sets[i]))
			if hole := slices.DeleteFunc(slices.Clone(p.holes.sets[i]), func(k sat.Lit) bool { return !f.marked(k) }); len(hole) > len(best) {
				best = hole
			}
		}
		if best != nil {
			holes = append(holes, best)
			f.unmark(best)
		}
		if len(holes) > len(pigeons) {
			return nil
		}
	}
	return holes
}

// conclude checks the premises, whatever found the sets, and draws the conclusions.
func (p *pigeonhole) conclude(pigeons, holes [][]sat.Lit) {
	f := p.f
	if len(pigeons) == 0 || len(pigeons) != len(holes) {
		return
	}
	f.mark(slices.Concat(holes...))
	for _, l := range slices.Concat(pigeons...) {
		if !f.marked(l) { // It is in no hole, or in two pigeons.
			return
		}
		f.unmark([]sat.Lit{l})
	}
	f.gained()
	for _, l := range slices.Concat(holes...) {
		if f.marked(l) { // No pigeon has it, and its hole is taken.
			f.add([]sat.Lit{l.Not()})
		}
	}
	for _, pigeon := range pigeons {
		p.tight[&pigeon[0]] = true
		for i, a := range pigeon {
			for _, b := range pigeon[:i] {
				if !p.excluded[ordered(a, b)] {
					p.excluded[ordered(a, b)], f.implied = true, append(f.implied, []sat.Lit{b.Not(), a.Not()})
				}
			}
		}
		f.work.Spend(5 * len(pigeon) * len(pigeon))
	}
	for _, hole := range holes {
		clause := slices.Sorted(slices.Values(hole))
		same := func(other []sat.Lit) bool { return slices.Equal(other, clause) }
		f.work.Spend(len(f.implied) / 4)
		if !slices.ContainsFunc(p.pigeons.with[clause[0]], func(i int) bool { return same(p.pigeons.sets[i]) }) && !slices.ContainsFunc(f.implied, same) {
			f.implied = append(f.implied, clause)
		}
	}
}

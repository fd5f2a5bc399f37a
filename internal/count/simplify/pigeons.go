package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Bounds on the search for pigeons and holes.
const (
	minHole       = 3   // literals
	maxPigeons    = 64  // in one argument
	maxRivals     = 100 // of one literal
	maxPigeonVars = 4096
)

// pigeonhole is a formula seen as choices and exclusions. A pigeon is a long
// clause, so at least one of its literals holds. A hole is a set of literals of
// which binary clauses allow at most one.
type pigeonhole struct {
	f              *formula
	pigeons, holes family
	rivals         [][]sat.Lit       // by literal, sorted: those that cannot hold with it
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
	p := &pigeonhole{f: f, tight: map[*sat.Lit]bool{}}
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
	p.findRivals()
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

func (p *pigeonhole) excludes(a, b sat.Lit) bool {
	_, found := slices.BinarySearch(p.rivals[a], b)
	return found
}

// findRivals reads the binary clauses, the implied ones included.
func (p *pigeonhole) findRivals() {
	f := p.f
	p.rivals = make([][]sat.Lit, len(f.value))
	note := func(clause []sat.Lit) {
		if len(clause) == 2 {
			a, b := clause[0].Not(), clause[1].Not()
			p.rivals[a], p.rivals[b] = append(p.rivals[a], b), append(p.rivals[b], a)
			f.work.Spend(3)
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
	for l, others := range p.rivals {
		slices.Sort(others)
		p.rivals[l] = slices.Compact(others)
	}
}

// findHoles covers the exclusions among the pigeons' literals with greedy cliques.
func (p *pigeonhole) findHoles() {
	f := p.f
	for a, others := range p.rivals {
		if len(p.pigeons.with[a]) == 0 || len(others) > maxRivals || f.tired() {
			continue
		}
		f.mark(nil) // The rivals that already share a hole with a.
		for covered := 0; ; {
			for _, h := range p.holes.with[a][covered:] {
				f.markAlso(p.holes.sets[h])
			}
			covered = len(p.holes.with[a])
			at := slices.IndexFunc(others, func(b sat.Lit) bool { return !f.marked(b) })
			if at < 0 {
				break
			}
			hole := []sat.Lit{sat.Lit(a), others[at]}
			for _, c := range p.rivals[others[at]] {
				if !slices.ContainsFunc(hole, func(l sat.Lit) bool { return !p.excludes(l, c) }) {
					hole = append(hole, c)
				}
			}
			f.work.Spend(5 * len(p.rivals[others[at]]))
			if others = others[at+1:]; len(hole) >= minHole {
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
				if at, known := slices.BinarySearch(p.rivals[a], b); !known {
					p.rivals[a], f.implied = slices.Insert(p.rivals[a], at, b), append(f.implied, []sat.Lit{b.Not(), a.Not()})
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

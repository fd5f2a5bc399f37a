package suite

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxMisses is how many open tuples may fail to fit a row before that is finished.
const maxMisses = 50

// greedy makes one row after another on the kernel's trail. It seeds a row with an open
// tuple, and then takes the choice that completes the most open tuples, while one does.
type greedy struct {
	*table
	second *sat.Solver
	open   *openTuples
	order  []choice // those that imply the most come first, since they fit the fewest rows

	taken  []choice
	unset  bitset  // choices
	gains  []int32 // by unset choice: the open tuples that it would complete
	looked int     // how much of the trail is in the three above
}

// fill makes a complete suite.
func (t *table) fill(second *sat.Solver) error {
	if t.strength == 0 {
		t.rows = append(t.rows, t.newRow(t.solver.Model()))
		t.index()
		return nil
	}
	open, err := newOpenTuples(t.strength, len(t.lits))
	if err != nil {
		return err
	}
	g := &greedy{table: t, second: second, open: open, unset: make(bitset, open.words), gains: make([]int32, len(t.lits))}
	g.openAll()
	for g.makeRow() {
		g.keepRow()
	}
	t.index()
	return context.Cause(t.solver.Work.Context())
}

// openAll opens each tuple that propagation does not refute.
func (g *greedy) openAll() {
	s, all := g.solver, make(bitset, g.open.words)
	s.Reset()
	fixed := len(s.Trail())
	for c, l := range g.lits {
		all.add(c)
		s.Probe(l)
		g.order, g.implied = append(g.order, choice(c)), append(g.implied, len(s.Trail())-fixed)
		s.Backtrack(0)
	}
	g.random.Shuffle(len(g.order), func(i, j int) { g.order[i], g.order[j] = g.order[j], g.order[i] })
	slices.SortStableFunc(g.order, func(a, b choice) int { return cmp.Compare(g.implied[b], g.implied[a]) })
	for stem := range stems(g.strength, g.order) {
		completions := g.open.of(stem)
		copy(completions, all)
		for _, c := range stem[:g.strength-1] {
			completions.remove(int(c))
			completions.remove(int(c ^ 1))
		}
	}
	for stem := range stems(g.strength, g.order) {
		refuted := slices.ContainsFunc(stem[:g.strength-1], func(c choice) bool { return !s.Probe(g.lits[c]) })
		for c := range g.open.of(stem).within(all) {
			if refuted || s.Values()[g.lits[c]] == sat.False {
				g.open.remove(tupleOf(stem[0], stem[1], choice(c)))
			}
		}
		if s.Backtrack(0); s.Work.Over() {
			return
		}
	}
}

// makeRow leaves in the kernel a model that covers an open tuple, if one is left.
func (g *greedy) makeRow() (made bool) {
	s := g.solver
	s.Reset()
	g.taken, g.looked = g.taken[:0], len(s.Trail())
	clear(g.gains)
	for c := range g.lits {
		g.unset.add(c)
	}
	misses, values := 0, s.Values()
	fits := func(c choice) bool { return c == none || values[g.lits[c]] != sat.False }
	for stem := range stemsIf(g.strength, g.order, fits) {
		if !fits(stem[0]) || !fits(stem[1]) {
			continue
		}
		for c := range g.open.of(stem).within(g.unset) {
			switch u := tupleOf(stem[0], stem[1], choice(c)); {
			case misses == maxMisses || s.Work.Over():
				return made && !s.Work.Over()
			case !g.unset.has(c) || !fits(stem[0]) || !fits(stem[1]):
			case space.Take(s, g.literalsOf(u)...):
				made = true
				g.grow()
			case !made || !space.Possible(g.second, g.literalsOf(u)...):
				g.open.remove(u)
			default:
				misses++
			}
		}
	}
	return made
}

// grow takes the best choice, or its opposite if that is impossible, while any gains.
func (g *greedy) grow() {
	for s := g.solver; !s.Work.Over(); {
		for ; g.looked < len(s.Trail()); g.looked++ {
			if c := g.choices[s.Trail()[g.looked]]; c != none {
				g.note(c)
			}
		}
		best, most := none, int32(0)
		for c := range g.unset.within(g.unset) {
			if g.gains[c] > most {
				best, most = choice(c), g.gains[c]
			}
		}
		if best == none {
			return
		}
		if l := g.lits[best]; !space.Take(s, l) {
			s.Assume(l.Not()) // The model has it.
		}
	}
}

// note counts the open tuples that a choice of the row brings within one choice.
func (g *greedy) note(c choice) {
	g.unset.remove(int(c))
	g.unset.remove(int(c ^ 1))
	for stem := range stemsWith(g.strength, c, g.taken) {
		for last := range g.open.of(stem).within(g.unset) {
			g.gains[last]++
		}
	}
	g.taken = append(g.taken, c)
}

// keepRow adds the kernel's model to the suite, and closes the tuples that it covers.
func (g *greedy) keepRow() {
	r, has := g.newRow(g.solver.Model()), make(bitset, g.open.words)
	for _, c := range r.cells {
		has.add(int(c))
	}
	for stem := range stems(g.strength, r.cells) {
		completions := g.open.of(stem)
		for i, word := range has {
			completions[i] &^= word
		}
	}
	g.rows = append(g.rows, r)
	g.solver.Reset()
}

package factors

import (
	"math"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
)

// Annealing looks for heavy assignments by local changes. It proves nothing, but where the bounds
// are loose it finds much better ones than the search, which then has more to beat.
var Annealing = technique.New("annealing")

// link is a table of a variable, with the step from one of its states to the next.
type link struct{ table, step int }

// anneal draws each variable's state anew given the others', ever more greedily, until the budget
// ends (Kirkpatrick, Gelatt and Vecchi, 1983). It returns the last assignment, by place, and its weight.
func (s *search) anneal(work *budget.Budget, random *rand.Rand) (byPlace []int, weight float64) {
	var tables []*table[float64]
	var floors []float64 // by table: its least cell besides 0
	links, contrast := make([][]link, len(s.vars)), 0.0
	for _, own := range s.all {
		for _, t := range own.given {
			for i, v := range t.scope {
				links[v] = append(links[v], link{len(tables), s.size(t.scope[i+1:])})
			}
			least, most := extremes(t)
			tables, floors, contrast = append(tables, t), append(floors, least), contrast+(most-least)*float64(len(t.scope))
			work.Spend(1 + len(t.cells)/cellsPerTick)
		}
	}
	contrast = contrast/float64(len(s.vars)+1) + 1e-3 // between the states of a typical variable, at the most
	byPlace = make([]int, len(s.vars))
	at, all := make([]int, len(tables)), float64(work.Left()+1)
	var gains []float64
	for last := false; !last && len(links) > 0; {
		last = work.Over()
		heat := contrast / 4 * math.Pow(3e-3, 1-float64(work.Left())/all)
		for v, own := range links {
			gains = append(gains[:0], make([]float64, s.sizes[v])...)
			for _, l := range own { // A zero is dear, but can still be left behind.
				cells, floor := tables[l.table].cells[at[l.table]-byPlace[v]*l.step:], floors[l.table]-contrast
				for state := range gains {
					gains[state] += max(cells[state*l.step], floor)
				}
			}
			next, most := 0, s.zero()
			for state, gain := range gains { // The greatest after Gumbel's noise is a draw in proportion.
				if !last {
					gain -= heat * math.Log(random.ExpFloat64())
				}
				if gain > most {
					next, most = state, gain
				}
			}
			for _, l := range own {
				at[l.table] += (next - byPlace[v]) * l.step
			}
			byPlace[v] = next
			work.Spend(len(gains) * (8 + len(own)) / cellsPerTick)
		}
	}
	for i, t := range tables {
		weight += t.cells[at[i]]
	}
	return byPlace, weight
}

// extremes returns the least and the greatest logarithm of the cells that are not 0, or 0 and 0.
func extremes(t *table[float64]) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for _, x := range t.cells {
		if !math.IsInf(x, -1) {
			least, most = min(least, x), max(most, x)
		}
	}
	if least > most {
		return 0, 0
	}
	return least, most
}

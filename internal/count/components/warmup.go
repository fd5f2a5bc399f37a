package components

import (
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Without a narrow decomposition, conflicts are what shows the variables worth branching on. A
// search that began where there are none would never learn of those, and can then take a
// hundred times as long. So before it starts over, it goes looking for some.
const (
	fewConflicts = 100
	// Either of these shows that the search has had its chance to meet them.
	coldDecisions, coldStage = 5000, 2
	// The bounds of a warm-up that finds none.
	warmUpDescents, warmUpTicks = 10 * fewConflicts, 2 << 20
)

// cold reports that the search has nothing but the numbers of clauses to go by.
func (w *worker) cold() bool {
	return !w.warmed && !w.Off.Has(WarmUp) && !w.guided &&
		w.solver.Stats.Conflicts <= fewConflicts && (w.decisions >= coldDecisions || w.Stage >= coldStage)
}

// warmUp sets variables at random up to a conflict, again and again. No level may be open.
func (w *worker) warmUp() {
	s := w.solver
	random := rand.New(rand.NewPCG(w.Seed, uint64(w.decisions)))
	order := random.Perm(w.Problem.Vars)
	goal, until := s.Stats.Conflicts+fewConflicts, s.Work.Spent()+warmUpTicks
	w.warmed = true
	for range warmUpDescents {
		if s.Stats.Conflicts >= goal || s.Work.Spent() >= until || s.Work.Over() || s.Refuted() {
			return
		}
		for i := range order {
			k := i + random.IntN(len(order)-i)
			order[i], order[k] = order[k], order[i]
			s.Work.Spend(2)
			if l := sat.Pos(sat.Var(order[i]+1)) | sat.Lit(random.IntN(2)); s.Values()[l] == sat.Unset && !s.Assume(l) {
				break
			}
		}
		s.Reset()
	}
}

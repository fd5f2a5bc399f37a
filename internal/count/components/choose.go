package components

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/count/components/wordsized"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/sat"
)

// A variable's score is the number of its unsatisfied clauses, plus these times
// its recent conflicts and its nearness to the root (Korhonen and Järvisalo, CP 2021).
const (
	activityWeight = 25
	depthWeight    = 100
)

// guidingWeight is the weight from which a decomposition orders the search better
// than finishing choices does.
const guidingWeight = 15

func (c *Counter) finishesChoices() bool { return !c.guided && !c.Off.Has(Choices) }

// Follow makes the search branch by depth in a decomposition. The narrower that
// is beside the formula, the more it outweighs frequency and activity.
func (c *Counter) Follow(d *treedecomp.Decomposition) {
	vars := float64(len(d.Depth))
	deepest := float64(max(slices.Max(d.Depth), 1))
	weight := min(depthWeight*math.Exp(min(vars/float64(d.Width+1), 30))/vars, 1e7)
	c.guided = weight > guidingWeight
	for v, depth := range d.Depth {
		c.priority[v] = float32(weight * (1 - float64(depth)/deepest))
	}
}

// activity returns the kernel's scores, and their factor. Where tables finish the search,
// conflicts are too rare to keep the scores fresh, and it is the width that must fall.
func (w *worker) activity() (scores []float32, factor float32) {
	scores, unit := w.solver.Activity()
	if w.narrow.Tabling {
		return scores, 0
	}
	return scores, activityWeight / unit
}

// choose returns the shown variable to branch on.
func (w *worker) choose(p *part) sat.Var {
	activity, scale := w.activity()
	for _, l := range w.tightest(p) {
		w.finder.cells[l.Var()].frequency += wordsized.ChoiceBonus
	}
	best, bestScore := sat.Var(0), float32(-1)
	for _, v := range p.vars {
		score := w.priority[v] + float32(w.finder.cells[v].frequency) + scale*activity[v]
		if (score > bestScore || score == bestScore && v < best) && !w.formula.hidden[v] {
			best, bestScore = v, score
		}
	}
	return best
}

// tightest returns the literals of the long clause with the fewest unset ones,
// in a part that is mostly binary clauses; see wordsized.ChoiceBonus.
func (w *worker) tightest(p *part) []sat.Lit {
	if !w.finishesChoices() || !method.ChoiceLike(len(p.pairs), len(p.triples)+len(p.longs)) {
		return nil
	}
	var best []sat.Lit
	fewest, bestID := math.MaxInt, uint32(0)
	for _, c := range p.longs {
		lits, unset := w.formula.literals[c.start:c.end], 0
		for _, l := range lits {
			unset += int(w.finder.value[l])
		}
		if unset < fewest || unset == fewest && c.id < bestID {
			best, fewest, bestID = lits, unset, c.id
		}
	}
	return best
}

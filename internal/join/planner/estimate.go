package planner

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
)

// Costs are in about nanoseconds of one thread, but nothing is ever timed.
const (
	bindCost   = 8   // to take a value
	listCost   = 24  // to find a list
	keptCost   = 6   // or to see that it is still the same
	bitCost    = 1.2 // to test a value against a bitmap
	seekCost   = 12  // to search a list for it
	arrayCost  = 6   // to look a result up by one value
	hashCost   = 70  // or by several
	weighCost  = 40  // to weigh a value in a fold
	mergeCost  = 80  // to carry one row of a fold's table up a level
	rowCost    = 250 // for a sample to find a row's lists
	probeCost  = 50  // and to try one of their values
	layoutCost = 800 // to lay out one variable of an order that is estimated

	// firstBlock is how many values the sweep filters before it can stop at a witness.
	firstBlock = 32
)

// visits is how often a variable is searched: some multiple of the ways that a sample stands for.
type visits struct {
	*sample
	times float64
}

func (at visits) count() float64 { return at.size * at.times }

// estimate follows the sweep through the forest of one order, with samples in place of values.
type estimate struct {
	*sampler
	*hypergraph.Forest
	fold  *Fold
	order []int
	// whole has the variables of which all values are taken. Of the others, one that can be extended is enough.
	whole       hypergraph.Set
	cost, limit float64
}

// costOf estimates a run in an order whose tries are there. It may give up at a limit.
func (s *sampler) costOf(f *hypergraph.Forest, order []int, fold *Fold, limit float64) float64 {
	e := &estimate{sampler: s, Forest: f, fold: fold, order: order, whole: f.Leading, limit: limit}
	for v := 0; fold != nil && v < len(order); v++ {
		if (fold.Counted | fold.Weighed).Has(v) {
			e.whole |= hypergraph.SetOf(f.Ancestors[v]...) | 1<<v
		}
	}
	for _, v := range f.Roots {
		e.subtree(v, visits{s.whole[0], 1})
	}
	return e.cost
}

// subtree adds the cost of a variable and all below it. It returns the rows of a fold's table there.
func (e *estimate) subtree(v int, at visits) (rows float64) {
	if e.cost > e.limit || at.count() == 0 {
		return 1
	}
	above := hypergraph.SetOf(e.Ancestors[v]...)
	if e.CountRecurs(v) || e.Recurs(v) && !e.whole.Has(v) {
		if !e.trivial(v) {
			at = e.remembered(at, above, e.Context[v], hypergraph.NewKey(e.Ancestors[v], e.Context[v]))
		}
	}
	if e.fold == nil && e.Projects(v) {
		e.chain(v, at)
		return 1
	}
	below, kept := e.search(v, at)
	rows = kept
	for _, child := range e.Children[v] {
		if its := e.subtree(child, below); e.Leading.Has(child) {
			rows *= its
		}
	}
	if e.fold != nil && e.Leading.Has(v) && (above|1<<v)&^e.Head != 0 {
		e.cost += at.count() * rows * mergeCost
		groups := 1.0
		for _, u := range e.Preorder([]int{v}) {
			if e.Head.Has(u) {
				groups *= e.values(u)
			}
		}
		rows = min(rows, groups)
	}
	return rows
}

// values returns at least how many values a variable has.
func (e *estimate) values(v int) float64 {
	if all := e.of(1<<v, e.order); all != nil {
		return all.size
	}
	return float64(e.join.Domain)
}

// trivial reports a variable whose count is the length of a list.
func (e *estimate) trivial(v int) bool {
	lists := 0
	for _, atom := range e.join.Atoms {
		if slices.Contains(atom.Vars, v) {
			lists++
		}
	}
	return len(e.Children[v]) == 0 && lists == 1 && (e.fold == nil || !(e.fold.Weighed | e.Head).Has(v))
}

// remembered adds the cost of looking each visit up by some of the bound variables,
// and returns the visits that miss.
func (e *estimate) remembered(at visits, bound, by hypergraph.Set, key hypergraph.Key) visits {
	// An index that only sharpens an estimate must cost little beside the work that it tells of.
	e.allowance = at.count() * bindCost
	defer func() { e.allowance = 0 }()
	misses := at
	if at.vars == bound {
		misses = visits{e.onto(at.sample, by, e.order), 1}
	}
	if all := e.of(by, e.order); all != nil && all.size > 0 && all.size < 1.5*misses.count() {
		misses = visits{all, 1}
	}
	misses.times *= min(at.count()/misses.count(), 1)
	if len(key.Vars) < 2 {
		e.cost += at.count() * arrayCost
	} else {
		e.cost += (at.count() + misses.count()) * hashCost
	}
	return misses
}

// search adds the cost of finding and taking a variable's values. It returns the
// visits to each child, and the values that one search finds.
func (e *estimate) search(v int, at visits) (below visits, kept float64) {
	st := e.step(at.sample, v, e.order)
	if st == nil {
		e.cost = math.Inf(1)
		return visits{at.sample, 0}, 0
	}
	below = visits{st.next, 0}
	if st.next.size > 0 {
		below.times = at.count() * st.kept / st.next.size
	}
	work := e.searchCost(v, at.sample, st)
	if !e.whole.Has(v) {
		tried := 1 / (1 + st.kept*e.extendable(v, st.next))
		below.times, work = below.times*tried, max(work*tried, min(work, float64(len(st.lists))*(listCost+firstBlock*bitCost)))
	}
	if e.cost += at.count() * work; len(e.Children[v]) > 0 {
		e.cost += below.count() * bindCost
	}
	if e.fold != nil && (e.fold.Weighed | e.Head).Has(v) {
		e.cost += below.count() * weighCost
	}
	return below, st.kept
}

// searchCost returns the mean cost of finding and intersecting a variable's lists. Those that do
// not depend on its parent stay the same for long, and so are in bitmaps.
func (e *estimate) searchCost(v int, at *sample, st *step) float64 {
	parent := -1
	if above := e.Ancestors[v]; len(above) > 0 {
		parent = above[len(above)-1]
	}
	if work, known := st.work[parent]; known {
		return work
	}
	var total float64
	for _, l := range st.lists {
		if slices.Contains(l.above, parent) {
			total += listCost
		} else {
			total += keptCost
		}
	}
	for row, lengths := range st.lengths {
		least := math.Inf(1)
		for driver, walked := range lengths {
			work := 0.0
			for i, l := range st.lists {
				if i == driver {
					continue
				} else if parent < 0 || slices.Contains(l.above, parent) {
					work += min(walked*seekCost, (walked+lengths[i])*2*bitCost)
				} else {
					work += walked * bitCost
				}
			}
			if !st.lists[driver].negated {
				least = min(least, work)
			}
		}
		total += least * at.weights[row] / at.size
	}
	st.work[parent] = total
	return total
}

// extendable returns the share of a variable's values for which its children have values too.
func (e *estimate) extendable(v int, values *sample) float64 {
	share := 1.0
	for _, child := range e.Children[v] {
		if st := e.step(values, child, e.order); st != nil {
			share *= min(st.kept*e.extendable(child, st.next), 1)
		}
	}
	return share
}

// chain adds the cost of listing the head's values below a variable that the head drops.
func (e *estimate) chain(top int, at visits) {
	before, bound := e.cost, hypergraph.SetOf(e.Ancestors[top]...)
	for _, link := range e.Chain([]int{top}) {
		v := link.Var
		if at, _ = e.search(v, at); e.cost > e.limit || at.count() == 0 {
			break
		}
		bound, e.cost = bound|1<<v, e.cost+at.count()*bindCost
		for _, child := range e.Children[v] {
			if !e.Leading.Has(child) {
				e.subtree(child, at)
			}
		}
		if link.Seen != nil {
			at = e.remembered(at, bound, link.Live&at.vars, *link.Seen)
		}
	}
	if len(e.Ancestors[top]) == 0 {
		e.cost += (e.cost - before) / 2 // Threads cannot share such a root.
	}
}

package suite

import (
	"math"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

const (
	repairs   = 4       // rows that are repaired on trial in a step
	tenure    = 3       // steps for which a changed row is left alone
	tabooCost = 1 << 48 // of changing it sooner
)

// shrinker takes the least useful row out of a complete suite, and closes the gaps. A step
// picks a gap, and puts it into the row where that costs least; the kernel repairs the
// rest of the row. A gap gains weight while it stays open, so that in the end it
// displaces tuples that are easier to cover elsewhere.
type shrinker struct {
	ledger
	steps     int64
	changedAt []int64 // by row: the step
	costs     []int64 // by row
	trial     int     // the row under repair
	best      []sat.Lit
}

func newShrinker(t *table) *shrinker {
	s := &shrinker{ledger: ledger{table: t}}
	t.solver.Reset()
	t.solver.Mend = s.cheapest
	return s
}

// step reports that it has made the suite complete, with fewer rows than before.
func (s *shrinker) step() bool {
	if s.steps++; len(s.gaps) == 0 {
		s.dropRow()
	} else {
		s.closeGap()
	}
	return len(s.gaps) == 0 && !s.solver.Work.Over()
}

func (s *shrinker) dropRow() {
	size := 0
	for _, word := range s.live {
		size += bits.OnesCount64(word)
	}
	if s.stakes == nil || wordsFor(size) < len(s.live) && size <= len(s.rows)*3/4 {
		s.recount()
		s.changedAt, s.costs = make([]int64, size), make([]int64, size)
	}
	least := -1
	for r := range s.live.within(s.live) {
		if least < 0 || s.totals[r] <= s.totals[least] {
			least = r
		}
	}
	s.drop(least)
}

func (s *shrinker) closeGap() {
	kernel := s.solver
	defer kernel.Reset()
	target := &s.gaps[s.random.IntN(len(s.gaps))]
	agreed := len(kernel.Trail())
	kernel.AssumeAll(s.literalsOf(target.tuple)) // A row has had the tuple.
	s.estimate(kernel.Trail()[agreed:])
	chosen, least := -1, int64(math.MaxInt64)
	for range repairs {
		r := s.cheapestRow()
		if r < 0 {
			break
		}
		s.trial, s.costs[r] = r, math.MaxInt64
		kernel.SetModel(s.rows[r].model)
		kernel.Work.Spend(len(s.choices) / 16)
		if kernel.Extend(agreed, nil) != sat.Sat {
			return
		}
		if cost := s.netCost(r); cost < least {
			chosen, least, s.best = r, cost, append(s.best[:0], kernel.Flipped()...)
		}
	}
	s.change(chosen, s.best)
	s.changedAt[chosen] = s.steps
	if least >= 0 {
		for i := range s.gaps {
			s.gaps[i].weight++
		}
	}
}

// estimate sets each row's cost to the stakes of the cells that must change for some literals.
func (s *shrinker) estimate(lits []sat.Lit) {
	for r := range s.costs {
		s.costs[r] = s.taboo(r)
	}
	steps := len(s.costs)
	for _, l := range lits {
		c := s.choices[l]
		if c == none {
			continue
		}
		stakes := s.stakesOf(int(c / 2))
		for i, word := range s.rowsWith(c ^ 1) {
			for steps++; word != 0; word &= word - 1 {
				r := 64*i + bits.TrailingZeros64(word)
				s.costs[r] += int64(stakes[r])
				steps++
			}
		}
	}
	s.solver.Work.Spend(steps)
}

func (s *shrinker) taboo(r int) int64 {
	if at := s.changedAt[r]; at > 0 && s.steps-at <= tenure {
		return tabooCost
	}
	return 0
}

// cheapestRow returns a row of least cost that has not been tried, or -1.
func (s *shrinker) cheapestRow() int {
	best, least := -1, int64(math.MaxInt64)
	for r, cost := range s.costs {
		if (cost < least || cost == least && best >= 0 && s.changedAt[r] < s.changedAt[best]) && s.live.has(r) {
			best, least = r, cost
		}
	}
	s.solver.Work.Spend(len(s.costs))
	return best
}

// netCost returns the weight that row r would lose by becoming the kernel's model, less
// that of the gaps which it would close.
func (s *shrinker) netCost(r int) (cost int64) {
	cost = s.taboo(r)
	for _, l := range s.solver.Flipped() {
		cost += s.stakeOf(l, r)
	}
	model := s.solver.Model()
	for _, g := range s.gaps {
		if !slices.ContainsFunc(g.tuple[:s.strength], func(c choice) bool { return !model[s.lits[c]] }) {
			cost -= int64(g.weight)
		}
	}
	s.solver.Work.Spend(2 * len(s.gaps))
	return cost
}

func (s *shrinker) stakeOf(l sat.Lit, r int) int64 {
	if c := s.choices[l]; c != none {
		return int64(s.stakesOf(int(c / 2))[r])
	}
	return 0
}

// cheapest picks the literal by which a repair satisfies a clause.
func (s *shrinker) cheapest(clause []sat.Lit) (best sat.Lit) {
	least, ties := int64(math.MaxInt64), 0
	for _, l := range clause {
		if s.solver.Values()[l] != sat.Unset {
			continue
		}
		switch stake := s.stakeOf(l, s.trial); {
		case stake < least:
			best, least, ties = l, stake, 1
		case stake == least:
			if ties++; s.random.IntN(ties) == 0 {
				best = l
			}
		}
	}
	return best
}

package suite

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// clique holds possible tuples of which no two fit one configuration, so that each needs
// a row of its own. A tuple joins it if that holds, or takes the place of the only member
// that it fits with. The candidates are tuples that few rows cover.
type clique struct {
	*table
	kernel  *sat.Solver
	members []tuple
	largest int
	idle    int // steps since the clique last grew
}

func newClique(t *table, kernel *sat.Solver) *clique { return &clique{table: t, kernel: kernel} }

// begin offers all the tuples of one stem, and one tuple of each row.
func (q *clique) begin() int {
	for r := range q.live.within(q.live) {
		if !q.kernel.Work.Over() {
			q.offer(q.rareTuple(r, q.rarestCell(r)))
		}
	}
	return max(q.largest, 2) // A column takes both values.
}

// step offers one candidate, and returns the size of the largest clique so far.
func (q *clique) step(rows *shrinker) int {
	if q.idle++; q.idle > 2000+20*len(q.members) && len(q.members) > 0 {
		q.idle, q.members = 0, q.members[:0]
	}
	if len(rows.gaps) > 0 && q.random.IntN(4) == 0 {
		q.offer(rows.gaps[q.random.IntN(len(rows.gaps))].tuple)
		return q.largest
	}
	r := q.neediestRow()
	cells := q.rows[r].cells
	first := cells[q.random.IntN(len(cells))]
	if rows.stakes != nil {
		for range 8 {
			if c := cells[q.random.IntN(len(cells))]; rows.stakesOf(int(c / 2))[r] > rows.stakesOf(int(first / 2))[r] {
				first = c
			}
		}
	}
	q.offer(q.rareTuple(r, first))
	return q.largest
}

// neediestRow returns a random row, and if it soon finds one, a row that covers no member.
func (q *clique) neediestRow() int {
	free := slices.Clone(q.live)
	for _, u := range q.members {
		for i := range free {
			word := ^uint64(0)
			for _, c := range u[:q.strength] {
				word &= q.rowsWith(c)[i]
			}
			free[i] &^= word
		}
	}
	q.kernel.Work.Spend(2 * len(q.members) * len(free))
	rows := slices.Collect(free.within(free))
	if len(rows) == 0 || q.random.IntN(2) == 0 {
		rows = slices.Collect(q.live.within(q.live))
	}
	return rows[q.random.IntN(len(rows))]
}

func (q *clique) rarestCell(r int) choice { return q.rarest(q.rows[r].cells, q.live, stem{none, none}) }

// rareTuple completes a cell of row r to a tuple that few rows have.
func (q *clique) rareTuple(r int, first choice) tuple {
	u, rows := tuple{first, none, none}, slices.Clone(q.rowsWith(first))
	for i := 1; i < q.strength; i++ {
		u[i] = q.rarest(q.rows[r].cells, rows, stem(u[:2]))
		rows.intersect(rows, q.rowsWith(u[i]))
	}
	return tupleOf(u[0], u[1], u[2])
}

// rarest returns a random one of the cells, outside a stem, that the fewest of some rows have.
func (q *clique) rarest(cells []choice, rows bitset, taken stem) (best choice) {
	fewest, ties := len(q.rows)+1, 0
	for _, c := range cells {
		n := 0
		for i, word := range q.rowsWith(c) {
			n += bits.OnesCount64(word & rows[i])
		}
		switch {
		case n > fewest || c == taken[0] || c == taken[1]:
		case n < fewest:
			best, fewest, ties = c, n, 1
		default:
			if ties++; q.random.IntN(ties) == 0 {
				best = c
			}
		}
	}
	q.kernel.Work.Spend(len(cells) * (1 + len(rows)))
	return best
}

// offer adds a possible tuple, or swaps it in, if it fits with at most one member.
func (q *clique) offer(u tuple) {
	s := q.kernel
	defer s.Reset()
	if !space.Take(s, q.literalsOf(u)...) {
		return
	}
	s.Work.Spend(2 * len(q.members))
	fitting, values := -1, s.Values()
	for i, member := range q.members {
		excluded := slices.ContainsFunc(member[:q.strength], func(c choice) bool { return values[q.lits[c]] == sat.False })
		if !excluded && space.Possible(s, q.literalsOf(member)...) {
			if fitting >= 0 {
				return
			}
			fitting = i
		}
	}
	switch {
	case s.Work.Over(): // The kernel has proved nothing.
	case fitting >= 0:
		q.members[fitting] = u
	default:
		q.members, q.idle = append(q.members, u), 0
		q.largest = max(q.largest, len(q.members))
	}
}

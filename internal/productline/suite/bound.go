package suite

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

const (
	idlePerMember = 20 // steps without growth, before some members are dismissed
	mostDismissed = 4
)

// clique holds possible tuples of which no two fit one configuration, so that each needs
// a row of its own. A tuple joins it if that holds, or takes the place of the only member
// that it fits with. Candidates come from the rows, so they are possible. They are tuples
// that few rows have, or whose choices contradict many members.
type clique struct {
	*table
	kernel  *sat.Solver
	members []tuple
	// against has, by choice, the members that imply its opposite.
	against []bitset
	largest int
	idle    int // steps since the clique last grew
}

func newClique(t *table, kernel *sat.Solver) *clique {
	q := &clique{table: t, kernel: kernel, against: make([]bitset, len(t.lits)), largest: 2} // A column takes two values.
	for c := range q.against {
		q.against[c] = make(bitset, len(t.live))
	}
	return q
}

// begin offers one tuple of each row.
func (q *clique) begin() {
	for r := range q.live.within(q.live) {
		if !q.kernel.Work.Over() {
			q.offer(q.rareTuple(r, none))
		}
	}
}

// step offers one candidate. After a long time without growth some members leave.
func (q *clique) step(gaps []gap) {
	if q.idle++; q.idle > idlePerMember*len(q.members) && len(q.members) > 0 {
		q.idle = 0
		for range 1 + q.random.IntN(min(len(q.members), mostDismissed)) {
			q.dismiss(q.random.IntN(len(q.members)))
		}
	}
	r := q.pickRow()
	cells := q.rows[r].cells
	switch kind := q.random.IntN(8); {
	case kind == 0 && len(gaps) > 0:
		q.offer(gaps[q.random.IntN(len(gaps))].tuple)
	case kind == 1:
		q.offer(q.rareTuple(r, none))
	case kind == 2:
		q.offer(q.rareTuple(r, q.pickCell(cells)))
	default:
		q.offer(q.contraryTuple(cells))
	}
}

func (q *clique) dismiss(i int) {
	last := len(q.members) - 1
	for _, members := range q.against {
		if members.remove(i); members.has(last) {
			members.add(i)
		}
	}
	q.members[i], q.members = q.members[last], q.members[:last]
}

// pickRow returns a random row. Half the time it looks for one that has no member.
func (q *clique) pickRow() int {
	for tries := 8 * q.random.IntN(2); ; {
		r := q.random.IntN(len(q.rows))
		if !q.live.has(r) {
			continue
		}
		cells := q.rows[r].cells
		has := func(u tuple) bool {
			return cells[u[0]/2] == u[0] && (u[1] == none || cells[u[1]/2] == u[1]) && (u[2] == none || cells[u[2]/2] == u[2])
		}
		if q.kernel.Work.Spend(len(q.members)); tries == 0 || !slices.ContainsFunc(q.members, has) {
			return r
		}
		tries--
	}
}

// pickCell returns a random cell, and rather one that implies much.
func (q *clique) pickCell(cells []choice) choice {
	best := cells[q.random.IntN(len(cells))]
	for range 1 << q.random.IntN(8) {
		if c := cells[q.random.IntN(len(cells))]; q.implied[c] > q.implied[best] {
			best = c
		}
	}
	return best
}

// rareTuple returns a tuple of row r that few rows have. It has first, unless that is none.
func (q *clique) rareTuple(r int, first choice) tuple {
	u, rows := tuple{first, none, none}, slices.Clone(q.live)
	for i := range q.strength {
		if u[i] == none {
			u[i] = q.bestCell(q.rows[r].cells, u, func(c choice) int { return -shared(rows, q.rowsWith(c)) })
		}
		rows.intersect(rows, q.rowsWith(u[i]))
	}
	return tupleOf(u[0], u[1], u[2])
}

// contraryTuple returns a tuple of some cells that contradicts many members.
func (q *clique) contraryTuple(cells []choice) tuple {
	u, left := tuple{none, none, none}, make(bitset, wordsFor(len(q.members)))
	for i := range q.members {
		left.add(i)
	}
	if q.random.IntN(2) == 0 {
		u[0] = q.pickCell(cells)
	}
	for i := range q.strength {
		if u[i] == none {
			u[i] = q.bestCell(cells, u, func(c choice) int { return shared(left, q.against[c]) })
		}
		for j := range left {
			left[j] &^= q.against[u[i]][j]
		}
	}
	return tupleOf(u[0], u[1], u[2])
}

// shared counts the members that two sets have in common.
func shared(a, b bitset) (n int) {
	for i, word := range a {
		n += bits.OnesCount64(word & b[i])
	}
	return n
}

// bestCell returns a cell outside a tuple with the highest score, and rather one that implies much.
func (q *clique) bestCell(cells []choice, taken tuple, score func(choice) int) choice {
	best, highest, luckiest := none, 0, 0
	for _, c := range cells {
		n := score(c)
		if best != none && n < highest || c == taken[0] || c == taken[1] {
			continue
		}
		if luck := q.random.IntN(q.implied[c] << 8); best == none || n > highest || luck > luckiest {
			best, highest, luckiest = c, n, luck
		}
	}
	q.kernel.Work.Spend(len(cells) * (2 + len(q.live)/2))
	return best
}

// offer adds a possible tuple, or swaps it in, if it fits with at most one member.
func (q *clique) offer(u tuple) {
	s := q.kernel
	defer s.Reset()
	if !space.Take(s, q.literalsOf(u)...) {
		return
	}
	s.Work.Spend(len(q.members))
	place := len(q.members)
	for i, member := range q.members {
		if !q.contradicts(u, i) && space.Possible(s, q.literalsOf(member)...) {
			if place < len(q.members) {
				return
			}
			place = i
		}
	}
	if s.Work.Over() { // The kernel has proved nothing.
		return
	}
	if place == len(q.members) {
		q.members, q.idle = append(q.members, u), 0
		q.largest = max(q.largest, len(q.members))
	}
	q.members[place] = u
	for c, l := range q.lits {
		if q.against[c].remove(place); s.Values()[l] == sat.False {
			q.against[c].add(place)
		}
	}
	s.Work.Spend(len(q.lits))
}

// contradicts reports that propagation from u, which is on the trail, refutes the i-th
// member, or the other way round.
func (q *clique) contradicts(u tuple, i int) bool {
	values := q.kernel.Values()
	for j, c := range q.members[i][:q.strength] {
		if values[q.lits[c]] == sat.False || q.against[u[j]].has(i) {
			return true
		}
	}
	return false
}

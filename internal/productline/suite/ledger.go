package suite

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// ledger follows what changes of the table do to its coverage. It keeps no number for
// each tuple: the rows that cover one are the intersection of its choices' rows.
type ledger struct {
	*table
	// stakes has, by column and row, the weight of the tuples through that cell which no
	// other row covers. totals adds them up by row.
	stakes []int32
	totals []int64
	// gaps are the possible tuples that no row covers, and places finds them.
	gaps   []gap
	places map[tuple]int32
	// extra is the weight, beyond 1, of the tuples that have been hard to cover.
	extra        map[tuple]int32
	masks, inner bitset
	busy         []int
}

type gap struct {
	tuple
	weight int32
}

// event says what a pass over the tuples of a cell is for.
type event int32

const (
	leave event = -1
	enter event = 1
	tally event = 0 // counts the stakes anew, from all rows
)

// recount drops the rows that are not live, and all weights. There must be no gap.
func (l *ledger) recount() {
	var kept []row
	for r := range l.live.within(l.live) {
		kept = append(kept, l.rows[r])
	}
	l.rows = kept
	l.index()
	l.stakes, l.totals = make([]int32, l.columns()*len(l.rows)), make([]int64, len(l.rows))
	l.places, l.extra = map[tuple]int32{}, map[tuple]int32{}
	l.masks, l.inner = make(bitset, len(l.live)), make(bitset, len(l.live))
	all := make([]choice, len(l.lits))
	for c := range all {
		all[c] = choice(c)
	}
	for s := range stems(l.strength, all) {
		rows, below := l.masks, all
		copy(rows, l.live)
		for _, c := range s[:l.strength-1] {
			rows.intersect(rows, l.rowsWith(c))
			below = all[:c&^1]
		}
		if l.complete(-1, s, rows, below, tally); l.solver.Work.Over() {
			return
		}
	}
}

func (l *ledger) stakesOf(column int) []int32 { return l.stakes[column*len(l.rows):][:len(l.rows)] }

// pass visits the tuples that c forms with the cells of row r.
func (l *ledger) pass(r int, c choice, e event) {
	cells, others := l.rows[r].cells, l.masks
	copy(others, l.rowsWith(c))
	others.remove(r)
	switch l.strength {
	case 1:
		l.complete(r, stem{none, none}, others, []choice{c}, e)
	case 2:
		l.complete(r, stem{c, none}, others, cells, e)
	default:
		for i, second := range cells {
			if second != none {
				l.inner.intersect(others, l.rowsWith(second))
				l.complete(r, stem{c, second}, l.inner, cells[:i], e)
			}
		}
	}
}

// complete books each tuple of a stem and a cell that at most one other row covers.
// others are the rows but r that have the stem. This is the search's inner loop.
func (l *ledger) complete(r int, s stem, others bitset, cells []choice, e event) {
	l.solver.Work.Spend(len(cells) + len(others))
	if len(others) == 1 {
		mask, holding := others[0], l.holding
		for _, c := range cells {
			if c == none {
				continue
			}
			if word := mask & holding[c]; word&(word-1) == 0 {
				l.book(r, bits.Len64(word)-1, tupleOf(s[0], s[1], c), e)
			}
		}
		return
	}
	busy := l.busy[:0] // the words of others that are not 0
	for i, word := range others {
		if word != 0 {
			busy = append(busy, i)
		}
	}
	l.busy = busy
	steps := 0
nextCell:
	for _, c := range cells {
		if c == none {
			continue
		}
		other, holding := -1, l.rowsWith(c)
		for _, i := range busy {
			steps++
			if word := others[i] & holding[i]; word != 0 {
				if other >= 0 || word&(word-1) != 0 {
					continue nextCell
				}
				other = 64*i + bits.TrailingZeros64(word)
			}
		}
		l.book(r, other, tupleOf(s[0], s[1], c), e)
	}
	l.solver.Work.Spend(steps)
}

// book records an event for a tuple of row r, which one other row covers, or none if that is -1.
func (l *ledger) book(r, other int, u tuple, e event) {
	if e == tally {
		if other >= 0 {
			l.stake(other, u, 1)
		}
		return
	}
	l.solver.Work.Spend(16)
	if other >= 0 {
		l.stake(other, u, -int32(e)*(1+l.extra[u]))
		return
	}
	if e == leave {
		weight := 1 + l.extra[u]
		l.stake(r, u, -weight)
		l.places[u], l.gaps = int32(len(l.gaps)), append(l.gaps, gap{u, weight})
		return
	}
	place, last := l.places[u], len(l.gaps)-1
	weight := l.gaps[place].weight
	if l.stake(r, u, weight); weight > 1 {
		l.extra[u] = weight - 1
	}
	l.gaps[place], l.places[l.gaps[last].tuple] = l.gaps[last], place
	l.gaps = l.gaps[:last]
	delete(l.places, u)
}

func (l *ledger) stake(r int, u tuple, weight int32) {
	for _, c := range u[:l.strength] {
		l.stakes[int(c/2)*len(l.rows)+r] += weight
	}
	l.totals[r] += int64(weight)
}

func (l *ledger) vacate(r int, c choice) {
	l.rows[r].cells[c/2] = none
	l.pass(r, c, leave)
	l.rowsWith(c).remove(r)
}

// drop takes a row out of the suite.
func (l *ledger) drop(r int) {
	for _, c := range l.rows[r].cells {
		if !l.solver.Work.Over() {
			l.vacate(r, c)
		}
	}
	l.live.remove(r)
}

// change makes literals true in a row, which must be a model afterwards. All old cells
// leave before the new ones enter, so that no impossible tuple is ever covered.
func (l *ledger) change(r int, lits []sat.Lit) {
	row := &l.rows[r]
	if row.shared {
		row.model, row.shared = slices.Clone(row.model), false
	}
	for _, lit := range lits {
		row.model[lit], row.model[lit.Not()] = true, false
		if c := l.choices[lit]; c != none {
			l.vacate(r, c^1)
		}
	}
	for _, lit := range lits {
		if c := l.choices[lit]; c != none {
			l.pass(r, c, enter)
			row.cells[c/2] = c
			l.rowsWith(c).add(r)
		}
	}
}

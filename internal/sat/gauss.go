package sat

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// gauss propagates XOR rows by Gauss-Jordan elimination (Han and Jiang, CAV 2012).
// It finds every literal that one matrix and the trail imply together.
type gauss struct {
	matrices []*matrix
	head     int          // trail[:head] is in the matrices' masks
	settled  []settledRow // ascending by level
}

// settledRow is a row with all its variables set. Pivots are unset variables, so
// nothing is added to such a row, and it can stand as a reason until it is needed.
type settledRow struct {
	matrix *matrix
	row    int32
	level  int32
	clause []Lit // empty until analysis asks
}

// matrix holds rows packed 64 columns to a word. Column 0 is a constant that is
// always true, and a row holds if an even number of its columns are true.
//
// A row's pivot, unless it is 0, is in no other row. After propagation each open
// row has an unset pivot and an unset watch. Adding rows together keeps the
// solutions, so backtracking only has to open rows again.
type matrix struct {
	guard  Lit     // 0 for none
	vars   []Var   // by column
	column []int32 // by variable; 0 for none

	words        int
	cells        []uint64
	pivot, watch []int32 // by row; a watch of 0 has yet to be found
	rows         []int32 // the open ones, then the settled ones, latest first
	open         int

	unset, truth []uint64 // by column
	stale        bool
}

// AddXORs adds rows that each have an odd number of true literals. They are
// eliminated together, and apart from the rows of other calls. Unless guard is 0
// they hold only while it is true, and it must be in none of them and be assumed
// before each search that is to obey them. No level may be open.
func (s *Solver) AddXORs(rows *cnf.Rows, guard Lit) {
	if rows.Len() == 0 {
		return
	}
	if s.gauss == nil {
		s.gauss = &gauss{}
	}
	m := newMatrix(rows, guard, s.value)
	s.Work.Spend(rows.Literals() + len(s.vars)/8)
	// Propagation would find these pivots too, but cannot be interrupted.
	for _, r := range m.rows {
		if c := m.unsetColumn(r, 0); c != 0 && s.Work.Context().Err() == nil {
			s.Work.Spend(m.eliminate(r, c))
		}
	}
	s.gauss.matrices, s.hasModel = append(s.gauss.matrices, m), false
	s.unsat = s.unsat || s.propagate() != noReason
}

func newMatrix(rows *cnf.Rows, guard Lit, value []Value) *matrix {
	n := rows.Len()
	m := &matrix{guard: guard, vars: []Var{0}, column: make([]int32, len(value)/2), open: n, stale: true}
	for row := range rows.All() {
		for _, l := range row {
			if v := Var(l.Var()); m.column[v] == 0 && value[Pos(v)] == Unset {
				m.column[v], m.vars = int32(len(m.vars)), append(m.vars, v)
			}
		}
	}
	m.words = (len(m.vars) + 63) / 64
	m.cells, m.unset, m.truth = make([]uint64, n*m.words), make([]uint64, m.words), make([]uint64, m.words)
	m.pivot, m.watch, m.rows = make([]int32, n), make([]int32, n), make([]int32, n)
	flip(m.truth, 0)
	for c := 1; c < len(m.vars); c++ {
		flip(m.unset, int32(c))
	}
	for r := range int32(n) {
		m.rows[r] = r
		row := m.row(r)
		flip(row, 0)
		for _, l := range rows.At(int(r)) {
			c := m.column[l.Var()]
			if c != 0 {
				flip(row, c)
			}
			if c != 0 && l < 0 || value[FromDIMACS(l)] == True {
				flip(row, 0)
			}
		}
	}
	return m
}

func flip(words []uint64, c int32)     { words[c>>6] ^= 1 << (c & 63) }
func has(words []uint64, c int32) bool { return words[c>>6]>>(c&63)&1 != 0 }

func (m *matrix) row(r int32) []uint64 { return m.cells[int(r)*m.words:][:m.words] }

// columnOf returns a variable's column, or 0.
func (m *matrix) columnOf(v Var) int32 {
	if int(v) < len(m.column) {
		return m.column[v]
	}
	return 0
}

// unsetColumn returns an unset column of row r other than except, or 0.
func (m *matrix) unsetColumn(r, except int32) int32 {
	for i, word := range m.row(r) {
		if word &= m.unset[i]; i == int(except>>6) {
			word &^= 1 << (except & 63)
		}
		if word != 0 {
			return int32(64*i + bits.TrailingZeros64(word))
		}
	}
	return 0
}

// odd reports whether an odd number of row r's columns are true.
func (m *matrix) odd(r int32) bool {
	var sum uint64
	for i, word := range m.row(r) {
		sum ^= word & m.truth[i]
	}
	return bits.OnesCount64(sum)&1 == 1
}

// eliminate makes the unset column c the pivot of row r, and returns the ticks.
func (m *matrix) eliminate(r, c int32) int {
	from, added := m.row(r), 0
	m.pivot[r], m.watch[r] = c, 0
	for _, other := range m.rows[:m.open] {
		if to := m.row(other); has(to, c) && other != r {
			for i, word := range from {
				to[i] ^= word
			}
			if added++; has(from, m.watch[other]) {
				m.watch[other] = 0
			}
		}
	}
	return (m.open + added*(2+m.words/2)) / 2
}

func (m *matrix) set(l Lit) {
	if c := m.columnOf(l.Var()); has(m.unset, c) {
		if flip(m.unset, c); l&1 == 0 {
			flip(m.truth, c)
		}
		m.stale = true
	}
}

// propagateXORs goes on from where the clauses imply nothing more.
func (s *Solver) propagateXORs() reason {
	g := s.gauss
	for _, m := range g.matrices {
		for _, l := range s.trail[g.head:] {
			m.set(l)
		}
	}
	s.Work.Spend(len(g.matrices) * (len(s.trail) - g.head) / 2)
	g.head = len(s.trail)
	for _, m := range g.matrices {
		if !m.stale || m.guard != 0 && s.value[m.guard] != True {
			continue
		}
		if conflict := s.replacePivots(m); conflict != noReason {
			return conflict
		}
		s.implyPivots(m)
		if m.stale = false; s.head < len(s.trail) {
			return s.propagate()
		}
	}
	return noReason
}

// replacePivots gives each open row an unset pivot, or settles it. It returns a
// row that is false.
func (s *Solver) replacePivots(m *matrix) reason {
	s.Work.Spend(m.open / 2)
	for i := m.open - 1; i >= 0; i-- {
		r := m.rows[i]
		if has(m.unset, m.pivot[r]) {
			continue
		}
		if c := m.unsetColumn(r, 0); c != 0 {
			s.Work.Spend(m.eliminate(r, c))
		} else if why := s.settle(m, i); m.odd(r) {
			return why
		}
	}
	return noReason
}

// implyPivots sets each pivot that is the last unset variable of its row.
func (s *Solver) implyPivots(m *matrix) {
	for i := m.open - 1; i >= 0; i-- {
		r := m.rows[i]
		if has(m.unset, m.watch[r]) {
			continue
		}
		s.Work.Spend(1)
		if m.watch[r] = m.unsetColumn(r, m.pivot[r]); m.watch[r] != 0 {
			continue
		}
		l := Pos(m.vars[m.pivot[r]])
		if !m.odd(r) {
			l = l.Not()
		}
		s.assign(l, s.settle(m, i))
		m.set(l)
	}
}

// settle closes the i-th open row and returns it as a reason.
func (s *Solver) settle(m *matrix, i int) reason {
	g, r := s.gauss, m.rows[i]
	m.open--
	m.rows[i], m.rows[m.open] = m.rows[m.open], r
	n := len(g.settled)
	g.settled = slices.Grow(g.settled, 1)[:n+1]
	g.settled[n] = settledRow{m, r, int32(len(s.starts)), g.settled[n].clause[:0]}
	return xorFlags | reason(n)
}

// explain returns a settled row's variables, each as its false literal, and its
// guard negated.
func (s *Solver) explain(why reason) []Lit {
	settled := &s.gauss.settled[why-xorFlags]
	if len(settled.clause) > 0 {
		return settled.clause
	}
	m, clause := settled.matrix, settled.clause
	if m.guard != 0 {
		clause = append(clause, m.guard.Not())
	}
	for i, word := range m.row(settled.row) {
		if i == 0 {
			word &^= 1
		}
		for ; word != 0; word &= word - 1 {
			bit := bits.TrailingZeros64(word)
			clause = append(clause, Pos(m.vars[64*i+bit])|Lit(m.truth[i]>>bit&1))
		}
	}
	s.Work.Spend(len(clause))
	settled.clause = clause
	return clause
}

// backtrack undoes trail[start:], which is all that lies above level.
func (g *gauss) backtrack(trail []Lit, start, level int) {
	for _, m := range g.matrices {
		for _, l := range trail[start:] {
			if c := m.columnOf(l.Var()); c != 0 {
				m.unset[c>>6] |= 1 << (c & 63)
				m.truth[c>>6] &^= 1 << (c & 63)
			}
		}
		m.stale = true
	}
	g.head = min(g.head, start)
	for n := len(g.settled) - 1; n >= 0 && int(g.settled[n].level) > level; n-- {
		g.settled[n].matrix.open++
		g.settled = g.settled[:n]
	}
}

// constrains reports whether a row has the variable. g may be nil.
func (g *gauss) constrains(v Var) bool {
	return g != nil && slices.ContainsFunc(g.matrices, func(m *matrix) bool { return m.columnOf(v) != 0 || m.guard.Var() == v })
}

// Sweep drops the clauses and the rows that fixed literals satisfy, such as
// those of a retired selector. No level may be open, and no Handle in use.
func (s *Solver) Sweep() {
	if s.Reset(); s.unsat {
		return
	}
	for _, l := range s.trail {
		s.vars[l.Var()].reason = noReason
	}
	for c := reason(1); int(c) < len(s.arena); c += headerSize + reason(s.arena[c]) {
		if slices.ContainsFunc(s.literals(c), func(l Lit) bool { return s.value[l] == True }) {
			s.arena[c+infoWord] |= deletedFlag
		}
	}
	s.compact()
	if g := s.gauss; g != nil {
		g.settled = nil
		g.matrices = slices.DeleteFunc(g.matrices, func(m *matrix) bool { return m.guard != 0 && s.value[m.guard] == False })
		if len(g.matrices) == 0 {
			s.gauss = nil
		}
	}
}

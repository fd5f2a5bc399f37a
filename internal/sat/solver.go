// Package sat is the project's one CDCL kernel: watched literals with blockers,
// binary clauses as implication lists, first-UIP learning with minimisation, a
// reduced store of learned clauses, and Gauss-Jordan elimination for XOR rows.
//
// Its callers ask thousands of related questions, so the kernel keeps a model
// and lets them drive the trail: [Solver.Assume] opens a level, and
// [Solver.Extend] looks for a model that agrees with the trail by repairing the
// last one. A question then costs what it changes, not the size of the formula.
package sat

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
)

// Var is a variable. 0 is allowed, so DIMACS numbers serve unchanged.
type Var = uint32

// Lit is twice a variable, plus one if it is negated.
type Lit uint32

// Pos returns the literal that says v is true.
func Pos(v Var) Lit { return Lit(2 * v) }

// FromDIMACS converts a literal.
func FromDIMACS(l cnf.Lit) Lit { return Lit(2*l.Var()) | Lit(uint32(l)>>31) }

// DIMACS converts a literal back.
func (l Lit) DIMACS() cnf.Lit { return cnf.Lit(l>>1) * (1 - 2*cnf.Lit(l&1)) }

// Var returns the literal's variable.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Normalize sorts a clause in place and drops repeats. It reports false for a tautology.
func Normalize(clause []Lit) ([]Lit, bool) {
	slices.Sort(clause)
	clause = slices.Compact(clause)
	for i := 1; i < len(clause); i++ {
		if clause[i] == clause[i-1].Not() {
			return clause, false
		}
	}
	return clause, true
}

// Convert puts a DIMACS clause into buf as Normalize leaves it.
func Convert(buf []Lit, clause []cnf.Lit) ([]Lit, bool) {
	buf = buf[:0]
	for _, l := range clause {
		buf = append(buf, FromDIMACS(l))
	}
	return Normalize(buf)
}

// Value is a literal's state under the trail. The values are bits, so that the
// OR of a clause's values says which states occur in it.
type Value = uint8

// The states of a literal.
const (
	False Value = 0
	Unset Value = 1
	True  Value = 2
)

// Stats counts what a solver did.
type Stats struct{ Conflicts, Searches int64 }

// Solver holds clauses, a trail of assumptions with their consequences, and a model.
type Solver struct {
	// Work is charged for all that the solver does.
	Work  *budget.Budget
	Stats Stats
	// Poll, unless nil, is called every few conflicts. It may read the model and
	// the trail below the running search, and returns true to make that give up.
	Poll func() bool
	// NoRepair makes Extend search afresh every time.
	NoRepair bool
	// Mend, unless nil, picks the unset literal by which a repair satisfies a clause.
	Mend func(clause []Lit) Lit
	// MaxLearned caps the literals in learned clauses; 0 is no cap.
	MaxLearned int

	value  []Value // by literal
	vars   []assignment
	trail  []Lit
	starts []int // where each level begins on the trail
	head   int   // trail[:head] is propagated
	unsat  bool  // the clauses have no model

	store
	analysis
	late   lateLiterals
	member membership

	model     []bool // by literal
	hasModel  bool
	phase     []bool // by variable: true is tried first
	order     varOrder
	restarts  restartPolicy
	scoped    []int64 // by variable: the last search that had it in scope
	flipped   []Lit
	suspects  []Lit
	costs     costs
	abandoned bool // by Poll
	searching bool // order and phase follow the trail

	gauss *gauss // nil without XOR rows
}

type assignment struct {
	reason reason
	level  int32
}

// New returns a solver for the variables below vars.
func New(vars int, work *budget.Budget) *Solver {
	s := &Solver{Work: work}
	s.arena, s.nextReduce = make([]Lit, 1), reduceInterval // Place 0 of the arena is noReason.
	s.order.bump = 1
	s.AddVars(vars)
	return s
}

// AddVars adds n variables, false in the model, and returns the first.
func (s *Solver) AddVars(n int) Var {
	first := len(s.vars)
	s.vars, s.phase, s.seen = extend(s.vars, n), extend(s.phase, n), extend(s.seen, n)
	s.scoped = extend(s.scoped, n)
	s.value, s.model = extend(s.value, 2*n), extend(s.model, 2*n)
	s.implies, s.watches, s.occurs = extend(s.implies, 2*n), extend(s.watches, 2*n), extend(s.occurs, 2*n)
	s.order.activity, s.order.place = extend(s.order.activity, n), extend(s.order.place, n)
	for l := 2 * first; l < len(s.value); l++ {
		s.value[l], s.model[l] = Unset, l&1 == 1
	}
	return Var(first)
}

func extend[T any](s []T, n int) []T { return append(s, make([]T, n)...) }

// AddRows adds each DIMACS clause with add, which is Add or AddImplied.
func AddRows(rows *cnf.Rows, add func([]Lit)) {
	var lits []Lit
	for clause := range rows.All() {
		var ok bool
		if lits, ok = Convert(lits, clause); ok {
			add(lits)
		}
	}
}

// Values returns the state of each literal. The slice is live and read-only.
func (s *Solver) Values() []Value { return s.value }

// Trail returns the assigned literals in order. The slice is read-only.
func (s *Solver) Trail() []Lit { return s.trail }

// Level returns the number of open levels.
func (s *Solver) Level() int { return len(s.starts) }

// Refuted reports that the clauses are known to have no model.
func (s *Solver) Refuted() bool { return s.unsat }

// Model returns, by literal, which are true in the last model found. The slice
// is live and read-only.
func (s *Solver) Model() []bool { return s.model }

// HasModel reports whether Model is one.
func (s *Solver) HasModel() bool { return s.hasModel }

// Hint makes the next search from scratch try an assignment first, given by literal.
func (s *Solver) Hint(assignment []bool) {
	for l, holds := range assignment {
		if holds {
			s.prefer(Lit(l))
		}
	}
}

// SetModel installs a model of the clauses.
func (s *Solver) SetModel(model []bool) {
	copy(s.model, model)
	s.hasModel = true
}

func (s *Solver) prefer(l Lit) { s.phase[l.Var()] = l&1 == 0 }

// Activity returns by variable how much it took part in recent conflicts, and
// the amount that one conflict adds at present.
func (s *Solver) Activity() (activity []float32, unit float32) {
	return s.order.activity, s.order.bump
}

func (s *Solver) assign(l Lit, why reason) {
	s.value[l], s.value[l^1] = True, False
	s.vars[l>>1] = assignment{why, int32(len(s.starts))}
	s.trail = append(s.trail, l)
}

// Assume opens a level, sets l and propagates. On a conflict it learns a clause
// and reports false; the level stays open for the caller to leave.
func (s *Solver) Assume(l Lit) bool {
	if !s.open(l) {
		return false
	}
	conflict := s.propagate()
	if conflict != noReason {
		s.learnAtBase(conflict)
	}
	return conflict == noReason
}

// AssumeAll assumes those of the literals that are not yet true, up to a conflict.
func (s *Solver) AssumeAll(lits []Lit) bool {
	return !slices.ContainsFunc(lits, func(l Lit) bool { return s.value[l] != True && !s.Assume(l) })
}

// AssumePure is Assume for a literal whose opposite is only in clauses that the
// trail satisfies. A model that agrees with the trail can take it as it is,
// unless an XOR row has the variable.
func (s *Solver) AssumePure(l Lit) {
	if s.gauss.constrains(l.Var()) && !s.model[l] {
		s.hasModel = false
	}
	s.model[l], s.model[l^1] = true, false
	s.Assume(l)
}

// Probe is Assume without learning.
func (s *Solver) Probe(l Lit) bool { return s.open(l) && s.propagate() == noReason }

func (s *Solver) open(l Lit) bool {
	s.starts = append(s.starts, len(s.trail))
	if s.unsat || s.value[l] == False {
		return false
	}
	if s.value[l] == Unset {
		s.assign(l, noReason)
	}
	return len(s.late.pending) == 0 || s.assertLate()
}

// Backtrack leaves the levels above level. It never changes the trail below,
// though a learned clause may now imply more there.
func (s *Solver) Backtrack(level int) {
	if level >= len(s.starts) {
		return
	}
	start := s.starts[level]
	if s.gauss != nil {
		s.gauss.backtrack(s.trail, start, level)
	}
	for _, l := range s.trail[start:] {
		s.value[l], s.value[l^1] = Unset, Unset
	}
	s.trail, s.starts, s.head = s.trail[:start], s.starts[:level], start
	s.late.backtrack(int32(level))
}

// Reset leaves all levels and fixes the units learned so far.
func (s *Solver) Reset() {
	s.Backtrack(0)
	s.unsat = s.unsat || !s.assertLate() || s.propagate() != noReason
}

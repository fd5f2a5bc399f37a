package sat

import (
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
)

// Proof takes hinted clauses and numbers them, after the given ones.
type Proof interface {
	Add(clause []cnf.Lit, hints ...int64) int64
	Delete(id int64)
}

// Step is a clause of a proof, with its number.
type Step struct {
	Clause []Lit
	ID     int64
}

// Tracer is a solver that can justify its trail with the hints of a proof, and that
// writes there what it learns. Clauses reach it through its own methods alone.
//
// The kernel's clauses have no room for a number, so the tracer finds that by the
// sum of random keys for their literals. Two clauses with one sum would spoil a
// hint, which a checker rejects.
type Tracer struct {
	*Solver
	proof     Proof
	keys      []uint64 // by literal
	numbers   map[uint64]int64
	lastGiven int64
	units     []int64 // by literal: its unit clause, once the proof has one
	withUnits int     // trail[:withUnits] have theirs
	causes    []Step  // by variable that opened a level: its reason, unless it is decided

	removable []uint64 // the keys of learned clauses that a reduction may drop
	reduced   int64

	assumed []Lit // by level: what Search assumed there
	base    int   // a conflict at this level ends the search
	ending  Step  // what that conflict showed

	visited  []int64 // by variable: the last explanation that met it
	visit    int64
	boundary int32 // that explanation takes the levels up to this one for granted
	hints    []int64
	premises []Lit
	decided  []Lit
	spelled  []cnf.Lit
}

// NewTracer returns a solver of the clauses, which the proof has under the given
// numbers: for nil, under 1, 2, 3 and so on.
func NewTracer(vars int, clauses *cnf.Rows, numbers []int64, work *budget.Budget, proof Proof) *Tracer {
	t := &Tracer{Solver: New(vars, work), proof: proof, keys: make([]uint64, 2*vars), units: make([]int64, 2*vars),
		numbers: make(map[uint64]int64, clauses.Len()), causes: make([]Step, vars), visited: make([]int64, vars)}
	for l := range t.keys {
		t.keys[l] = rand.Uint64()
	}
	t.onConflict = t.record
	// Units come last, since the kernel shortens a clause by those that it has.
	var short []Step
	var lits []Lit
	for i := range clauses.Len() {
		id := int64(i + 1)
		if numbers != nil {
			id = numbers[i]
		}
		t.lastGiven = max(t.lastGiven, id)
		var ok bool
		if lits, ok = Convert(lits, clauses.At(i)); ok && len(lits) < 2 {
			short = append(short, Step{slices.Clone(lits), id})
		} else if ok {
			t.numbers[t.key(lits)] = id
			t.Add(lits)
		}
	}
	for _, step := range short {
		t.Fix(step)
	}
	return t
}

// Fix leaves all levels and adds a clause of the proof that has at most one literal.
func (t *Tracer) Fix(step Step) {
	t.Backtrack(0)
	switch t.assumed = t.assumed[:0]; {
	case t.unsat:
	case len(step.Clause) == 0 || t.value[step.Clause[0]] == False:
		t.ending, t.unsat = t.derive(step), true
	case t.value[step.Clause[0]] == Unset:
		t.units[step.Clause[0]] = step.ID
		t.assign(step.Clause[0], noReason)
		if conflict := t.propagate(); conflict != noReason {
			t.ending, t.unsat = t.derive(t.step(conflict, t.conflictLit)), true
		}
	}
}

// Decide opens a level with an unset literal and propagates. The caller knows
// that the trail then has a model.
func (t *Tracer) Decide(l Lit) { t.Imply(l, Step{}) }

// Imply is Decide for a literal with a reason: a clause whose other literals are false.
func (t *Tracer) Imply(l Lit, cause Step) {
	t.causes[l.Var()] = cause
	t.Probe(l)
}

// Fails tries an unset literal. If propagation refutes it, Fails writes a clause of
// its negation and of literals that are false. It learns nothing.
func (t *Tracer) Fails(l Lit) (Step, bool) {
	level := t.Level()
	defer t.Backtrack(level)
	t.causes[l.Var()] = Step{}
	t.decide(l)
	conflict := t.propagate()
	if conflict == noReason {
		return Step{}, false
	}
	t.begin(level)
	t.because(t.step(conflict, t.conflictLit))
	return t.conclude(), true
}

// Explain returns hints that set the goals, which are true, from the decisions above
// a level and from premises: literals that are false up to that level. The results
// are valid until the tracer's next call.
func (t *Tracer) Explain(level int, goals []Lit) (hints []int64, premises []Lit) {
	t.begin(level)
	return t.ExplainMore(goals)
}

// ExplainMore adds goals to the explanation of the last call, and returns all of it.
func (t *Tracer) ExplainMore(goals []Lit) (hints []int64, premises []Lit) {
	for _, l := range goals {
		t.justify(l)
	}
	return t.hints, t.premises
}

// Search looks for values of scope, or of all variables for nil, that agree with
// the assumptions and then the goals. Unless they are empty, the assumptions have
// a model. After Sat the values stay on the trail until the next call. After Unsat
// the step is a clause of negated assumptions and goals.
func (t *Tracer) Search(assumptions []Lit, scope []Var, goals ...Lit) (Result, Step) {
	if t.unsat {
		return Unsat, t.ending
	}
	kept := 0
	for kept < min(len(assumptions), len(t.assumed)) && assumptions[kept] == t.assumed[kept] {
		kept++
	}
	t.Backtrack(kept)
	t.assumed = append(t.assumed[:kept], assumptions[kept:]...)
	for _, l := range assumptions[kept:] {
		t.Probe(l)
	}
	// A level of its own takes up late literals, and is a base even without goals.
	t.starts = append(t.starts, len(t.trail))
	t.assertLate()
	conflict := t.propagate()
	if conflict != noReason {
		return Unsat, t.derive(t.step(conflict, t.conflictLit))
	}
	for _, l := range goals {
		switch t.value[l] {
		case False:
			return Unsat, t.contradict(l)
		case Unset:
			t.decide(l)
		}
	}
	if conflict = t.propagate(); conflict != noReason {
		return Unsat, t.derive(t.step(conflict, t.conflictLit))
	}
	t.base, t.searchBegan = t.Level(), t.Stats.Conflicts
	result := t.search(scope)
	return result, t.ending
}

// contradict writes the clause of a false goal's negation and the decisions behind that.
func (t *Tracer) contradict(goal Lit) Step {
	t.begin(0)
	t.visited[goal.Var()], t.decided = t.visit, append(t.decided, goal.Not())
	if t.vars[goal.Var()].level == 0 {
		t.hints = append(t.hints, t.unit(goal.Not()))
	} else {
		t.because(t.cause(goal.Not()))
	}
	return t.conclude()
}

// Derive returns the number of a clause in which no variable repeats, after writing
// it if it is no given one. The result is Unsat if the clause is implied, and
// otherwise there is no number. Units and pairs are kept, to shorten later derivations.
func (t *Tracer) Derive(clause []Lit) (Result, int64) {
	if id := t.numbers[t.key(clause)]; id != 0 && (id <= t.lastGiven || len(clause) == 2) {
		return Unsat, id
	}
	goals := make([]Lit, len(clause))
	for i, l := range clause {
		goals[i] = l.Not()
	}
	result, step := t.Search(nil, nil, goals...)
	if result != Unsat {
		return result, 0
	}
	if len(step.Clause) < len(clause) {
		step.ID = t.write(clause, []int64{step.ID})
	}
	switch t.Backtrack(0); {
	case len(clause) == 1:
		t.Fix(Step{clause, step.ID})
	case len(clause) == 2 && t.value[clause[0]]&t.value[clause[1]] == Unset:
		t.numbers[t.key(clause)] = step.ID
		t.attach(clause, 0)
	}
	return Unsat, step.ID
}

// HasPair reports that the proof has the clause of two literals.
func (t *Tracer) HasPair(a, b Lit) bool { return t.numbers[t.keys[a]+t.keys[b]] != 0 }

// DerivePairs prepares Derive for the clauses of hub and one of the others, as far as
// propagation gives them. Each follows from those before it on the trail, whereas one
// by one they would each cost a propagation of all. It sorts the others.
func (t *Tracer) DerivePairs(hub Lit, others []Lit) {
	t.Backtrack(0)
	if t.assumed = t.assumed[:0]; t.unsat || t.value[hub] != Unset {
		return
	}
	var derived []Lit
	slices.Sort(others)
	from := len(t.trail) + 1
	t.causes[hub.Var()] = Step{}
	if t.decide(hub.Not()); t.propagate() == noReason {
		for _, l := range t.trail[from:] {
			if _, wanted := slices.BinarySearch(others, l); wanted && !t.HasPair(hub, l) {
				hints, _ := t.Explain(0, []Lit{l})
				t.numbers[t.keys[hub]+t.keys[l]], derived = t.write([]Lit{hub, l}, hints), append(derived, l)
				t.vars[l.Var()].reason = binaryFlag | reason(hub)
			}
		}
	}
	t.Backtrack(0)
	for _, l := range derived {
		t.attach([]Lit{hub, l}, 0)
	}
}

// record writes what analysis has made of a conflict.
func (t *Tracer) record(conflict reason, learned bool) {
	t.dropReduced()
	if t.Level() == t.base {
		t.ending = t.derive(t.step(conflict, t.conflictLit))
	}
	key := t.key(t.clause)
	if !learned || t.numbers[key] != 0 {
		return
	}
	t.begin(0)
	for _, l := range t.clause {
		t.visited[l.Var()] = t.visit
	}
	t.because(t.step(conflict, t.conflictLit))
	switch id := t.write(t.clause, t.hints); len(t.clause) {
	case 1:
		t.units[t.clause[0]] = id
	case 2:
		t.numbers[key] = id
	default:
		t.numbers[key], t.removable = id, append(t.removable, key)
	}
}

// dropReduced deletes from the proof the clauses that the kernel has dropped.
func (t *Tracer) dropReduced() {
	if t.reduced == t.reductions {
		return
	}
	t.reduced = t.reductions
	live := make(map[uint64]bool, len(t.learned))
	for _, c := range t.learned {
		live[t.key(t.literals(c))] = true
	}
	t.removable = slices.DeleteFunc(t.removable, func(key uint64) bool {
		if live[key] {
			return false
		}
		t.proof.Delete(t.numbers[key])
		delete(t.numbers, key)
		return true
	})
}

func (t *Tracer) key(clause []Lit) (sum uint64) {
	for _, l := range clause {
		sum += t.keys[l]
	}
	return sum
}

// step returns a reason as a clause of the proof. A binary one comes without other,
// which is the literal that it implied or the conflict's.
func (t *Tracer) step(why reason, other Lit) Step {
	if why < binaryFlag {
		return Step{t.literals(why), t.numbers[t.key(t.literals(why))]}
	}
	pair := []Lit{Lit(why - binaryFlag), other}
	return Step{pair, t.numbers[t.key(pair)]}
}

// cause returns why a literal is true: no clause, if it was decided.
func (t *Tracer) cause(l Lit) Step {
	if why := t.vars[l.Var()].reason; why != noReason {
		return t.step(why, l)
	}
	return t.causes[l.Var()]
}

func (t *Tracer) begin(level int) {
	t.visit, t.boundary = t.visit+1, int32(level)
	t.hints, t.premises, t.decided = t.hints[:0], t.premises[:0], t.decided[:0]
}

// because adds a hint, after those that falsify its literals of unvisited variables.
func (t *Tracer) because(step Step) {
	for _, l := range step.Clause {
		if t.visited[l.Var()] != t.visit {
			t.justify(l.Not())
		}
	}
	t.hints = append(t.hints, step.ID)
}

// justify accounts for a true literal, once.
func (t *Tracer) justify(l Lit) {
	v := l.Var()
	if t.visited[v] == t.visit {
		return
	}
	switch t.visited[v] = t.visit; {
	case t.vars[v].level == 0:
		t.hints = append(t.hints, t.unit(l))
	case t.vars[v].level <= t.boundary:
		t.premises = append(t.premises, l.Not())
	case t.vars[v].reason >= binaryFlag: // As below, without a slice for the pair.
		other := Lit(t.vars[v].reason - binaryFlag)
		t.justify(other.Not())
		t.hints = append(t.hints, t.numbers[t.keys[l]+t.keys[other]])
	default:
		if cause := t.cause(l); cause.ID != 0 {
			t.because(cause)
		} else {
			t.decided = append(t.decided, l.Not())
		}
	}
}

// unit returns the unit clause of a literal that holds everywhere. Those that the
// proof lacks are derived in the trail's order, so each finds the ones that it needs.
func (t *Tracer) unit(l Lit) int64 {
	for ; t.units[l] == 0; t.withUnits++ {
		next := t.trail[t.withUnits]
		if t.units[next] != 0 {
			continue
		}
		var hints []int64
		cause := t.cause(next)
		for _, other := range cause.Clause {
			if other != next {
				hints = append(hints, t.units[other.Not()])
			}
		}
		t.units[next] = t.write([]Lit{next}, append(hints, cause.ID))
	}
	return t.units[l]
}

// derive writes the clause of the decisions that have made a step false.
func (t *Tracer) derive(falsified Step) Step {
	t.begin(0)
	t.because(falsified)
	return t.conclude()
}

// conclude writes the clause of the decisions and premises that the hints refute.
func (t *Tracer) conclude() Step {
	clause := slices.Concat(t.decided, t.premises)
	return Step{clause, t.write(clause, t.hints)}
}

func (t *Tracer) write(clause []Lit, hints []int64) int64 {
	t.spelled = t.spelled[:0]
	for _, l := range clause {
		t.spelled = append(t.spelled, l.DIMACS())
	}
	return t.proof.Add(t.spelled, hints...)
}

// Follows reports, after Sat, that propagation alone set a literal from the assumptions.
func (t *Tracer) Follows(l Lit) bool {
	return t.value[l] == True && t.LevelOf(l.Var()) <= len(t.assumed)+1
}

// Avoid makes the next search try the opposites of the literals first.
func (t *Tracer) Avoid(lits []Lit) {
	for _, l := range lits {
		t.prefer(l.Not())
	}
}

// LevelOf returns the level of a variable that is set.
func (t *Tracer) LevelOf(v Var) int { return int(t.vars[v].level) }

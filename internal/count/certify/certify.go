// Package certify writes the certificate of a count from the circuit that the
// component search compiles, by following that circuit with unit propagation.
//
// The simplified clauses are derived first, each by refuting its negation. That they
// lose nothing needs no steps: a checker sees that the root entails the original ones.
//
// Each node is proved once, alone or in a chain, by a lemma: it holds if some literals are false.
// Those are literals that the clauses of its component have lost, which the search's
// cache makes the same wherever the node recurs. A learned clause could bring in
// others, so the trail is kept by a kernel that learns nothing. A literal that it
// cannot reach goes to a second kernel, which is told the lost literals alone.
package certify

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/proof/scpog"
	"github.com/geosat-solver/geosat/internal/sat"
)

// ErrMismatch reports a circuit that is not the problem's.
var ErrMismatch = errors.New("internal error: the circuit is not a decision-DNNF of the formula's models")

// Options adjusts Write.
type Options struct {
	// Memory is the bytes that learned clauses may take; 0 sets no bound.
	Memory int64
	// Progress, unless nil, is called now and then.
	Progress func()
}

// proved is a node's lemma, with its premises.
type proved struct {
	lemma    scpog.Lemma
	premises []cnf.Lit
}

type prover struct {
	ctx     context.Context
	opts    Options
	problem *problem.Problem
	clauses *cnf.Rows  // the problem's, then the simplified ones
	numbers []scpog.ID // of those; nil for the problem's
	circuit *ddnnf.Circuit
	out     *scpog.Writer
	err     error // once set, the proof unwinds
	visits  int

	trail   *sat.Tracer
	refuter *sat.Tracer // made when first needed
	finder  *finder     // likewise
	units   []sat.Step  // that the trail has and the refuter lacks

	parents  []uint8 // by node, up to 2
	lengths  []int32 // by sum with one parent: of the chain that it begins
	lemmas   map[use]proved
	marked   []bool  // by literal, within one function
	owners   []int32 // by variable, within one function
	goals    []sat.Lit
	suspects []sat.Var
	spare    []*branch
}

// use is a node, and the component in which it chooses hidden values.
type use struct {
	node ddnnf.Node
	key  key
}

// branch is a product, with what the proof needs only until that is written.
type branch struct {
	scpog.Branch
	steps  []scpog.ID
	lemmas []scpog.Lemma
}

// Write writes the certificate that c has the models of p. The circuit is a
// decision-DNNF compiled from simplified: clauses that are equivalent to p's.
func Write(ctx context.Context, w io.Writer, p *problem.Problem, simplified *cnf.Rows, c *ddnnf.Circuit, opts Options) error {
	pr := &prover{ctx: ctx, opts: opts, problem: p, clauses: &p.Clauses, circuit: c, out: scpog.NewWriter(w, p.Vars, &p.Clauses, p.Shown),
		parents: make([]uint8, c.Len()), lemmas: map[use]proved{}, marked: make([]bool, 2*p.Vars+2)}
	if c.Root() == ddnnf.None {
		if step, refuted := pr.search(component{}); refuted {
			return pr.out.Refuted(step.ID)
		}
		pr.fail()
		return pr.err
	}
	if pr.derive(simplified); pr.err != nil {
		return pr.err
	}
	for n := range ddnnf.Node(c.Len()) {
		for _, child := range c.Children(n) {
			pr.parents[child] = min(pr.parents[child]+1, 2)
		}
	}
	pr.lengths = make([]int32, c.Len())
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		if c.IsSum(n) && pr.parents[n] == 1 {
			for _, side := range c.Children(n) {
				pr.lengths[n] = max(pr.lengths[n], 1+pr.lengths[pr.nextLink(side)])
			}
		}
	}
	if pr.trail = pr.newTracer(); pr.trail.Refuted() {
		pr.fail()
		return pr.err
	}
	var whole region
	if slices.Contains(p.Hidden, true) {
		for v := 1; v <= p.Vars; v++ {
			whole.vars = append(whole.vars, sat.Var(v))
		}
	}
	root := pr.follow(c.Root(), 0, whole)
	if pr.err != nil {
		return pr.err
	}
	return pr.out.Root(&root.Branch)
}

// derive proves the simplified clauses, which then take the place of the problem's.
func (pr *prover) derive(simplified *cnf.Rows) {
	solver, numbers := pr.newTracer(), make([]scpog.ID, simplified.Len())
	pr.deriveStars(solver, simplified)
	var lits []sat.Lit
	for i := 0; i < len(numbers) && pr.err == nil; i++ {
		var matters bool
		if lits, matters = sat.Convert(lits, simplified.At(i)); !matters {
			continue
		}
		var result sat.Result
		if result, numbers[i] = solver.Derive(lits); result != sat.Unsat {
			pr.fail()
		} else if i%256 == 0 {
			pr.poll()
		}
	}
	pr.clauses, pr.numbers = simplified, numbers
}

// deriveStars takes together the pairs that share a literal, if there are many and the
// problem lacks them. A class of equivalent variables gives such pairs.
func (pr *prover) deriveStars(solver *sat.Tracer, simplified *cnf.Rows) {
	const many = 4
	partners := make([][]sat.Lit, 2*pr.problem.Vars+2)
	for clause := range simplified.All() {
		if len(clause) != 2 {
			continue
		}
		if a, b := sat.FromDIMACS(clause[0]), sat.FromDIMACS(clause[1]); !solver.HasPair(a, b) {
			partners[a], partners[b] = append(partners[a], b), append(partners[b], a)
		}
	}
	for hub, others := range partners {
		if len(others) >= many && pr.err == nil {
			solver.DerivePairs(sat.Lit(hub), others)
			pr.poll()
		}
	}
}

func (pr *prover) newTracer() *sat.Tracer {
	const bytesPerLiteral = 32
	t := sat.NewTracer(pr.problem.Vars+1, pr.clauses, pr.numbers, budget.New(pr.ctx, budget.Unlimited), pr.out)
	if pr.opts.Memory > 0 {
		t.MaxLearned = int(min(max(pr.opts.Memory/bytesPerLiteral, 200), 1<<28))
	}
	t.Poll = func() bool { pr.poll(); return pr.err != nil }
	return t
}

// fail ends the proof, where the circuit and the clauses disagree or a search was stopped.
func (pr *prover) fail() {
	if pr.poll(); pr.err == nil {
		pr.err = ErrMismatch
	}
}

func (pr *prover) poll() {
	if pr.err == nil {
		pr.err = context.Cause(pr.ctx)
	}
	if pr.err == nil {
		pr.err = pr.out.Err()
	}
	if pr.opts.Progress != nil {
		pr.opts.Progress()
	}
}

func (pr *prover) value(l cnf.Lit) sat.Value { return pr.trail.Values()[sat.FromDIMACS(l)] }

// prove returns a node's lemma, whose premises are false, and whether that is kept.
func (pr *prover) prove(n ddnnf.Node, r region) (p proved, kept bool) {
	if kept = pr.parents[n] > 1; kept {
		p, known := pr.lemmas[use{n, r.key}]
		if known && !slices.ContainsFunc(p.premises, func(l cnf.Lit) bool { return pr.value(l) != sat.False }) {
			return p, true
		}
	}
	if pr.circuit.IsSum(n) {
		p = pr.decide(n, r)
	} else if b := pr.follow(n, 0, r); pr.err == nil && len(b.Lits)+len(b.Parts) > 0 {
		p = proved{pr.out.Product(&b.Branch), slices.Clone(b.Premises)}
		pr.release(b)
	}
	if kept {
		pr.lemmas[use{n, r.key}] = p
	}
	return p, kept
}

// decide proves a sum, together with the longest chain of sums below it that have no other parent.
func (pr *prover) decide(n ddnnf.Node, r region) proved {
	level, base := pr.trail.Level(), len(pr.goals)
	defer func() { pr.trail.Backtrack(level); pr.goals = pr.goals[:base] }()
	var branches []*branch
	var starts []int // of the second branches' goals
	for n != ddnnf.None && pr.err == nil {
		sides := pr.circuit.Children(n)
		l := pr.decision(sides)
		if l == 0 || pr.value(l) != sat.Unset {
			pr.fail()
			break
		}
		aside, along := sides[0], sides[1]
		if pr.lengths[pr.nextLink(aside)] > pr.lengths[pr.nextLink(along)] {
			aside, along, l = along, aside, -l
		}
		first := pr.follow(aside, l, r)
		pr.require(first.Premises)
		starts, n = append(starts, len(pr.goals)), pr.nextLink(along)
		var second *branch
		second, r = pr.enter(along, -l, r, n)
		branches = append(branches, first, second)
	}
	if pr.err != nil {
		return proved{}
	}
	starts = append(starts, len(pr.goals))
	hints, lost := pr.trail.Explain(level, pr.goals[base:starts[0]])
	chain := make([]*scpog.Branch, len(branches))
	for i, b := range branches {
		if chain[i] = &b.Branch; i%2 == 1 {
			before := len(hints)
			hints, lost = pr.trail.ExplainMore(pr.goals[starts[i/2]:starts[i/2+1]])
			b.Hints = append(b.Hints, hints[before:]...)
		}
	}
	premises := appendDIMACS(nil, lost)
	lemma := pr.out.Chain(chain, premises)
	for _, b := range branches {
		pr.release(b)
	}
	return proved{lemma, premises}
}

// nextLink returns the child of a product that begins the longest chain, or None.
func (pr *prover) nextLink(n ddnnf.Node) (next ddnnf.Node) {
	for _, child := range pr.circuit.Children(n) {
		if pr.lengths[child] > pr.lengths[next] {
			next = child
		}
	}
	return next
}

// require makes it a goal that the premises are false.
func (pr *prover) require(premises []cnf.Lit) {
	for _, l := range premises {
		pr.goals = append(pr.goals, sat.FromDIMACS(-l))
	}
}

func appendDIMACS(to []cnf.Lit, lits []sat.Lit) []cnf.Lit {
	for _, l := range lits {
		to = append(to, l.DIMACS())
	}
	return to
}

// decision returns a literal that the first of two products sets and the second negates, or 0.
func (pr *prover) decision(sides []ddnnf.Node) (decided cnf.Lit) {
	if len(sides) != 2 {
		return 0
	}
	first, _, _ := pr.circuit.Parts(sides[0])
	second, _, _ := pr.circuit.Parts(sides[1])
	for _, l := range second {
		pr.marked[sat.FromDIMACS(cnf.Lit(l))] = true
	}
	if i := slices.IndexFunc(first, func(l int32) bool { return pr.marked[sat.FromDIMACS(cnf.Lit(-l))] }); i >= 0 {
		decided = cnf.Lit(first[i])
	}
	for _, l := range second {
		pr.marked[sat.FromDIMACS(cnf.Lit(l))] = false
	}
	return decided
}

// follow enters a product, says why all of it holds, and leaves it.
func (pr *prover) follow(n ddnnf.Node, decided cnf.Lit, r region) *branch {
	level, base := pr.trail.Level(), len(pr.goals)
	b, _ := pr.enter(n, decided, r, ddnnf.None)
	if pr.err == nil {
		hints, premises := pr.trail.Explain(level, pr.goals[base:])
		b.Hints, b.Premises = append(b.Hints, hints...), appendDIMACS(b.Premises, premises)
	}
	pr.goals = pr.goals[:base]
	pr.trail.Backtrack(level)
	return b
}

// enter sets a product's literals, after the decided one unless that is 0, and proves
// its children but for next, whose region it returns. It pushes the goals that they need.
func (pr *prover) enter(n ddnnf.Node, decided cnf.Lit, r region, next ddnnf.Node) (b *branch, left region) {
	if b = pr.newBranch(); pr.err != nil {
		return b, left
	}
	if pr.visits++; pr.visits%64 == 0 {
		pr.poll()
	}
	set, free, children := pr.circuit.Parts(n)
	if pr.circuit.IsSum(n) { // The root may be one.
		children = []ddnnf.Node{n}
	}
	if decided != 0 {
		b.Lits = append(b.Lits, decided)
		pr.trail.Decide(sat.FromDIMACS(decided))
	}
	var around component
	for _, item := range set {
		if l := cnf.Lit(item); l != decided {
			b.Lits = append(b.Lits, l)
			pr.force(b, sat.FromDIMACS(l), &around)
		}
	}
	for _, l := range b.Lits {
		pr.goals = append(pr.goals, sat.FromDIMACS(l))
	}
	var regions []region
	if len(r.vars) > 0 {
		regions = pr.divide(b, r, free, children)
	}
	for i := 0; i < len(children) && pr.err == nil; i++ {
		var within region
		if regions != nil {
			within = regions[i]
		}
		if children[i] == next {
			left = within
			continue
		}
		part, kept := pr.prove(children[i], within)
		if part.lemma.Node == 0 { // Free variables alone.
			continue
		}
		if b.Parts = append(b.Parts, part.lemma); !kept {
			b.lemmas = append(b.lemmas, part.lemma)
		}
		pr.require(part.premises)
	}
	return b, left
}

// force makes true a literal that the trail implies. around is the component of the
// branch's last literal that needed a search, and often serves for the next.
func (pr *prover) force(b *branch, l sat.Lit, around *component) {
	switch value := pr.trail.Values()[l]; {
	case value == sat.True || pr.err != nil:
		return
	case value == sat.False:
		pr.fail()
		return
	}
	step, refuted := pr.trail.Fails(l.Not())
	if !refuted {
		if !pr.find().reached(around, l.Var()) {
			*around = pr.finder.around(l.Var())
		}
		step, refuted = pr.search(*around, l.Not())
	}
	if refuted {
		pr.imply(b, l, step)
	} else {
		pr.fail()
	}
}

// imply sets a literal by a clause in which it alone is not false: a unit, before any decision.
func (pr *prover) imply(b *branch, l sat.Lit, step sat.Step) {
	if pr.trail.Level() == 0 {
		pr.trail.Fix(step)
		pr.units = append(pr.units, step)
		return
	}
	pr.trail.Imply(l, step)
	b.steps = append(b.steps, step.ID)
}

// search looks for a model of a component with the goals, and leaves it in the refuter.
func (pr *prover) search(c component, goals ...sat.Lit) (step sat.Step, refuted bool) {
	if pr.refuter == nil {
		pr.refuter = pr.newTracer()
	}
	for _, unit := range pr.units {
		pr.refuter.Fix(unit)
	}
	pr.units = pr.units[:0]
	result, step := pr.refuter.Search(c.given, c.vars, goals...)
	if result == sat.Unknown {
		pr.fail()
	}
	return step, result == sat.Unsat
}

func (pr *prover) newBranch() *branch {
	if len(pr.spare) == 0 {
		return &branch{}
	}
	b := pr.spare[len(pr.spare)-1]
	pr.spare = pr.spare[:len(pr.spare)-1]
	return b
}

// release deletes what only a branch needed, once that is written.
func (pr *prover) release(b *branch) {
	for _, id := range b.steps {
		pr.out.Delete(id)
	}
	for _, lemma := range b.lemmas {
		pr.out.Retire(lemma)
	}
	*b = branch{scpog.Branch{Lits: b.Lits[:0], Parts: b.Parts[:0], Hints: b.Hints[:0], Premises: b.Premises[:0]}, b.steps[:0], b.lemmas[:0]}
	pr.spare = append(pr.spare, b)
}

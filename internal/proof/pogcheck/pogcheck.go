// Package pogcheck verifies the certificate of a count, in CPOG (Bryant,
// Nawrocki, Avigad and Heule, SAT 2023) or SCPOG (SAT 2025), and works out that
// count. It shares no code with the engines or with the writer of certificates.
//
// A certificate defines a graph of products and sums, and names its root. Four
// things make the root's count the formula's:
//
//   - Every model satisfies the root: hinted steps derive its unit clause from the
//     formula and the definitions (clauses.go).
//   - No assignment satisfies both arguments of a sum: hinted steps again, from
//     the definitions alone.
//   - The arguments of a product share no variable (count.go).
//   - The root entails every clause of the formula (entail.go).
//
// A Skolem node is a product of hidden literals. It is simply true for the first
// two, and for the count. For the last two it is its literals, which by then are
// known to clash with no others: they extend each counted assignment to a model.
//
// The work grows about as the graph does. With weights, though, each node of a chain has a
// long number of its own, so the arithmetic is quadratic in the chain's length.
package pogcheck

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Result is what a valid certificate proves.
type Result struct {
	// Satisfiable says whether there is a model. Weights can sum to 0 although there is.
	Satisfiable bool
	// Value answers the formula's task, with its weights and its multiplier.
	Value *big.Rat
	// Nodes and Steps count the certificate's definitions and its added clauses.
	Nodes, Steps int64
	// Visits counts the arguments of products that were met in showing what the root entails.
	Visits int64
}

// Error says why a certificate was rejected.
type Error struct {
	Line  int64 // 0 if the fault is on no one line
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

func reject(line int64, format string, args ...any) error {
	return &Error{line, fmt.Sprintf(format, args...)}
}

// The kinds of node, by their letters in a certificate.
const (
	product = 'p'
	sum     = 's'
	skolem  = 't'
)

// node is what a variable above the formula's stands for.
type node struct {
	args    place
	line    int64
	parents int32 // among the nodes that the root reaches
	kind    byte  // 0 if the variable has no definition
}

type checker struct {
	formula *cnf.Formula
	vars    int32
	hidden  []bool // by variable of the formula
	in      *reader
	clauses
	nodes []node // variable v is nodes[v-vars-1]
	args  lists  // of the nodes

	root             int32
	hasRoot, refuted bool
	hasSkolem        bool
	deletedInput     bool
	result           Result
}

// Check verifies a certificate, given as plain text, against f. One that is
// malformed or wrong gives an *Error; other errors leave it unjudged.
func Check(ctx context.Context, f *cnf.Formula, certificate io.Reader) (Result, error) {
	if err := f.Validate(); err != nil {
		return Result{}, err
	}
	if f.DNF || f.XORs.Len() > 0 {
		return Result{}, errors.New("a certificate speaks of plain clauses, and the formula has DNF terms or XOR rows")
	}
	c := newChecker(f, certificate)
	for c.in.next() {
		if c.in.line%1024 == 0 && ctx.Err() != nil {
			return Result{}, context.Cause(ctx)
		}
		if err := c.apply(); err != nil {
			return Result{}, reject(c.in.line, "%v", err)
		}
	}
	if c.in.err != nil {
		return Result{}, c.in.err
	}
	if err := c.conclude(ctx); err != nil {
		return Result{}, err
	}
	return c.result, nil
}

func newChecker(f *cnf.Formula, certificate io.Reader) *checker {
	c := &checker{formula: f, vars: int32(f.Vars), in: newReader(certificate)}
	c.hidden = slices.Repeat([]bool{f.Task.Projected()}, f.Vars+1)
	for _, v := range f.Shown {
		c.hidden[v] = false
	}
	c.table, c.holds = make([]entry, 1, f.Clauses.Len()+1), make([]bool, 2*f.Vars+2)
	var lits []int32
	for clause := range f.Clauses.All() {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, int32(l))
		}
		c.push(owed, lits...)
	}
	return c
}

func abs(l int32) int32 { return max(l, -l) }

// node returns the definition of a literal's variable, or nil for one of the formula.
func (c *checker) node(l int32) *node {
	if abs(l) <= c.vars {
		return nil
	}
	return &c.nodes[abs(l)-c.vars-1]
}

// known checks that each literal is of the formula or of a node.
func (c *checker) known(lits ...int32) error {
	for _, l := range lits {
		if i := int(abs(l) - c.vars - 1); l == 0 || i >= len(c.nodes) || i >= 0 && c.nodes[i].kind == 0 {
			return fmt.Errorf("%d is neither a literal of the formula nor a node defined so far", l)
		}
	}
	return nil
}

// apply checks the line in hand and makes it part of the proof.
func (c *checker) apply() error {
	in := c.in
	switch in.command {
	case "r":
		if c.hasRoot {
			return errors.New("the root is named twice")
		}
		c.root, c.hasRoot = in.lits[0], true
		return nil
	case "d":
		c.deletedInput = c.deletedInput || in.id <= int64(c.formula.Clauses.Len())
		return c.deleteImplied(in.id, in.hints)
	case "D":
		return c.forget(in.hints)
	}
	if in.id < int64(len(c.table)) {
		return fmt.Errorf("the clause number %d is not above %d, the last in use", in.id, len(c.table)-1)
	}
	if err := in.plausible("clause", in.id-int64(c.formula.Clauses.Len())); err != nil {
		return err
	}
	c.table = append(c.table, make([]entry, in.id-int64(len(c.table)))...)
	if in.command != "a" && in.command != "as" {
		return c.define(in.command[0], in.lits[0], in.lits[1:])
	}
	kind := derived
	if in.command == "as" {
		kind = structural
	}
	if err := c.known(in.lits...); err != nil {
		return err
	}
	if err := c.implied(in.lits, in.hints, kind == structural); err != nil {
		return err
	}
	c.push(kind, in.lits...)
	c.refuted = c.refuted || len(in.lits) == 0
	c.result.Steps++
	return nil
}

// define adds a node and its defining clauses.
func (c *checker) define(kind byte, v int32, args []int32) error {
	if v <= c.vars || c.known(v) == nil {
		return fmt.Errorf("a node needs a new variable above the formula's %d, and %d is none", c.vars, v)
	}
	if err := errors.Join(c.in.plausible("variable", int64(v-c.vars)), c.known(args...)); err != nil {
		return err
	}
	switch kind {
	case product:
		all := append(c.scratch[:0], v)
		for _, l := range args {
			all = append(all, -l)
		}
		c.scratch = all
		c.push(definition, all...)
		for _, l := range args {
			c.push(definition, -v, l)
		}
	case sum:
		if err := c.implied([]int32{-args[0], -args[1]}, c.in.hints, true); err != nil {
			return fmt.Errorf("the arguments of sum %d are not shown to exclude each other: %w", v, err)
		}
		c.push(definition, -v, args[0], args[1])
		c.push(definition, v, -args[0])
		c.push(definition, v, -args[1])
	case skolem:
		for _, l := range args {
			if abs(l) > c.vars || !c.hidden[abs(l)] {
				return fmt.Errorf("a Skolem node takes hidden literals, and %d is none; is the formula's projection the one that was counted?", l)
			}
		}
		c.push(definition, v)
		c.hasSkolem = true
	}
	if missing := int(v-c.vars) - len(c.nodes); missing > 0 {
		c.nodes, c.holds = append(c.nodes, make([]node, missing)...), append(c.holds, make([]bool, 2*missing)...)
	}
	*c.node(v) = node{args: c.args.store(args), line: c.in.line, kind: kind}
	c.result.Nodes++
	return nil
}

// conclude checks what no single line shows, and fills in the result.
func (c *checker) conclude(ctx context.Context) error {
	switch {
	case c.refuted:
		c.result.Value = new(big.Rat)
		return nil
	case !c.hasRoot:
		return reject(0, "the certificate names no root and derives no empty clause; is it cut short?")
	case c.root == 0:
		return reject(0, "the root 0 claims that there is no model, but the empty clause is never derived")
	case c.known(c.root) != nil:
		return reject(0, "the root %d is never defined; is the certificate cut short?", c.root)
	case c.deletedInput && c.hasSkolem:
		return reject(0, "a certificate with Skolem nodes must leave the formula's clauses undeleted")
	}
	inputs, err := c.debts()
	if err != nil {
		return err
	}
	c.clauses = clauses{}
	g, err := c.reach()
	if err != nil {
		return err
	}
	if c.result.Value, err = g.count(ctx, c.formula.Task.Weighted()); err != nil {
		return err
	}
	unweighted := c.result.Value
	if unweighted.Sign() == 0 && c.formula.Task.Weighted() {
		if unweighted, err = g.count(ctx, false); err != nil {
			return err
		}
	}
	if c.result.Satisfiable = unweighted.Sign() != 0; c.formula.Multiplier != nil {
		c.result.Value.Mul(c.result.Value, c.formula.Multiplier)
	}
	return g.entails(ctx, inputs)
}

// debts checks that the root's unit clause is present, and returns the numbers of
// the formula's clauses that the root has yet to entail.
func (c *checker) debts() (inputs []int, err error) {
	found := false
	for id, e := range c.table {
		if e.kind() == absent {
			continue
		}
		switch lits := c.at(e.place()); {
		case len(lits) == 1 && lits[0] == c.root:
			found = true
		case e.kind() != owed:
		case id <= c.formula.Clauses.Len():
			inputs = append(inputs, id)
		default:
			return nil, reject(0, "a clause of the formula was deleted with the help of clause %d, which is never deleted", id)
		}
	}
	if !found {
		return nil, reject(0, "the unit clause of the root %d is never derived; is the certificate cut short?", c.root)
	}
	return inputs, nil
}

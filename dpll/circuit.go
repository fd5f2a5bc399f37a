package dpll

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
)

// Circuit is a formula's models as a d-DNNF, with the task to be answered about
// them. Each question takes at most a pass or two over it, and no search.
//
// A Circuit never changes, and goroutines can share it. It knows nothing of hidden
// variables, so only shown ones can be assumed.
type Circuit struct {
	nodes   *ddnnf.Circuit
	task    *cnf.Formula     // without rows
	problem *problem.Problem // likewise
	scale   problem.Scale
	origin  Result                       // the engine that made it, and its Stats
	source  nnf.Source                   // for the seal of its file
	values  atomic.Pointer[ddnnf.Values] // without assumptions, once they are needed
}

func newCircuit(nodes *ddnnf.Circuit, f *cnf.Formula, origin Result) *Circuit {
	c := &Circuit{nodes: nodes, task: copyTask(f), origin: origin}
	c.problem, c.scale = problem.Lower(c.task)
	return c
}

// forCircuit hides the auxiliary variables of f, unless their weights are needed.
func forCircuit(f *cnf.Formula) *cnf.Formula {
	for v := range f.Weights {
		if v > f.Own() && f.Task.Weighted() {
			return f
		}
	}
	if f.Auxiliary == 0 {
		return f
	}
	projected := *f
	projected.Project(shownVars(f)...)
	return &projected
}

// copyTask returns all of f but its rows, sharing nothing with it.
func copyTask(f *cnf.Formula) *cnf.Formula {
	task := &cnf.Formula{Vars: f.Vars, Auxiliary: f.Auxiliary, Task: f.Task, Shown: slices.Clone(f.Shown), Names: maps.Clone(f.Names), Helpers: maps.Clone(f.Helpers)}
	if task.Aliases = maps.Clone(f.Aliases); f.Multiplier != nil {
		task.Multiplier = new(big.Rat).Set(f.Multiplier)
	}
	task.Weights = make(map[int]cnf.Weight, len(f.Weights))
	for v, w := range f.Weights {
		task.Weights[v] = cnf.Weight{Pos: new(big.Rat).Set(w.Pos), Neg: new(big.Rat).Set(w.Neg)}
	}
	return task
}

// Task returns a new formula without clauses that has the circuit's variables,
// names, projection and weights.
func (c *Circuit) Task() *cnf.Formula { return copyTask(c.task) }

// WithTask returns the same models under the variables, names, projection and
// weights of f, whose clauses play no part. Variables that f adds are free, or
// hidden if the circuit is projected. A hidden variable cannot be shown again.
//
// Only the models in which the options' assumptions hold are kept. To assume
// anything, or to hide a variable that is not free, takes a compilation.
func (c *Circuit) WithTask(ctx context.Context, f *cnf.Formula, opts Options) (*Circuit, error) {
	s, err := opts.settings(f)
	switch {
	case err != nil:
		return nil, err
	case f.Vars < c.task.Vars:
		return nil, fmt.Errorf("the circuit has %d variables, not %d", c.task.Vars, f.Vars)
	}
	if err := c.checkAssumptions(opts.Assume); err != nil {
		return nil, err
	}
	f = forCircuit(f)
	next := newCircuit(c.nodes, f, c.origin)
	if next.source = c.source.Assuming(opts.Assume); c.nodes.Root() == ddnnf.None {
		return next, nil
	}
	var more []int32
	drop, recompile := false, len(opts.Assume) > 0
	for v, use := range c.nodes.Uses(f.Vars) {
		switch shown := v > 0 && next.problem.Shown(v); {
		case shown && use == ddnnf.Unused && c.task.Task.Projected():
			return nil, fmt.Errorf("the circuit is projected and says nothing of variable %d, so that cannot be counted", v)
		case shown && use == ddnnf.Unused:
			more = append(more, int32(v))
		case !shown:
			drop, recompile = drop || use == ddnnf.OnlyFree, recompile || use == ddnnf.Set
		}
	}
	switch {
	case recompile:
		p := c.nodes.Clauses(f.Vars).Assuming(opts.Assume)
		p.Hidden = make([]bool, p.Vars+1)
		for v := range p.Hidden {
			p.Hidden[v] = v > f.Vars || !next.problem.Shown(v)
		}
		if next.nodes, next.origin, err = s.compile(ctx, problem.Mixed{Rest: p}, &opts); err != nil {
			return nil, err
		}
	case drop || more != nil:
		next.nodes = c.nodes.Rescope(more, func(v int32) bool { return !next.problem.Shown(int(v)) })
	}
	return next, nil
}

func (c *Circuit) checkAssumptions(assume []cnf.Lit) error {
	if err := checkLiterals(c.task, assume); err != nil {
		return err
	}
	for _, l := range assume {
		if !c.problem.Shown(l.Var()) && c.nodes.Root() != ddnnf.None {
			return fmt.Errorf("cannot assume %d: the circuit is projected, and that variable is hidden", l)
		}
	}
	return nil
}

// weigh evaluates the circuit under assumptions.
func (c *Circuit) weigh(ctx context.Context, assume []cnf.Lit) (*ddnnf.Values, error) {
	if err := c.checkAssumptions(assume); err != nil {
		return nil, err
	}
	if values := c.values.Load(); values != nil && len(assume) == 0 {
		return values, nil
	}
	values, err := c.nodes.Weigh(ctx, c.problem, assume...)
	if err == nil && len(assume) == 0 {
		c.values.Store(values)
	}
	return values, err
}

func (c *Circuit) result(ctx context.Context, values *ddnnf.Values, assume ...cnf.Lit) (Result, error) {
	result := c.origin
	count, err := values.Count(ctx, assume...)
	if err == nil {
		result.set(c.task, count, c.scale)
	}
	return result, err
}

// Count answers the task over the models in which the literals are true. After
// the first call it visits only the nodes above their variables. The result's
// Engine and Stats are the compilation's, and empty for a circuit that was read.
func (c *Circuit) Count(ctx context.Context, assume ...cnf.Lit) (Result, error) {
	if err := c.checkAssumptions(assume); err != nil {
		return Result{}, err
	}
	values, err := c.weigh(ctx, nil)
	if err != nil {
		return Result{}, err
	}
	return c.result(ctx, values, assume...)
}

// shownVars lists the variables that a formula's task counts, ascending.
func shownVars(f *cnf.Formula) (vars []int) {
	if f.Task.Projected() {
		return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(f.Shown))), func(v int) bool { return v > f.Own() })
	}
	vars = make([]int, f.Own())
	for i := range vars {
		vars[i] = i + 1
	}
	return vars
}

// Models yields the models in which the literals are true, as [Models] does.
func (c *Circuit) Models(ctx context.Context, assume ...cnf.Lit) iter.Seq2[[]cnf.Lit, error] {
	return c.list(ctx, assume, true)
}

// Cubes yields disjoint partial assignments, as [Cubes] does.
func (c *Circuit) Cubes(ctx context.Context, assume ...cnf.Lit) iter.Seq2[[]cnf.Lit, error] {
	return c.list(ctx, assume, false)
}

func (c *Circuit) list(ctx context.Context, assume []cnf.Lit, whole bool) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		if values, err := c.weigh(ctx, assume); err != nil {
			yield(nil, err)
		} else {
			spell(ctx, values.Cubes(whole), shownVars(c.task), yield)
		}
	}
}

// spell yields assignments that are indexed by variable as lists of literals.
func spell(ctx context.Context, assignments iter.Seq[[]cnf.Lit], shown []int, yield func([]cnf.Lit, error) bool) {
	lits := make([]cnf.Lit, 0, len(shown))
	for assignment := range assignments {
		if ctx.Err() != nil {
			yield(nil, context.Cause(ctx))
			return
		}
		lits = lits[:0]
		for _, v := range shown {
			if l := assignment[v]; l != 0 {
				lits = append(lits, l)
			}
		}
		if !yield(lits, nil) {
			return
		}
	}
}

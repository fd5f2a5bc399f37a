// Package question answers what can be asked about a problem. Each question says what it
// needs to survive the chain of reductions and which algebra the methods are to emit
// into, has the schedule find a value, and lifts that.
package question

import (
	"cmp"
	"context"
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Count returns the count of a chain that has been begun for [algebra.Integers]. Past so
// many ticks it gives up with [schedule.ErrBudget]. The statistics, here as elsewhere, are
// also valid beside an error.
func Count(ctx context.Context, chain reduce.Chain, ticks int64, opts schedule.Options) (problem.Count, schedule.Stats, error) {
	run := schedule.New(chain, opts)
	count, err := weight(run.Answer(ctx, ticks))
	return count, run.Stats(), err
}

// countAfresh counts a problem from its first reduction on, and returns the run that did.
func countAfresh(ctx context.Context, m problem.Mixed, opts schedule.Options) (problem.Count, *schedule.Run, error) {
	run := schedule.New(reduce.Begin(ctx, m, reduce.Count, algebra.Integers, opts.Off), opts)
	count, err := weight(run.Answer(ctx, budget.Unlimited))
	return count, run, err
}

// weight lifts a result in an algebra of integers.
func weight(result *schedule.Result, err error) (problem.Count, error) {
	if err != nil {
		return problem.Count{}, err
	}
	return problem.Count{Value: result.Of.Weight(result.Value.Big()), Satisfiable: result.Satisfiable}, nil
}

// compiler is a run that builds a circuit.
type compiler struct {
	*schedule.Run
	memory int64
}

func newCompiler(ctx context.Context, m problem.Mixed, need reduce.Need, opts schedule.Options) compiler {
	opts.Kept = opts.Kept || need != reduce.Models
	return compiler{schedule.New(reduce.Begin(ctx, m, need, algebra.Circuits, opts.Off), opts), opts.Memory}
}

// circuit goes on for so many ticks, and returns the circuit with the chain that it is of.
func (c compiler) circuit(ctx context.Context, ticks int64) (*ddnnf.Circuit, reduce.Chain, error) {
	result, err := c.Answer(ctx, ticks)
	if err != nil {
		return nil, reduce.Chain{}, err
	}
	circuit, err := c.lift(ctx, result)
	return circuit, result.Of, err
}

// lift returns the circuit of the survivors for the need Models, and otherwise that of all shown variables.
func (c compiler) lift(ctx context.Context, result *schedule.Result) (*ddnnf.Circuit, error) {
	circuit := result.Of.Survivors(result.Algebra.(*algebra.Sheet), result.Value)
	if result.Of.Need != reduce.Models {
		if circuit = result.Of.Restore(ctx, circuit, c.memory); circuit == nil {
			return nil, cmp.Or(context.Cause(ctx), schedule.ErrTooLarge)
		}
	}
	return circuit, nil
}

// Compiling adjusts Compile.
type Compiling struct {
	// AnyShape lets a circuit that does not come at once have all threads, whose timing then
	// shapes it. Otherwise it is the same every time.
	AnyShape bool
	// Countable, unless nil, is called if the circuit does not come at once and the count does.
	Countable func()
}

// Compile returns a smooth d-DNNF of the models over the shown variables, leaving the weights aside.
func Compile(ctx context.Context, m problem.Mixed, how Compiling, opts schedule.Options) (*ddnnf.Circuit, schedule.Stats, error) {
	alone, brief := opts, schedule.Brief(m.Rest)/8
	alone.Threads = 1
	c := newCompiler(ctx, m, reduce.Circuit, alone)
	circuit, _, err := c.circuit(ctx, brief)
	if errors.Is(err, schedule.ErrBudget) && how.AnyShape && opts.Threads > 1 {
		c = newCompiler(ctx, m, reduce.Circuit, opts)
	}
	if how.Countable != nil && (errors.Is(err, schedule.ErrBudget) || errors.Is(err, schedule.ErrTooLarge)) {
		alone.Progress, alone.Memory = nil, opts.Memory/4
		if _, _, err := Count(ctx, reduce.Begin(ctx, m, reduce.Count, algebra.Integers, opts.Off), brief, alone); err == nil {
			how.Countable()
		}
	}
	if errors.Is(err, schedule.ErrBudget) {
		circuit, _, err = c.circuit(ctx, budget.Unlimited)
	}
	return circuit, c.Stats(), err
}

// CompileEquivalent is Compile on one thread, and by those steps alone that keep every
// model, hidden variables included, as a certificate needs. It also returns the simplified
// clauses over p's own variables.
//
// Each sum of the circuit is a decision between two products, which set one variable
// both ways. A product's other literals follow from the clauses of its component: by
// propagation, or because the search has refuted the opposite branch. Hidden
// variables, pure or not, and components with nothing else, are left out.
func CompileEquivalent(ctx context.Context, p *problem.Problem, opts schedule.Options) (*ddnnf.Circuit, *cnf.Rows, schedule.Stats, error) {
	opts.Threads = 1
	c := newCompiler(ctx, problem.Mixed{Rest: p}, reduce.Proof, opts)
	circuit, chain, err := c.circuit(ctx, budget.Unlimited)
	if err != nil {
		return nil, nil, c.Stats(), err
	}
	return circuit, chain.Equivalent(), c.Stats(), nil
}

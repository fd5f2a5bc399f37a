package serve

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// headStart is how long a load waits for the circuit, unless it is told to wait or not to.
const headStart = 2 * time.Second

// formulaEngine answers from a circuit once there is one, and until then as the commands do.
// Nothing tells beforehand whether a circuit is within reach, so its compilation gets
// as long as the questions take without it.
type formulaEngine struct {
	afresh
	formula *cnf.Formula
	given   bool // the circuit is the file's, and the formula has no clauses
	shown   []int

	circuit     *dpll.Circuit
	compilation *compilation  // nil unless it is under way
	counter     *dpll.Counter // nil until it is needed
	// drewWithout keeps the draws off a circuit that came late, so that a seed goes on giving the same.
	drewWithout bool
}

func newFormulaEngine(m *Model, opts dpll.Options) *formulaEngine {
	return &formulaEngine{
		afresh: afresh{opts}, formula: m.Formula, given: m.Circuit != nil, circuit: m.Circuit,
		shown: slices.Sorted(slices.Values(m.Formula.Shown)),
	}
}

// prepare begins the compilation.
func (e *formulaEngine) prepare(ctx context.Context, compile *bool) (err error) {
	switch {
	case e.given || compile != nil && !*compile:
		return nil
	case compile != nil:
		e.circuit, err = dpll.Compile(ctx, e.formula, e.opts)
		return err
	case slices.Contains(e.opts.Disable, "circuit"):
		return nil
	}
	wait := headStart
	if deadline, limited := ctx.Deadline(); limited {
		wait = min(wait, time.Until(deadline)/2)
	}
	e.compilation = startCompilation(e.formula, e.opts)
	e.compilation.grant(wait)
	select {
	case <-e.compilation.done:
	case <-time.After(wait):
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

func (e *formulaEngine) compiled() bool {
	if c := e.compilation; c != nil && c.finished() {
		if e.circuit, e.compilation = c.circuit, nil; e.circuit != nil {
			e.counter = nil
		}
	}
	return e.circuit != nil
}

func (e *formulaEngine) forget() {
	if e.compilation != nil {
		e.compilation.stop()
	}
	e.compilation, e.counter = nil, nil
}

// serves reports that the circuit is to answer. It knows nothing of hidden variables.
func (e *formulaEngine) serves(assume []cnf.Lit) bool {
	return e.given || e.compiled() && !slices.ContainsFunc(assume, func(l cnf.Lit) bool {
		_, shown := slices.BinarySearch(e.shown, l.Var())
		return !shown && e.formula.Task.Projected()
	})
}

// repay gives the compilation the time since a question began.
func (e *formulaEngine) repay(start time.Time) {
	if e.compilation != nil {
		e.compilation.grant(time.Since(start))
	}
}

func (e *formulaEngine) count(ctx context.Context, assume []cnf.Lit) (_ dpll.Result, err error) {
	if e.serves(assume) {
		return e.circuit.Count(ctx, assume...)
	}
	defer e.repay(time.Now())
	if e.opts.Numbers == dpll.Float {
		return dpll.Count(ctx, e.formula, e.with(assume, nil, 0))
	}
	if e.counter == nil {
		opts := e.opts
		opts.Disable = append(slices.Clip(opts.Disable), "circuit") // The compilation serves every question.
		if e.counter, err = dpll.NewCounter(e.formula, opts); err != nil {
			return dpll.Result{}, err
		}
	}
	return e.counter.Count(ctx, assume...)
}

func (e *formulaEngine) marginals(ctx context.Context, assume []cnf.Lit, only []int) (dpll.Result, []dpll.Marginal, error) {
	if e.serves(assume) {
		return e.circuit.MarginalsOf(ctx, only, assume...)
	}
	defer e.repay(time.Now())
	return dpll.Marginals(ctx, e.formula, e.with(assume, only, 0))
}

func (e *formulaEngine) samples(ctx context.Context, assume []cnf.Lit, seed uint64) iter.Seq2[[]cnf.Lit, error] {
	if e.drewWithout = e.drewWithout || !e.compiled(); !e.drewWithout && e.serves(assume) {
		return e.circuit.Samples(ctx, seed, assume...)
	}
	return func(yield func([]cnf.Lit, error) bool) {
		defer e.repay(time.Now())
		dpll.Samples(ctx, e.formula, e.with(assume, nil, seed))(yield)
	}
}

func (e *formulaEngine) optimize(ctx context.Context, assume []cnf.Lit, goal dpll.Goal) ([]dpll.Ranked, error) {
	if e.serves(assume) {
		return e.circuit.Optimize(ctx, goal, assume...)
	}
	defer e.repay(time.Now())
	return dpll.Optimize(ctx, e.formula, goal, e.with(assume, nil, 0))
}

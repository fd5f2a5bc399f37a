package tabulate

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Techniques of plain tables.
var (
	Dynamic    = technique.New("dynamic")
	Relaxation = technique.New("relaxation")
)

// Plain fills tables as soon as their cost is about within a stage's budget.
var Plain = method.Kind{Switch: Dynamic, Phase: "tabulating", Guide: method.ByStage, Eighths: 2, Start: startPlain}

// The relaxed problem gets a brief try at a decomposition. It gets more only if its tables
// are nearly within reach, or are not far off and much smaller than those of the problem.
const (
	briefTry          = 1 << 24 // ticks
	nearCost, farCost = 30, 45
	clearGain         = 6
)

type plain struct {
	method.Job
	relaxed *problem.Problem // nil if there is nothing to relax, or it has not been tried
	layout  *treedecomp.Layout
	failed  [2]*treedecomp.Decomposition // of the problem and the relaxed one: their tables do not fit
}

func startPlain(_ context.Context, job method.Job) method.Method {
	if job.Problem.Hidden != nil || !suits(job) {
		return nil
	}
	return &plain{Job: job}
}

func (t *plain) Outlook() method.Outlook { return method.Outlook{} }

func (t *plain) Run(ctx context.Context, ticks int64) (answer *method.Answer, spent int64) {
	traits, limit := t.Algebra.Traits(), 3*float64(ticks)
	if t.Kept && traits.Stores { // A search makes fewer nodes, so it must first have had as much time.
		limit = float64(ticks / 4 * int64(min(t.Stage, 1)))
	}
	problems, layouts := [2]*problem.Problem{t.Problem}, [2]*treedecomp.Decomposition{t.Layout()}
	if t.Stage++; t.Stage > 1 && traits.TakesCounts() && !t.Off.Has(Relaxation) { // The first stage has shown that it is not easy.
		problems[1], layouts[1] = t.relax(ctx, ticks)
	}
	cheapest := -1
	for i, d := range layouts {
		if cost := estimate(problems[i], d, traits); d != t.failed[i] && cost < limit {
			cheapest, limit = i, cost
		}
	}
	if cheapest < 0 {
		return nil, 0
	}
	work := budget.New(ctx, 4*int64(limit)+firstSteps)
	t.Borrow(func(threads int) {
		answer = count(problems[cheapest], t.Algebra, layouts[cheapest], t.Memory, threads, work)
	})
	if ctx.Err() == nil {
		t.failed[cheapest] = layouts[cheapest]
	}
	return answer, work.Spent()
}

// firstSteps is a budget that the smallest tables do not pass.
const firstSteps = 1 << 10

// relax decomposes the problem without its long clauses.
func (t *plain) relax(ctx context.Context, ticks int64) (*problem.Problem, *treedecomp.Decomposition) {
	if t.relaxed == nil {
		if t.relaxed = relax(t.Problem); t.relaxed == nil {
			t.Off |= Relaxation
			return nil, nil
		}
		t.layout = treedecomp.NewLayout(ctx, t.relaxed.Vars, &t.relaxed.Clauses, t.Seed, t.Off)
	}
	if t.layout.Best == nil {
		t.layout.Improve(ctx, min(ticks, briefTry), 0, t.Borrow)
		ticks -= briefTry
	}
	if best, plain := t.layout.Best, t.Layout().Cost; best != nil && ticks > 0 && best.Cost < max(min(nearCost, plain+1), min(farCost, plain-clearGain)) {
		t.layout.Improve(ctx, ticks, 0, t.Borrow)
	}
	if ctx.Err() != nil { // The graph may be incomplete.
		t.relaxed = nil
		return nil, nil
	}
	return t.relaxed, t.layout.Best
}

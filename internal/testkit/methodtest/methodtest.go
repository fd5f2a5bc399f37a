// Package methodtest stands in for the schedule in the tests of a method.
package methodtest

import (
	"context"
	"math/rand/v2"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Job returns a job of counting p, with a quick decomposition.
func Job(ctx context.Context, p *problem.Problem, threads int, memory int64) method.Job {
	layout := sync.OnceValue(func() *treedecomp.Decomposition {
		l := treedecomp.NewLayout(ctx, p.Vars, &p.Clauses, 0, 0)
		l.Improve(ctx, 1<<19, 0, func(step func(int)) { step(1) })
		return l.Best
	})
	return method.Job{
		Problem: p, Algebra: algebra.Integers(p, nil), Layout: layout, Memory: memory,
		Threads: threads, Borrow: func(step func(int)) { step(threads) }, Report: func(method.Stats) {},
	}
}

// Count returns an answer in integers as a count.
func Count(a *method.Answer) problem.Count {
	return problem.Count{Value: a.Value.Copy(), Satisfiable: a.Satisfiable}
}

// Finish runs a method in growing instalments. It returns nil if the method gives up.
func Finish(ctx context.Context, m method.Method, ticks int64) (answer *method.Answer) {
	if lead, ok := m.(method.Lead); ok {
		lead.Begin(ctx, nil, func() {})
		defer lead.End()
	}
	for ; answer == nil && !m.Outlook().Hopeless && ticks < budget.Unlimited; ticks += ticks/8 + 1 {
		answer, _ = m.Run(ctx, ticks)
	}
	return answer
}

// AnyOff switches each technique off with a chance of one in n.
func AnyOff(r *rand.Rand, n int) (off technique.Set) {
	for _, name := range technique.Names() {
		if one, _ := technique.Parse(name); r.IntN(n) == 0 {
			off |= one
		}
	}
	return off
}

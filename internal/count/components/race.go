package components

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

// question is a call of the kernel. If it is hard and there is no branch to hand
// over, idle threads take it up as well, trading clauses, and the first answer counts.
type question struct {
	trail int
	scope []sat.Var

	// These are set once there is a rival.
	ctx     context.Context
	cancel  context.CancelFunc
	answers chan answer
}

type answer struct {
	result sat.Result
	model  []bool
}

// extend is the kernel's Extend, with any help that can be had.
func (w *worker) extend(agreed int, scope []sat.Var) sat.Result {
	q := &w.question
	*q = question{trail: len(w.solver.Trail()), scope: scope}
	result := w.solver.Extend(agreed, scope)
	if q.answers == nil {
		return result
	}
	q.cancel()
	if result == sat.Unknown && len(q.answers) > 0 {
		a := <-q.answers
		if result = a.result; result == sat.Sat {
			w.solver.SetModel(a.model)
		}
	}
	*q = question{}
	return result
}

// recruit puts an idle thread on the question that the kernel is working on.
func (w *worker) recruit() {
	c, q := &w.crew, &w.question
	rival, ok := c.hire(w.maxWorkers())
	if !ok {
		return
	}
	if q.answers == nil {
		q.ctx, q.cancel = context.WithCancel(c.ctx)
		q.answers = make(chan answer, 1)
	}
	position, scope, work, answers := w.solver.HandOver(q.trail), slices.Clone(q.scope), budget.New(q.ctx, budget.Unlimited), q.answers
	c.running.Go(func() {
		rival = w.ready(rival, work)
		rival.rival = true
		if a := rival.answer(position, scope); a.result != sat.Unknown {
			select {
			case answers <- a:
			default:
			}
		}
		rival.rival = false
		rival.report()
		c.dismiss(rival)
	})
}

func (w *worker) answer(position sat.Position, scope []sat.Var) answer {
	s := w.solver
	if !s.TakeOver(position) {
		return answer{result: sat.Unsat}
	}
	result := s.Extend(0, scope)
	return answer{result, slices.Clone(s.Model())}
}

package components

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/sat"
)

// workersPerThread bounds the workers, and so the copies of the clauses.
const workersPerThread = 6

// maxWorkers also keeps the copies within a quarter of the memory.
func (c *Counter) maxWorkers() int {
	if c.Eager {
		return c.Threads * workersPerThread
	}
	bytes := sat.Bytes(c.Problem.Vars, &c.Problem.Clauses)
	return int(min(int64(c.Threads*workersPerThread), min(c.Memory/4, int64(c.Threads)<<28)/bytes))
}

// minSharedVars keeps branches at home that take less time than handing over.
const minSharedVars = 24

// job is a branch that another worker counts.
type job struct {
	done  chan struct{}
	count *algebra.Value // nil if the worker was stopped
}

// offer hands an idle thread the second branch of the shallowest open decision,
// the largest piece of work that this worker knows.
func (w *worker) offer() {
	c := &w.crew
	at := slices.IndexFunc(w.frames, func(f frame) bool { return !f.inSecond && f.job == nil })
	if at < 0 || len(w.frames[at].part.vars) < minSharedVars && !w.Eager {
		if w.solver.Struggling() && !w.rival {
			w.recruit()
		}
		return
	}
	helper, ok := c.hire(w.maxWorkers())
	if !ok {
		return
	}
	f := &w.frames[at]
	j := &job{done: make(chan struct{})}
	f.job = j
	w.stats.Shared++
	var branch part
	branch.copyFrom(&f.part)
	position, second, scale := w.solver.HandOver(f.trail), f.second, f.scale
	c.running.Go(func() {
		helper = w.ready(helper, budget.New(c.ctx, budget.Unlimited))
		helper.solver.TakeOver(position) // The model shows that there is no conflict.
		helper.scale = scale
		if count := helper.branch(&branch, second); !helper.stopped {
			j.count = count
		}
		helper.report()
		c.dismiss(helper)
		close(j.done)
	})
}

// await returns the count of a shared branch, and frees its thread meanwhile.
func (w *worker) await(j *job) *algebra.Value {
	if !w.stopped {
		w.crew.lend(1)
		<-j.done
		w.crew.lend(-1)
		w.stopped = j.count == nil
	}
	if w.stopped {
		return w.pen.Zero()
	}
	return j.count
}

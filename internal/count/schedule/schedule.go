// Package schedule shares time, memory and threads among the methods, with effort in
// proportion: it simplifies, decomposes and counts briefly, and only a problem that
// survives that gets more of each. The budgets are in ticks, so on one thread a run
// repeats exactly.
//
// This file has the loop, and policy.go says who gets what.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Reasons for a run to give up.
var (
	ErrBudget   = errors.New("the budget has ended")
	ErrTooLarge = errors.New("the circuit does not fit in the memory")
)

// Options adjusts a run. No option changes an answer.
type Options struct {
	Threads int   // 0 means 1
	Memory  int64 // bytes for all methods together
	Seed    uint64
	Off     technique.Set

	// FirstTicks is the first stage's budget; 0 is the default. Tests make it tiny.
	FirstTicks int64
	// Kept and Eager are as in [method.Job].
	Kept, Eager bool
	// Progress is called at each new phase and now and then, by one thread at a time.
	Progress func(phase string, stats Stats)
	// Pause, for a caller with other work to do, is called a few times a second with
	// about the ticks spent since the last call.
	Pause func(ticks int64)
}

// Result is the answer of one method.
type Result struct {
	method.Answer
	Algebra algebra.Algebra
	Of      reduce.Chain // whose Problem it answers
}

// Run answers one problem.
type Run struct {
	opts           Options
	written, chain reduce.Chain    // before and after simplifying
	shared         algebra.Algebra // of the chain
	layout         *treedecomp.Layout
	slots          []slot // one for each kind
	lead           *slot

	stage      int
	left       int64 // of the stage's ticks; it is prepared if there are any
	spent      int64 // by everything
	rivalled   int64 // ticks that have gone to simplifying, or been offered to the lead
	simplified int64 // ticks that this stage's simplification took
	fruitless  int   // simplifications that gained too little
	settled    bool  // more simplification is not expected to pay

	query
	meter
}

// slot is a kind of method, with its work on the present problem.
type slot struct {
	*method.Kind
	method.Method // nil unless it has started
	algebra       algebra.Algebra
	of            reduce.Chain
	asked         int   // one more than the last stage in which it was asked to start
	retired       bool  // it is not to be asked again
	spent         int64 // in its last run
	debt          int64 // ticks that it has taken beyond its shares
}

// query is the state of one call of Answer.
type query struct {
	assume   []cnf.Lit
	leading  bool // the lead has begun
	result   *Result
	answered context.CancelFunc // ends all other work
}

// New prepares a run; the work begins with Answer.
func New(chain reduce.Chain, opts Options) *Run {
	opts.Threads, opts.FirstTicks = max(opts.Threads, 1), cmp.Or(opts.FirstTicks, firstTicks(chain.Given))
	r := &Run{opts: opts, written: chain.Compact(), slots: make([]slot, len(kinds)), meter: meter{progress: opts.Progress}}
	for i, kind := range kinds {
		if r.slots[i].Kind = kind; kind.Guide == method.Leading {
			r.lead = &r.slots[i]
		}
	}
	r.chain = r.written
	return r
}

// Spent returns about the ticks of all the work so far.
func (r *Run) Spent() int64 { return r.spent }

// Answer goes on until it has the answer, or with ErrBudget until the end of the turn in
// which it has spent so many ticks. After an error it can be called again.
//
// If the chain's need is [reduce.Queries] it can also be called after an answer, and
// under assumptions about shown variables.
func (r *Run) Answer(parent context.Context, ticks int64, assume ...cnf.Lit) (*Result, error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	if r.query = (query{assume: assume, answered: cancel}); r.chain.Need == reduce.Queries && r.left > 0 {
		r.left = r.ticks()
	}
	var err error
	for until := r.spent + min(ticks, budget.Unlimited); ctx.Err() == nil && err == nil; {
		if err = r.step(ctx); err == nil && r.spent >= until {
			err = ErrBudget
		}
	}
	if r.endLead(); r.result != nil {
		return r.result, nil
	}
	return nil, cmp.Or(context.Cause(parent), err)
}

// step gives each method its part of a turn, after preparing a stage if one is due.
func (r *Run) step(ctx context.Context) error {
	if r.left <= 0 {
		r.serve(ctx, 0, method.First)
		if r.prepare(ctx); ctx.Err() != nil {
			return nil
		}
		r.left = r.ticks()
		r.serve(ctx, r.ticks(), method.ByStage)
	}
	turn := r.turn()
	r.rivalled += turn
	r.serve(ctx, turn, method.Leading, method.ByPace, method.Probing, method.ByForecast)
	if r.result != nil || ctx.Err() != nil {
		return nil
	}
	if r.left -= turn; r.left <= 0 {
		r.stage++
	}
	if r.lead.algebra.Full() { // It gets all the memory before the run gives up.
		for i := range r.slots {
			if s := &r.slots[i]; s != r.lead {
				r.retire(s)
			}
		}
		if r.endLead(); r.lead.algebra.Full() {
			return ErrTooLarge
		}
	}
	return nil
}

// serve runs the methods that have one of the guides, for as long as the policy says.
func (r *Run) serve(ctx context.Context, turn int64, guides ...method.Guide) {
	for i := range r.slots {
		s := &r.slots[i]
		if !slices.Contains(guides, s.Guide) || !r.admits(s) {
			continue
		}
		r.start(ctx, s)
		for given := int64(0); s.Method != nil && ctx.Err() == nil; {
			ticks := r.allot(s, turn, given)
			if ticks <= 0 {
				break
			}
			if given, s.debt = given+ticks, s.debt-ticks; s.debt < 0 {
				r.run(ctx, s, -s.debt)
			}
		}
		if s.Method != nil && r.idle(s) {
			r.rest(s)
		}
	}
}

// start offers a method the job, once in a stage.
func (r *Run) start(ctx context.Context, s *slot) {
	if s.Method != nil || s.asked > r.stage || ctx.Err() != nil && s != r.lead {
		return
	}
	if s.of = r.chain; s.AsWritten {
		s.of, s.algebra = r.written, r.written.Algebra()
	} else {
		s.algebra = r.shared.Fresh()
	}
	job := method.Job{
		Problem: s.of.Problem, Algebra: s.algebra, Model: s.of.Model, Layout: r.decomposition, Stage: r.stage, Seed: r.opts.Seed, Off: r.off(s),
		Kept:   r.opts.Kept,
		Memory: s.lease(r.memory(s)), Threads: r.opts.Threads, Borrow: r.borrow, Report: r.report, Eager: r.opts.Eager,
	}
	if m := s.Start(ctx, job); ctx.Err() == nil || s == r.lead { // What was cut short must not serve a later call.
		s.Method, s.asked = m, r.stage+1
		r.leaseToLead()
	}
}

func (r *Run) run(ctx context.Context, s *slot, ticks int64) {
	if s == r.lead && !r.beginLead(ctx) {
		return
	}
	r.enter(s.Phase)
	answer, spent := s.Run(ctx, ticks)
	if s.spent, s.debt = spent, 0; s.Guide == method.ByForecast {
		s.debt = max(spent-ticks, 0)
	}
	r.accept(s, answer)
	if r.charge(ctx, spent); s != r.lead && (s.Outlook().Hopeless || s.algebra.Full()) {
		r.retire(s)
	}
}

func (r *Run) charge(ctx context.Context, ticks int64) {
	if r.spent += ticks; r.opts.Pause != nil && ctx.Err() == nil {
		r.opts.Pause(ticks)
	}
}

func (r *Run) accept(s *slot, answer *method.Answer) {
	if answer != nil && r.result == nil {
		r.result = &Result{*answer, s.algebra, s.of}
		r.answered()
	}
}

// beginLead reports false if the assumptions contradict the chain, which is then the answer.
func (r *Run) beginLead(ctx context.Context) bool {
	if r.restarts() {
		r.endLead()
	}
	if r.leading {
		return true
	}
	lits, possible, _ := r.lead.of.Assume(r.assume)
	if r.leading = possible; possible {
		r.leader().Begin(ctx, lits, r.answered)
	} else {
		r.accept(r.lead, &method.Answer{Value: new(algebra.Value)})
	}
	return possible
}

// endLead must come before any change to the lead or its problem.
func (r *Run) endLead() {
	if r.leading {
		r.leading = false
		r.accept(r.lead, r.leader().End())
	}
}

// leader returns nil until the first stage is prepared.
func (r *Run) leader() method.Lead {
	lead, _ := r.lead.Method.(method.Lead)
	return lead
}

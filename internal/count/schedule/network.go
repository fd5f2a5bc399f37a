package schedule

import (
	"context"
	"errors"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/factors"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Clauses lets the other methods work on a network, as clauses.
var Clauses = technique.New("clauses")

// What an entry of a table costs as clauses, once they have been written and simplified.
const (
	ticksPerEntry = 500
	bytesPerEntry = 512
)

// Infer races the method that takes a network's tables with all the others, which asClauses is to
// run under the options that it is given. The tables have a head start, which spares an easy
// network the writing of its clauses, and then take their turns in the pauses of the others.
func Infer(parent context.Context, q problem.Inquiry, opts Options, asClauses func(context.Context, Options) (*problem.Inference, error)) (*problem.Inference, error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	progress := meter{progress: opts.Progress, phase: factors.Kind.Phase}
	q.Planned = func(vars, width int) { progress.record(func(stats *Stats) { stats.Vars, stats.Width = vars, width }) }
	var tables method.Method
	if !opts.Off.Has(factors.Kind.Switch) {
		tables = factors.Kind.Start(ctx, method.Job{Inquiry: &q, Seed: opts.Seed, Off: opts.Off, Memory: opts.Memory, Threads: max(opts.Threads, 1)})
	}
	if tables == nil {
		return asClauses(ctx, opts)
	}
	var found *problem.Inference
	turn := func(ticks int64) {
		if ctx.Err() != nil {
			return
		}
		if answer, _ := tables.Run(ctx, ticks); answer != nil {
			found = answer.Inference
			progress.enter(factors.Kind.Phase)
			cancel()
		}
	}
	entries := int64(0)
	for _, t := range q.Network.Tables {
		entries += int64(len(t.Entries))
	}
	head, quarters := tablesShare(q, entries)
	if opts.FirstTicks > 0 {
		head = opts.FirstTicks
	}
	if turn(head); ctx.Err() == nil && !opts.Off.Has(Clauses) && entries*bytesPerEntry <= opts.Memory {
		opts.Memory, opts.Pause = opts.Memory/2, func(ticks int64) { turn(ticks*quarters/4 + 1) }
		if theirs, err := asClauses(ctx, opts); err == nil && found == nil {
			return theirs, nil
		} else if ctx.Err() == nil && !errors.Is(err, ErrTooLarge) {
			return nil, err
		}
	}
	for ticks := head; ctx.Err() == nil; ticks = min(2*ticks, budget.Unlimited/64) {
		turn(ticks)
	}
	if found == nil {
		return nil, context.Cause(parent)
	}
	return found, nil
}

// tablesShare returns the head start of the tables, and their ticks for every four of the
// clauses. It is zeros that let clauses win, and most of all if the other entries are ones.
func tablesShare(q problem.Inquiry, entries int64) (head, quarters int64) {
	has := func(such func(float64) bool) bool {
		return slices.ContainsFunc(q.Network.Tables, func(t cnf.Table) bool { return slices.ContainsFunc(t.Entries, such) })
	}
	head = ticksPerEntry * entries
	switch {
	case !has(func(x float64) bool { return x != 0 && x != 1 }):
		return head/8 + 1<<20, 2
	case !has(func(x float64) bool { return x == 0 }):
		return head + 1<<28, 128
	case q.Top > 0: // Here the tables spend their ticks as they come, and do not save them up.
		return head + 1<<24, 8
	}
	return head + 1<<26, 32
}

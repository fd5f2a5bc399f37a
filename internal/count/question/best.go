package question

import (
	"context"
	"errors"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/best"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Cores lets the search for best models bound them by cores, beside building a circuit.
var Cores = technique.New("cores")

// Ranking asks for the best models.
type Ranking struct {
	best.Objective
	Top   int
	Shown []int // the variables in which models are to differ
	// Improved is called with the models so far whenever they change. It must not keep the slice.
	Improved func([]best.Found)
}

// Best returns the best models, the best first. Beside an error it returns those so far.
//
// A circuit ranks any number of models and takes any weights in its stride, whereas cores
// finish where there is no circuit, and have a good model at any time. So the two take turns.
func Best(parent context.Context, m problem.Mixed, r Ranking, opts schedule.Options) ([]best.Found, schedule.Stats, error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	opts.Threads = 1 // The timing of several would choose among equally good models.
	cores, done, pause := &best.Cores{}, false, opts.Pause
	turn := func(ticks int64) {
		if done = done || cores.Run(ctx, ticks, func() { r.Improved(cores.Found) }); done {
			cancel()
		}
		if pause != nil && !done {
			pause(2 * ticks)
		}
	}
	if !opts.Off.Has(Cores) {
		cores, opts.Pause = best.NewCores(m.Lower(), r.Shown, r.Objective, r.Top), turn
		turn(schedule.Brief(m.Rest) / 64)
		for alone := opts.Off.Has(Circuit); alone && ctx.Err() == nil; {
			turn(schedule.Brief(m.Rest))
		}
	}
	var found []best.Found
	stats, err := schedule.Stats{}, context.Cause(ctx)
	if err == nil {
		found, stats, err = rank(ctx, m, r, opts)
	}
	if err == nil {
		return found, stats, nil
	}
	if errors.Is(err, schedule.ErrTooLarge) && !opts.Off.Has(Cores) {
		for ctx.Err() == nil {
			turn(schedule.Brief(m.Rest))
		}
		err = context.Cause(ctx)
	}
	if done {
		err = nil
	}
	return cores.Found, stats, err
}

// rank takes the best models from a circuit.
func rank(ctx context.Context, m problem.Mixed, r Ranking, opts schedule.Options) ([]best.Found, schedule.Stats, error) {
	var forced []cnf.Lit
	valued := sortedKeys(r.Worths)
	for _, v := range valued {
		for value, worth := range r.Worths[v] {
			if worth == nil {
				forced = append(forced, cnf.Lit(v*(1-2*value)))
			}
		}
	}
	o, stats, err := newOutline(ctx, m.Assuming(forced), valued, opts)
	if err != nil {
		return nil, stats, err
	}
	worths, constants := handOver(o, r.Worths, r.Join)
	if slices.Contains(constants, nil) {
		return nil, stats, nil
	}
	found, err := best.Rank(ctx, o.circuit, o.vars(), best.Objective{Adds: r.Adds, Worths: worths}, r.Top)
	for _, one := range found {
		o.chain.Definitions.Extend(one.Model)
	}
	return found, stats, err
}

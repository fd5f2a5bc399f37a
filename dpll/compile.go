package dpll

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
)

// ErrTooLarge says that a circuit needs more than the options' Memory. Whatever builds
// one can return it, perhaps wrapped. [Count] builds none, and may still finish.
var ErrTooLarge = schedule.ErrTooLarge

// Compile returns the circuit of the models of f in which the options'
// assumptions hold. It is over f's own variables, or the shown ones, and unless AnyShape
// is set it is the same on any number of threads. Only the Components engine compiles. A
// circuit that does not fit in the options' memory gives [ErrTooLarge].
func Compile(ctx context.Context, f *cnf.Formula, opts Options) (*Circuit, error) {
	s, err := opts.compilerSettings(f)
	if err != nil {
		return nil, err
	}
	f = forCircuit(f)
	m, _ := problem.Mix(f)
	m.Rest = m.Rest.Assuming(opts.Assume).Showing(f.Vars)
	nodes, origin, err := s.compile(ctx, m, &opts)
	if err != nil {
		return nil, err
	}
	c := newCircuit(nodes, f, origin)
	c.source = nnf.SourceOf(f).Assuming(opts.Assume)
	return c, nil
}

func (o *Options) compilerSettings(f *cnf.Formula) (*settings, error) {
	if o.Engine == Tetris || o.Proof != nil {
		return nil, errors.New("only the components engine compiles, and it writes no proof")
	}
	return o.settings(f)
}

// compile returns a circuit over the shown variables.
func (s *settings) compile(ctx context.Context, m problem.Mixed, opts *Options) (*ddnnf.Circuit, Result, error) {
	staged, how := s.staged, question.Compiling{AnyShape: opts.AnyShape}
	if opts.Progress != nil {
		var countable atomic.Bool
		how.Countable = func() {
			countable.Store(true)
			opts.Progress(Progress{Engine: Components, Phase: "searching", Countable: true})
		}
		staged.Progress = func(phase string, stats schedule.Stats) {
			opts.Progress(Progress{Components, phase, s.stagedStats(stats), countable.Load()})
		}
	}
	nodes, stats, err := question.Compile(ctx, m, how, staged)
	return nodes, s.result(stats), err
}

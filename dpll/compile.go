package dpll

import (
	"context"
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
)

// Compile returns the circuit of the models of f in which the options'
// assumptions hold. It is over f's own variables, or the shown ones, and is the
// same on any number of threads. Only the Components engine compiles, and the
// circuit must fit in the options' memory.
func Compile(ctx context.Context, f *cnf.Formula, opts Options) (*Circuit, error) {
	s, err := opts.compilerSettings(f)
	if err != nil {
		return nil, err
	}
	p, _ := problem.Lower(f)
	nodes, stats, err := s.compile(ctx, p.Assuming(opts.Assume).Showing(f.Vars))
	if err != nil {
		return nil, err
	}
	c := newCircuit(nodes, f, Result{Engine: Components, Stats: stats})
	c.source = nnf.SourceOf(f).Assuming(opts.Assume)
	return c, nil
}

func (o *Options) compilerSettings(f *cnf.Formula) (*settings, error) {
	if o.Engine == Tetris || o.Proof != nil {
		return nil, errors.New("only the components engine compiles, and it writes no proof")
	}
	return o.settings(f)
}

// compile returns a circuit over the shown variables of p.
func (s *settings) compile(ctx context.Context, p *problem.Problem) (*ddnnf.Circuit, Stats, error) {
	nodes, stats, err := schedule.Compile(ctx, p, s.staged)
	return nodes, s.stagedStats(stats), err
}

package approx

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// ErrNoModel says that there is nothing to draw.
var ErrNoModel = errors.New("there is no model to draw")

const (
	// roughEpsilon is the tolerance of the estimate that sizes the cells.
	roughEpsilon = 0.8
	// largestMean bounds the mean size of a cell. Smaller cells are more often drawn
	// in vain, and larger ones take longer to list.
	largestMean = 12
	// listedModels is as many as a part may have to be drawn from a list of them all.
	listedModels = 128
)

// Sampler draws models independently. With probability 1-Delta over its making,
// each has its share of the weight as its probability, within a factor 1+Epsilon.
type Sampler struct {
	run    *run
	random *rand.Rand
	shown  []int // of the problem as given
	free   []bool

	// whole has all the shown variables, and the parts only a support of them.
	toWhole, toParts image
	whole            *sat.Solver
	support          []int
	parts            []*drawnPart
	loose            []int  // shown variables that are in no part
	values           []bool // by variable of the parts' problem
}

// drawnPart is a part with all its models, or else with the shape of its cells.
type drawnPart struct {
	*part
	all         []vector
	xors, slots int
}

// NewSampler prepares to draw from a problem that [CheckWeights] accepts, for as
// long as the context lasts.
func NewSampler(ctx context.Context, m problem.Mixed, opts Options) (*Sampler, error) {
	r := newRun(ctx, opts)
	s := &Sampler{run: r, random: r.random(-1, 0), shown: shownVars(m.Rest)}
	m, free := hideFree(r.solveXORs(withoutWeights(m), true))
	s.free = make([]bool, m.Rest.Vars+1)
	for _, v := range free {
		s.free[v] = true
	}
	m, s.toWhole = r.simplify(m, false)
	s.whole = r.newSolver(m.Rest)
	s.whole.AddXORs(&m.XORs, 0)
	m = r.hideDefined(m)
	s.support = shownVars(m.Rest)
	m, s.toParts = r.simplify(m, true)
	s.values = make([]bool, m.Rest.Vars+1)
	var parts, hard []*part
	parts, s.loose = r.split(m)
	for _, p := range parts {
		switch models, err := r.own(p).list(nil, listedModels+1); {
		case err != nil:
			return nil, err
		case len(models) == 0:
			return nil, ErrNoModel
		case len(models) <= listedModels:
			s.parts, p.cells = append(s.parts, &drawnPart{part: p, all: models}), nil
		default:
			hard = append(hard, p)
		}
	}
	each := opts.share(len(hard))
	counts, _, err := r.estimate(hard, Tolerance{roughEpsilon, each.Delta}, big.NewInt(1))
	if err != nil {
		return nil, err
	}
	for i, p := range hard {
		xors, slots := shapeCells(counts[i], each.Epsilon)
		s.parts = append(s.parts, &drawnPart{part: p, xors: xors, slots: slots})
	}
	r.report(Progress{Phase: "sampling"})
	return s, nil
}

// shapeCells returns a number of XORs, and so many slots that the cell of any one
// model overflows them with probability at most epsilon/(1+epsilon), if the
// estimate is good.
func shapeCells(estimate *big.Int, epsilon float64) (xors, slots int) {
	xors = max(estimate.BitLen()-8, 0)
	mean := float64(new(big.Int).Rsh(estimate, uint(xors)).Int64()+1) * (1 + roughEpsilon)
	for ; mean > largestMean; xors++ {
		mean /= 2
	}
	return xors, int(math.Ceil(mean + math.Sqrt(mean/epsilon)))
}

// draw picks a slot in a random cell until one holds a model. Every model is as
// likely to be in the cell and to have that slot, so only overflow sets them apart.
func (s *Sampler) draw(p *drawnPart) (vector, error) {
	if p.all != nil {
		return p.all[s.random.IntN(len(p.all))], nil
	}
	for s.run.ctx.Err() == nil {
		h := hash{random: s.random, support: len(p.support)}
		models, err := s.run.own(p.part).list(h.first(p.xors), p.slots+1)
		if slot := s.random.IntN(p.slots); err == nil && slot < len(models) && len(models) <= p.slots {
			slices.SortFunc(models, slices.Compare) // The order in which they came depends on the threads.
			return models[slot], nil
		}
	}
	return nil, context.Cause(s.run.ctx)
}

// Next appends a literal for each shown variable, in ascending order.
func (s *Sampler) Next(lits []cnf.Lit) ([]cnf.Lit, error) {
	for _, p := range s.parts {
		model, err := s.draw(p)
		if err != nil {
			return nil, err
		}
		for i, v := range p.support {
			s.values[p.vars[v]] = model.has(i)
		}
	}
	for _, v := range s.loose {
		s.values[v] = s.random.IntN(2) == 0
	}
	if err := s.complete(); err != nil {
		return nil, err
	}
	for _, v := range s.shown {
		l := cnf.Lit(v)
		var holds bool
		if s.free[v] {
			holds = s.random.IntN(2) == 0
		} else {
			holds = s.toWhole.holds(l, func(v int) bool { return s.whole.Model()[sat.Pos(sat.Var(v))] })
		}
		if !holds {
			l = -l
		}
		lits = append(lits, l)
	}
	return lits, nil
}

// complete finds the values that the support's define.
func (s *Sampler) complete() error {
	defer s.whole.Reset()
	assume := make([]sat.Lit, len(s.support))
	for i, v := range s.support {
		if assume[i] = sat.Pos(sat.Var(v)); !s.toParts.holds(cnf.Lit(v), func(v int) bool { return s.values[v] }) {
			assume[i] = assume[i].Not()
		}
	}
	if found := s.whole.AssumeAll(assume) && s.whole.Solve() == sat.Sat; !found && s.run.ctx.Err() == nil {
		return errors.New("internal error: a sample does not extend to a model")
	}
	return context.Cause(s.run.ctx)
}

// holds reports whether a literal is true, given the simplified problem's values.
func (im image) holds(l cnf.Lit, value func(v int) bool) bool {
	to, constant := im.of(l)
	return constant || to != 0 && value(to.Var()) == (to > 0)
}

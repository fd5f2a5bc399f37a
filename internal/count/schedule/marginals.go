package schedule

import (
	"context"
	"errors"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/tabulate/bdd"
)

// BriefStages is an effort of about a second, after which a method that has
// another behind it gives way.
const BriefStages = 3

// Bounds, for each variable, on the work of putting definitions back.
const (
	cubesPerVariable = 8
	ticksPerVariable = 1 << 14
)

var errTangled = errors.New("the definitions have too many cubes")

// Marginals returns p's count, and an entry for each variable; those of hidden ones
// mean nothing. A circuit of all the variables gives them in one pass. Where that
// does not come at once, the defined variables are left out of it and asked about
// one by one, unless their definitions are too tangled for that.
func Marginals(ctx context.Context, p *problem.Problem, opts Options) (problem.Count, []ddnnf.Marginal, Stats, error) {
	first := opts
	if !opts.Simplify.NoElimination {
		first.Stages = BriefStages
	}
	count, marginals, stats, err := marginalsInOnePass(ctx, p, first)
	if !opts.Simplify.NoElimination && (errors.Is(err, ErrStages) || errors.Is(err, ErrTooLarge)) {
		return marginalsByDefinitions(ctx, p, opts)
	}
	return count, marginals, stats, err
}

func marginalsByDefinitions(ctx context.Context, p *problem.Problem, opts Options) (problem.Count, []ddnnf.Marginal, Stats, error) {
	defined, stats, err := CompileDefined(ctx, p, opts)
	if err != nil {
		return problem.Count{}, nil, stats, err
	}
	marginals, err := defined.marginals(ctx, p, opts.Search.Memory/4)
	if errors.Is(err, errTangled) {
		return marginalsInOnePass(ctx, p, opts)
	}
	return defined.Count, marginals, stats, err
}

func marginalsInOnePass(ctx context.Context, p *problem.Problem, opts Options) (count problem.Count, marginals []ddnnf.Marginal, stats Stats, err error) {
	circuit, stats, err := Compile(ctx, p, opts)
	if err != nil {
		return count, nil, stats, err
	}
	values, err := circuit.Weigh(ctx, p)
	if err != nil {
		return count, nil, stats, err
	}
	if marginals, err = values.Marginals(ctx); err == nil {
		count, err = values.Count(ctx)
	}
	return count, marginals, stats, err
}

// marginals writes each shown variable of p as a decision diagram over the circuit's
// variables, and adds up the counts under the diagram's paths.
func (d *Defined) marginals(ctx context.Context, p *problem.Problem, memory int64) ([]ddnnf.Marginal, error) {
	store := bdd.New(memory, budget.New(ctx, ticksPerVariable*int64(p.Vars)))
	functions := d.reduced.Functions(store)
	if store.Failed() {
		return nil, errTangled
	}
	paths, seen, cubes := pathCounts{store, map[bdd.Func]float64{bdd.False: 0, bdd.True: 1}}, map[bdd.Func]bool{}, 0.0
	for v := 1; v <= p.Vars; v++ {
		if f := paths.simpler(functions[v]); p.Shown(v) && !seen[f] {
			seen[f], cubes = true, cubes+paths.of(f)
		}
	}
	if cubes > cubesPerVariable*float64(p.Vars) {
		return nil, errTangled
	}
	weighted, err := newScales(ctx, d.values, paths)
	plain := weighted
	if q := d.reduced.Problem; err == nil && len(q.Weights) > 0 { // A model may weigh 0, and is one all the same.
		var values *ddnnf.Values
		if values, err = d.circuit.Weigh(ctx, &problem.Problem{Vars: q.Vars, Hidden: q.Hidden}); err == nil {
			plain, err = newScales(ctx, values, paths)
		}
	}
	if err != nil {
		return nil, err
	}
	marginals := make([]ddnnf.Marginal, p.Vars+1)
	for v := 1; v <= p.Vars; v++ {
		if !p.Shown(v) {
			continue
		}
		m, f := &marginals[v], functions[v]
		m.True.Mul(weighted.weigh(ctx, f), d.reduced.Factor)
		m.CanBeTrue, m.CanBeFalse = plain.weigh(ctx, f).Sign() != 0, plain.weigh(ctx, f.Not()).Sign() != 0
	}
	return marginals, context.Cause(ctx)
}

// pathCounts remembers how many paths lead from a diagram's root to true.
type pathCounts struct {
	store *bdd.Store
	known map[bdd.Func]float64
}

func (p pathCounts) of(f bdd.Func) float64 {
	if _, ok := p.known[f]; !ok {
		low, high := p.store.Cofactors(f, p.store.Level(f))
		p.known[f] = p.of(low) + p.of(high)
	}
	return p.known[f]
}

// simpler returns whichever of f and its opposite has fewer paths, the same for both.
func (p pathCounts) simpler(f bdd.Func) bdd.Func {
	if f = min(f, f.Not()); p.of(f.Not()) < p.of(f) {
		return f.Not()
	}
	return f
}

// scales weighs the models of a circuit that satisfy a function.
type scales struct {
	values *ddnnf.Values
	paths  pathCounts
	known  map[bdd.Func]*big.Int
}

func newScales(ctx context.Context, values *ddnnf.Values, paths pathCounts) (*scales, error) {
	total, err := values.Count(ctx)
	if err != nil {
		return nil, err
	}
	marginals, err := values.Marginals(ctx)
	s := &scales{values, paths, map[bdd.Func]*big.Int{bdd.False: new(big.Int), bdd.True: total.Value}}
	for v := 1; v < len(marginals); v++ {
		s.know(paths.store.Branch(uint32(v), bdd.False, bdd.True), &marginals[v].True)
	}
	return s, err
}

func (s *scales) know(f bdd.Func, weight *big.Int) {
	s.known[f], s.known[f.Not()] = weight, new(big.Int).Sub(s.known[bdd.True], weight)
}

// weigh returns a number that must not be changed. It is wrong if the context has ended.
func (s *scales) weigh(ctx context.Context, f bdd.Func) *big.Int {
	if s.known[f] == nil {
		simpler, sum := s.paths.simpler(f), new(big.Int)
		s.addPaths(ctx, sum, simpler, nil)
		s.know(simpler, sum)
	}
	return s.known[f]
}

func (s *scales) addPaths(ctx context.Context, sum *big.Int, f bdd.Func, path []cnf.Lit) {
	switch {
	case f == bdd.False || ctx.Err() != nil:
	case f == bdd.True:
		if count, err := s.values.Count(ctx, path...); err == nil {
			sum.Add(sum, count.Value)
		}
	default:
		v := s.paths.store.Level(f)
		low, high := s.paths.store.Cofactors(f, v)
		s.addPaths(ctx, sum, low, append(path, -cnf.Lit(v)))
		s.addPaths(ctx, sum, high, append(path, cnf.Lit(v)))
	}
}

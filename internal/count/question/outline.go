package question

import (
	"context"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// outline is a circuit of the survivors, for values of literals that are no integer
// weights, such as costs and complex numbers. Each variable that has such values is a
// constant or equals a survivor's literal, which therefore takes them over.
type outline struct {
	circuit *ddnnf.Circuit
	chain   reduce.Chain
	// equals has, for each variable with values, the survivor's literal, or 0 if it is a constant.
	equals   map[int]cnf.Lit
	constant map[int]bool
}

// newOutline compiles a problem whose own weights play no part. The valued variables must be sorted.
func newOutline(ctx context.Context, m problem.Mixed, valued []int, opts schedule.Options) (*outline, schedule.Stats, error) {
	// Weights that do not cancel when variables merge keep the reductions from eliminating them.
	marked, random := *m.Rest, rand.New(rand.NewPCG(0, 5))
	marked.Weights, m.Rest = make(map[int]problem.Weight, len(valued)), &marked
	for _, v := range valued {
		marked.Weights[v] = problem.Weight{big.NewInt(1), big.NewInt(2 + random.Int64N(1<<40))}
	}
	for need := reduce.Models; ; need = reduce.Circuit { // The latter has every variable in its circuit.
		c, o := newCompiler(ctx, m, need, opts), &outline{equals: map[int]cnf.Lit{}, constant: map[int]bool{}}
		var err error
		if o.circuit, o.chain, err = c.circuit(ctx, budget.Unlimited); err != nil {
			return nil, c.Stats(), err
		}
		fs := newFunctions(&Defined{chain: o.chain}, 0)
		if !slices.ContainsFunc(valued, func(v int) (lost bool) {
			var ok bool
			o.equals[v], o.constant[v], ok = fs.literal(v)
			return !ok
		}) {
			return o, c.Stats(), nil
		}
	}
}

// vars returns the last variable that the circuit or a definition may have.
func (o *outline) vars() int { return o.chain.Given.Vars }

// handOver gives the survivors the values, when false and when true, of the variables that
// equal them. Those of the constants are returned apart.
func handOver[T any, Pair ~[2]T](o *outline, values map[int]Pair, join func(a, b T) T) (survivors map[int]Pair, constants []T) {
	survivors = map[int]Pair{}
	for _, v := range sortedKeys(values) {
		pair, l := values[v], o.equals[v]
		if l < 0 || l == 0 && !o.constant[v] {
			pair[0], pair[1] = pair[1], pair[0]
		}
		if l == 0 {
			constants = append(constants, pair[1])
			continue
		}
		if earlier, ok := survivors[l.Var()]; ok {
			pair[0], pair[1] = join(earlier[0], pair[0]), join(earlier[1], pair[1])
		}
		survivors[l.Var()] = pair
	}
	return survivors, constants
}

func sortedKeys[T any](m map[int]T) []int { return slices.Sorted(maps.Keys(m)) }

package factors

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// dense returns a network in which most pairs of variables share a table, so that bags are large.
func dense(r *rand.Rand, vars int) *cnf.Network {
	n := &cnf.Network{}
	for v := range vars {
		n.Variables = append(n.Variables, cnf.Variable{States: make([]string, 2+r.IntN(5)/4)})
		for u := range v {
			t := cnf.Table{Scope: []int{v, u}}
			for range len(n.Variables[u].States) * len(n.Variables[v].States) {
				t.Entries = append(t.Entries, float64(min(r.IntN(60), 1)*(1+r.IntN(4))))
			}
			if r.IntN(6) > 0 {
				n.Tables = append(n.Tables, t)
			}
		}
	}
	return n
}

func begin(t *testing.T, n *cnf.Network, q problem.Inquiry, job method.Job) *eliminator {
	q.Network, q.Planned, q.Improved = n, func(int, int) {}, func([][]int) {}
	for _, v := range n.Variables {
		q.States = append(q.States, []int{0, 1, 2}[:len(v.States)])
	}
	job.Inquiry, job.Threads = &q, max(job.Threads, 1)
	return start(t.Context(), job).(*eliminator)
}

func finish(t *testing.T, e *eliminator) *problem.Inference {
	for ticks := int64(100); ; ticks *= 2 {
		if answer, _ := e.Run(t.Context(), ticks); answer != nil {
			return answer.Inference
		}
	}
}

// each shows the weight of every assignment.
func each(n *cnf.Network, states []int, show func(states []int, weight float64)) {
	if v := len(states); v < len(n.Variables) {
		for s := range n.Variables[v].States {
			each(n, append(states, s), show)
		}
		return
	}
	weight := 1.0
	for i := range n.Tables {
		weight *= n.Tables[i].Entries[problem.Place(n, &n.Tables[i], states)]
	}
	show(states, weight)
}

func TestLargeBagsInLittleMemory(t *testing.T) {
	sliced, split := 0, 0
	testkit.Seeds(t, 8, func(t *testing.T, r *rand.Rand) {
		n, job := dense(r, 13), method.Job{Memory: 1 << (13 + r.IntN(6))}
		var total float64
		var weights []float64
		first := make([]float64, 13) // by variable: the weight of its first state
		each(n, nil, func(states []int, weight float64) {
			total, weights = total+weight, append(weights, weight)
			for v, s := range states {
				first[v] += weight * float64(1-min(s, 1))
			}
		})
		e := begin(t, n, problem.Inquiry{Wanted: slices.Repeat([]bool{true}, 13)}, job)
		found := finish(t, e)
		sliced += min(len(e.cut), 1)
		require.True(t, testkit.Within(found.Total, new(big.Rat).SetFloat64(total), 1e-10))
		for v, states := range found.Posteriors {
			require.True(t, testkit.Within(states[0], new(big.Rat).SetFloat64(first[v]/total), 1e-10))
		}

		const draws = 1000
		urn, seen := finish(t, begin(t, n, problem.Inquiry{Draws: true}, job)), make([]float64, 13)
		for range draws {
			states, err := urn.Draw(t.Context())
			require.NoError(t, err)
			for v, s := range states {
				seen[v] += float64(1 - min(s, 1))
			}
		}
		for v := range seen {
			require.InDelta(t, first[v]/total, seen[v]/draws, 0.09)
		}

		if r.IntN(2) == 0 {
			job.Off = Matching
		}
		e = begin(t, n, problem.Inquiry{Top: 20}, job)
		best := finish(t, e).Best
		if slices.Sort(weights); !e.search.exact {
			split++
		}
		require.Len(t, best, 20)
		for i, states := range best {
			each(n, states, func(_ []int, weight float64) { require.InEpsilon(t, weights[len(weights)-1-i], weight, 1e-10) })
		}
	})
	require.Positive(t, sliced)
	require.Positive(t, split)
}

func TestThreadsChangeNoBit(t *testing.T) {
	n := dense(rand.New(rand.NewPCG(1, 1)), 19)
	one := finish(t, begin(t, n, problem.Inquiry{}, method.Job{Memory: 1 << 30}))
	require.Positive(t, one.Total.Sign())
	require.Equal(t, one, finish(t, begin(t, n, problem.Inquiry{}, method.Job{Memory: 1 << 30, Threads: 3})))
}

// Many tables speak for one state and as many later ones for the other, so a float would lose both.
func TestProductsOutOfRange(t *testing.T) {
	n := &cnf.Network{Variables: []cnf.Variable{{States: make([]string, 2)}}}
	for i := range 400 {
		n.Tables = append(n.Tables, cnf.Table{Scope: []int{0}, Entries: [][]float64{{1, 0x1p-10}, {0x1p-10, 1}}[i/200]})
	}
	e := begin(t, n, problem.Inquiry{}, method.Job{Memory: 1 << 20})
	require.Equal(t, wide.Ldexp(2, -2000), wide.FromRat(finish(t, e).Total))
	require.True(t, e.wide)
}

func TestAGridIsSweptAtItsWidth(t *testing.T) {
	const side = 16
	n := &cnf.Network{}
	for v := range side * side {
		n.Variables = append(n.Variables, cnf.Variable{States: make([]string, 2)})
		for _, u := range []int{v - side, v - min(v%side, 1)} {
			if u >= 0 && u != v {
				n.Tables = append(n.Tables, cnf.Table{Scope: []int{u, v}, Entries: []float64{1, 2, 3, 4}})
			}
		}
	}
	p := begin(t, n, problem.Inquiry{}, method.Job{}).planner
	for range 20 {
		p.try(budget.New(t.Context(), budget.Unlimited))
	}
	require.Less(t, math.Log2(p.best.work), side+8.0)
}

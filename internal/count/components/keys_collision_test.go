package components

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

// subsetWithXor solves by Gaussian elimination for a set of keys, as a mask of
// their places, whose XOR is target.
func subsetWithXor(t *testing.T, keys []cache.Key, target cache.Key) *big.Int {
	t.Helper()
	// A row is a key above the mask of the keys that it sums.
	row := func(key cache.Key) *big.Int {
		r := new(big.Int).Lsh(new(big.Int).SetUint64(key.A), 64)
		return r.Lsh(r.Or(r, new(big.Int).SetUint64(key.B)), uint(len(keys)))
	}
	pivots := map[int]*big.Int{}
	reduce := func(r *big.Int) *big.Int {
		for r.BitLen() > len(keys) && pivots[r.BitLen()] != nil {
			r.Xor(r, pivots[r.BitLen()])
		}
		return r
	}
	for i, key := range keys {
		r := row(key)
		reduce(r.SetBit(r, i, 1))
		pivots[r.BitLen()] = r
	}
	subset := reduce(row(target))
	require.LessOrEqual(t, subset.BitLen(), len(keys), "the keys do not span the target")
	return subset
}

// forked returns (1 or some of left) and (not 1 or some of right), with its count.
func forked(vars int, left, right []cnf.Lit) (*problem.Problem, string) {
	p := &problem.Problem{Vars: vars}
	p.Clauses.Add(append([]cnf.Lit{1}, left...)...)
	p.Clauses.Add(append([]cnf.Lit{-1}, right...)...)
	power := func(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }
	count := power(vars)
	return p, count.Sub(count, power(vars-1-len(left))).Sub(count, power(vars-1-len(right))).String()
}

func TestACollisionSolvedForOneFormulaSparesTheNext(t *testing.T) {
	const vars, leftSize, forced = 260, 20, 70
	count := func(c *Counter) string {
		got, ok := countWithin(t.Context(), c, budget.Unlimited, nil)
		require.True(t, ok)
		return got.Value.String()
	}
	for seed := range uint64(10) {
		seeded := func(p *problem.Problem) *Counter {
			job := methodtest.Job(t.Context(), p, 1, 1<<20)
			job.Seed = seed
			return New(job)
		}
		studied, _ := forked(vars, []cnf.Lit{2, 3, 4}, []cnf.Lit{5, 6, 7})
		known := seeded(studied).formula

		// Each value of variable 1 leaves one shortened clause as a part. Their keys
		// are equal if those of both clauses and all their variables cancel.
		var chosen []cnf.Lit
		target := known.clauseKeys[0].Xor(known.clauseKeys[1])
		for v := cnf.Lit(2); v < forced; v++ { // These keep the whole too wide for one word.
			chosen, target = append(chosen, v), target.Xor(known.varKeys[v])
		}
		subset := subsetWithXor(t, known.varKeys[forced:], target)
		for i := range subset.BitLen() {
			if subset.Bit(i) == 1 {
				chosen = append(chosen, cnf.Lit(forced+i))
			}
		}
		crafted, want := forked(vars, chosen[:leftSize], chosen[leftSize:])

		misled := seeded(crafted)
		misled.formula.varKeys, misled.formula.clauseKeys = known.varKeys, known.clauseKeys
		require.NotEqual(t, want, count(misled), "under the keys that it was solved for, the collision must spoil the count")
		require.Equal(t, want, count(seeded(crafted)))
	}
}

func TestKeysDependOnTheSeedAndAllOfTheProblem(t *testing.T) {
	weigh := func(v int, neg, pos int64) func(*problem.Problem) {
		return func(p *problem.Problem) { p.Weights = map[int]problem.Weight{v: {big.NewInt(neg), big.NewInt(pos)}} }
	}
	seen := map[cache.Key]string{}
	for name, change := range map[string]func(*problem.Problem){
		"nothing":         func(*problem.Problem) {},
		"more variables":  func(p *problem.Problem) { p.Vars++ },
		"one hidden":      func(p *problem.Problem) { p.Hidden = []bool{false, true, false, false} },
		"another hidden":  func(p *problem.Problem) { p.Hidden = []bool{false, false, true, false} },
		"a clause":        func(p *problem.Problem) { p.Clauses.Add(1, 2) },
		"a sign":          func(p *problem.Problem) { p.Clauses.Add(1, -2) },
		"one cut":         func(p *problem.Problem) { p.Clauses.Add(1); p.Clauses.Add(2, 3) },
		"another cut":     func(p *problem.Problem) { p.Clauses.Add(1, 2); p.Clauses.Add(3) },
		"implied":         func(p *problem.Problem) { p.Implied.Add(1, 2) },
		"weights":         weigh(1, 2, 3),
		"swapped weights": weigh(1, 3, 2),
		"negative weight": weigh(1, -2, 3),
		"other's weights": weigh(2, 2, 3),
	} {
		p := &problem.Problem{Vars: 3}
		for range 2000 { // The digest takes its text in several pieces.
			p.Clauses.Add(1, 2, 3)
		}
		change(p)
		for seed := range uint64(2) {
			key := cache.DrawKeys(p, seed, 1)[0]
			require.Equal(t, key, cache.DrawKeys(p, seed, 1)[0])
			require.Empty(t, seen[key], name)
			seen[key] = name
		}
	}
}

package wordsized

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func newCounter(t *testing.T) *Counter {
	return &Counter{Cache: cache.New(1<<20, 1), Work: budget.New(t.Context(), budget.Unlimited), Poll: func() bool { return false }}
}

// countFormula counts f, whose clauses from the given one on have lost a literal.
// A key depends only on the number of its variable or clause.
func countFormula(c *Counter, f *cnf.Formula, firstShortened int) uint64 {
	load(c, f, firstShortened)
	return c.Count(f.Vars)
}

func load(c *Counter, f *cnf.Formula, firstShortened int) {
	r := rand.New(rand.NewPCG(0, 0))
	newKey := func() cache.Key { return cache.Key{A: r.Uint64(), B: r.Uint64()} }
	var shown uint64
	for _, v := range testkit.Shown(f) {
		shown |= 1 << (v - 1)
	}
	c.Reset()
	c.ClauseKeys = nil
	for v := range uint32(f.Vars) {
		c.SetVar(v, newKey(), r.Float32(), shown>>v&1 == 1)
	}
	add := func(pos, neg uint64) {
		if vars := pos | neg; bits.OnesCount64(vars) > 2 {
			c.AddClause(pos, neg, uint32(len(c.ClauseKeys)))
			c.ClauseKeys = append(c.ClauseKeys, newKey())
		} else {
			a, b := bits.TrailingZeros64(vars), bits.Len64(vars)-1
			c.AddPair(uint32(2*a)|uint32(neg>>a&1), uint32(2*b)|uint32(neg>>b&1))
		}
	}
	for clause := range f.Clauses.All() {
		var pos, neg uint64
		for _, l := range clause {
			if l > 0 {
				pos |= 1 << (l - 1)
			} else {
				neg |= 1 << (-l - 1)
			}
		}
		vars := pos | neg
		if firstShortened--; firstShortened < 0 {
			pos |= Lost
		}
		switch {
		case pos&neg != 0:
		case bits.OnesCount64(vars) == 1: // A unit goes in as two clauses that resolve to it.
			other := (vars + 1) &^ vars
			add(pos|other, neg)
			add(pos, neg|other)
		default:
			add(pos, neg)
		}
	}
}

func requireCount(t *testing.T, c testkit.Case, count uint64) {
	t.Helper()
	c.Require(t, new(big.Rat).SetUint64(count), count > 0)
}

func unweighted(c testkit.Case) testkit.Case {
	c.Formula.Weights = nil
	return c
}

func TestCountEqualsSimulation(t *testing.T) {
	var hits int64
	testkit.Seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		inputs := testkit.MinInputs + r.IntN(4)
		c := unweighted(testkit.Circuit(r, inputs, min(r.IntN(60), MaxVars-inputs)))
		counter := newCounter(t)
		if counter.Pure, counter.Choices, counter.TableBytes = r.IntN(4) > 0, r.IntN(2) == 0, r.Int64N(2)<<20; r.IntN(4) == 0 {
			counter.Cache = nil
		}
		requireCount(t, c, countFormula(counter, c.Formula, r.IntN(2*c.Formula.Clauses.Len()+1)))
		hits += counter.Stats.CacheHits
	})
	require.Positive(t, hits)
}

// Elsewhere in a search, the literal that a clause has lost satisfies it. The
// variables are then the same, and the cache must tell the parts apart.
func TestShortenedClausesArePartOfTheKey(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f, counter := testkit.Dense(r, 11, 1.5), newCounter(t)
		whole := f.Clauses.Len()
		for range 3 {
			requireCount(t, testkit.BruteForce(f), countFormula(counter, f, whole))
			f.Add(testkit.Lits(r, f.Vars, 2+r.IntN(3))...)
		}
	})
}

func TestTheLargestCountFitsAWord(t *testing.T) {
	var clause []cnf.Lit
	for v := range cnf.Lit(MaxVars) {
		clause = append(clause, v+1)
	}
	f, counter := &cnf.Formula{Vars: MaxVars}, newCounter(t)
	f.Add(clause...)
	for range 2 { // The second count comes from the cache.
		require.Equal(t, uint64(1)<<MaxVars-1, countFormula(counter, f, 1))
	}
	require.Positive(t, counter.Stats.CacheHits)
}

func TestAStoppedCountIsNotRemembered(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		c, counter := unweighted(testkit.Circuit(r, 13, 45)), newCounter(t)
		counter.Poll = func() bool { stops++; return true }
		countFormula(counter, c.Formula, c.Formula.Clauses.Len())
		counter.Poll = func() bool { return false }
		requireCount(t, c, countFormula(counter, c.Formula, c.Formula.Clauses.Len()))
	})
	require.Positive(t, stops)
}

func TestTablesEqualBruteForce(t *testing.T) {
	most := 0
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 7+r.IntN(9), 0.5+3*r.Float64())
		for range r.IntN(4) {
			f.Add(testkit.Lits(r, f.Vars, 2+r.IntN(f.Vars-1))...)
		}
		f = testkit.WithTask(r, f)
		f.Weights = nil
		counter, vars := newCounter(t), uint64(1)<<f.Vars-1
		load(counter, f, r.IntN(2*f.Clauses.Len()))
		require.Equal(t, tooWide, counter.plan(vars, 0), "there is no memory for tables")
		counter.TableBytes = 1 << 30
		require.Less(t, counter.plan(vars, 0), tooWide)
		requireCount(t, testkit.BruteForce(f), counter.sumOut(vars, 0))
		most = max(most, counter.buckets.used)
	})
	require.Greater(t, most, block*block, "some table had blocks in two digits")
}

// Tables suit sparse random clauses. They do not suit a circuit, in which most of their entries are 0.
func TestTablesAreFilledWhereTheyPay(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	sparse := testkit.Dense(r, 52, 2.5)
	with, without := newCounter(t), newCounter(t)
	with.TableBytes = 1 << 30
	require.Equal(t, countFormula(without, sparse, 1000), countFormula(with, sparse, 1000))
	require.Less(t, 2*with.Work.Spent(), without.Work.Spent())

	circuit := unweighted(testkit.Circuit(r, 14, MaxVars-14)).Formula
	with, without = newCounter(t), newCounter(t)
	with.TableBytes = 1 << 30
	require.Equal(t, countFormula(without, circuit, 1000), countFormula(with, circuit, 1000))
	require.Less(t, 2*with.Work.Spent(), 3*without.Work.Spent())
}

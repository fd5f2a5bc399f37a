package layers

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

func TestTransposeMirrorsEveryBit(t *testing.T) {
	testkit.Seeds(t, 3, func(t *testing.T, r *rand.Rand) {
		var square, mirrored block
		for i := range square {
			square[i] = r.Uint64()
			for k := range mirrored {
				mirrored[k] |= square[i] >> k & 1 << i
			}
		}
		square.transpose()
		require.Equal(t, mirrored, square)
	})
}

// Columns that were equal, constant or unknown in the early batches come to differ in later ones.
func TestATableNumbersEqualStatesAlikeAndGivesThemBack(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		const count = 200
		var tab table
		state := func(columns []uint64, lane int) (bits [count]bool) {
			for c, column := range columns {
				bits[c] = column>>lane&1 == 1
			}
			return bits
		}
		columns, numbers := make([]uint64, count), map[[count]bool]int32{}
		columns[always] = ^uint64(0)
		for followed := always + 1; followed < count; {
			for end := min(followed+r.Int32N(20), count); followed < end; followed++ {
				tab.follow(followed)
				columns[followed] = columns[r.Int32N(followed)]
			}
			for range r.IntN(12) {
				columns[max(r.Int32N(followed), always+1)] ^= r.Uint64() & r.Uint64() & r.Uint64() & r.Uint64() * uint64(min(followed-always-1, 1))
			}
			for range 2 {
				used := r.Uint64() | 1
				got := tab.add(columns, used, nil)
				for lane := range lanes {
					if s := state(columns, lane); used>>lane&1 == 1 {
						if _, known := numbers[s]; !known {
							numbers[s] = int32(len(numbers))
						}
						require.Equal(t, numbers[s], got[0])
						got = got[1:]
					}
				}
			}
		}
		tab.seal()
		require.Len(t, numbers, tab.len)
		clear(columns[always+1:])
		for i := range tab.len {
			tab.load(i/lanes, columns)
			number, known := numbers[state(columns, i%lanes)]
			require.True(t, known && int(number) == i)
		}
	})
}

// inOrder counts along one order, in instalments.
func inOrder(t *testing.T, job method.Job, order []int32, ticks int64) (count problem.Count, states int) {
	t.Helper()
	a := newFormula(job).newAttempt(order, job.Algebra)
	r := &racer{Job: job, attempts: []*attempt{a}}
	for {
		if answer := r.advance(a, budget.New(t.Context(), ticks)); answer != nil {
			return methodtest.Count(answer), states
		}
		if len(a.waiting) > 0 {
			states = max(states, a.current().len)
		}
	}
}

func TestAnyOrderGivesTheCount(t *testing.T) {
	most := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Clauses(r, r.IntN(13), 3+r.IntN(10)))
		if r.IntN(8) == 0 {
			f = testkit.Dense(r, 16, 1.5+r.Float64())
		}
		p, scale := problem.Lower(f)
		if p.Hidden != nil {
			return
		}
		order := make([]int32, p.Vars)
		for i, v := range r.Perm(p.Vars) {
			order[i] = int32(v + 1)
		}
		job := methodtest.Job(t.Context(), p, 1+r.IntN(3), 1<<26)
		job.Eager = true
		got, states := inOrder(t, job, order, 1<<r.IntN(14))
		testkit.BruteForce(f).Require(t, scale.Apply(got.Value), got.Satisfiable)
		most = max(most, states)
	})
	require.Greater(t, most, lanes, "some layer had several batches")
}

// Of the 2^40 ways to set the first variables, all that matters is which of two clauses are satisfied.
func TestStatesFollowWhatIsLeftAndNotTheWidth(t *testing.T) {
	const n = 80
	f := &cnf.Formula{Vars: n}
	var order []int32
	var positive, negative []cnf.Lit
	for v := range cnf.Lit(n) {
		order, positive, negative = append(order, int32(v+1)), append(positive, v+1), append(negative, -v-1)
	}
	f.Add(positive...)
	f.Add(negative...)
	p, _ := problem.Lower(f)
	got, states := inOrder(t, methodtest.Job(t.Context(), p, 1, 1<<26), order, budget.Unlimited)
	require.Equal(t, new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), n), big.NewInt(2)), got.Value)
	require.LessOrEqual(t, states, 3)
}

// Each of the first variables leaves the same clause, so they leave two states between them.
func TestClausesWithTheSameRestShareAColumn(t *testing.T) {
	const n = 12
	f := &cnf.Formula{Vars: n + 2}
	order := []int32{n + 1, n + 2}
	for v := range cnf.Lit(n) {
		f.Add(v+1, n+1, n+2)
		order = slices.Insert(order, 0, int32(v+1))
	}
	p, _ := problem.Lower(f)
	got, states := inOrder(t, methodtest.Job(t.Context(), p, 1, 1<<26), order, budget.Unlimited)
	require.EqualValues(t, 3<<n+1, got.Value.Int64())
	require.LessOrEqual(t, states, 2)
}

func TestLayersGiveUpWhenTheMemoryIsFull(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 42, 2))
	job := methodtest.Job(t.Context(), p, 1, 1<<16)
	m := &racer{Job: job}
	require.Nil(t, methodtest.Finish(t.Context(), m, 1<<10))
	require.True(t, m.Outlook().Hopeless)
}

// The tally of bytes is all that holds the layers to their lease.
func TestTheTallyOfBytesCoversTheLayersThatWait(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 30, 2))
	var order []int32
	for v := range int32(p.Vars) {
		order = append(order, v+1)
	}
	d := newFormula(methodtest.Job(t.Context(), p, 1, 1<<26)).newDescent(order)
	for kept := d.bytes; len(d.waiting) > 0; {
		l := d.current()
		d.expand(1, false, 1<<26, budget.New(t.Context(), budget.Unlimited))
		for _, s := range l.steps {
			kept += 4 * int64(len(s.edges))
		}
		held := kept
		for _, l := range d.waiting {
			held += 8 * int64(cap(l.rows))
		}
		require.GreaterOrEqual(t, d.bytes, held)
	}
}

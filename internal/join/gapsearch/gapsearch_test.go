package gapsearch

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/gapboxes"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/jointest"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// inOrder indexes every atom in the search's order.
func inOrder(j *relation.Join, order []int) Problem {
	p := Problem{Join: j, Order: order}
	for _, atom := range j.Atoms {
		p.Layouts = append(p.Layouts, []relation.Layout{{Columns: atom.ColumnsBy(order)}})
	}
	return p
}

// randomProblem has other kinds of index too, where the domain is small enough to
// be searched without a sorted one.
func randomProblem(r *rand.Rand, j *relation.Join) Problem {
	p := inOrder(j, r.Perm(j.Vars))
	for i, atom := range j.Atoms {
		other := relation.Layout{Quadtree: r.IntN(2) == 0, Columns: r.Perm(len(atom.Vars))}
		if kind := r.IntN(4); kind == 0 && j.Width()*j.Vars <= 18 {
			p.Layouts[i][0] = other
		} else if kind == 1 {
			p.Layouts[i] = append(p.Layouts[i], other)
		}
	}
	return p
}

func randomOptions(r *rand.Rand) Options {
	o := Options{Threads: r.IntN(4), NoStore: r.IntN(4) == 0, NoMemo: r.IntN(4) == 0, Memory: int64(r.IntN(2) * r.IntN(40000))}
	o.fewerShapes = maxShapes * r.IntN(2)
	if r.IntN(3) == 0 {
		o.Ledger = new(Ledger)
	}
	return o
}

func listed(t *testing.T, j *relation.Join, rows func(func([]uint32) bool) error) (all []jointest.Tuple) {
	t.Helper()
	head := slices.Collect(j.Head.All())
	require.NoError(t, rows(func(values []uint32) bool {
		all = append(all, jointest.Project(values, head))
		return true
	}))
	return all
}

func TestNoOptionOrIndexChangesAnAnswer(t *testing.T) {
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		j, codes := jointest.Random(r)
		want := jointest.Answers(j, codes)
		for range 3 {
			p, o := randomProblem(r, j), randomOptions(r)
			count, err := Count(t.Context(), p, o)
			require.NoError(t, err)
			require.EqualValues(t, len(want), count.Int64())

			rows := listed(t, j, func(yield func([]uint32) bool) error { return Rows(t.Context(), p, o, yield) })
			got := map[jointest.Tuple]int{}
			for _, row := range rows {
				got[row]++
			}
			require.Equal(t, want, got)
			swept := listed(t, j, func(yield func([]uint32) bool) error {
				return triejoin.Rows(t.Context(), j, p.Order, triejoin.Options{}, yield)
			})
			require.Equal(t, swept, rows, "the engines list in different orders")
		}
	})
}

// The boxes of a run are gaps of its indexes, as the reference makes them, and the
// reference finds the same answers on them.
func TestCertificateIsGapsThatLeaveTheAnswers(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		j, codes := jointest.Random(r)
		if j.Head, j.Filters = 1<<j.Vars-1, nil; j.Domain > 5000 {
			return
		}
		p, o, space := randomProblem(r, j), randomOptions(r), gapboxes.Space(j, j.Vars)
		var boxes []geores.Box
		o.Ledger = &Ledger{Gap: func(b geores.Box) { boxes = append(boxes, slices.Clone(b)) }}
		count, err := Count(t.Context(), p, o)
		require.NoError(t, err)
		require.EqualValues(t, len(boxes), o.Ledger.Used)
		require.GreaterOrEqual(t, o.Ledger.Loaded, o.Ledger.Used)

		oracleOf, corner := gapboxes.Reloaded(space, gapboxes.Sources(j, p.Layouts)).Oracle, make([]uint64, j.Vars)
		for _, b := range boxes {
			for v, x := range b {
				corner[v], _ = x.Bounds(space[v])
			}
			isGap := false
			oracleOf(corner, func(gap geores.Box) { isGap = isGap || slices.Equal(gap, b) })
			require.True(t, isGap, "%v is no gap of an index", b)
		}

		reference, err := geores.New(geores.Problem{Space: space, Boxes: boxes}, geores.Options{Order: p.Order})
		require.NoError(t, err)
		left, err := reference.Count(t.Context())
		require.NoError(t, err)
		want := jointest.Answers(j, codes)
		require.EqualValues(t, len(want), left.Int64())
		require.Equal(t, count.String(), left.String())
		for answer := range want {
			for _, code := range answer[:j.Vars] {
				require.NotZero(t, o.Ledger.Reached[code/64]>>(code%64)&1)
			}
		}
	})
}

func pairs(n int, row func(i int) (a, b int)) *relation.Relation {
	var cells []uint32
	for i := range n {
		a, b := row(i)
		cells = append(cells, uint32(a), uint32(b))
	}
	return relation.New(2, cells)
}

// graphJoin has an atom on the edges for each pair of variables.
func graphJoin(edges *relation.Relation, domain int, atoms ...[]int) *relation.Join {
	j := &relation.Join{Domain: domain}
	for _, vars := range atoms {
		j.Atoms, j.Vars = append(j.Atoms, relation.Atom{Vars: vars, Rows: edges}), max(j.Vars, slices.Max(vars)+1)
	}
	j.Head = 1<<j.Vars - 1
	return j
}

// Long lists, witnesses of more than four words, and searches long enough for
// threads to start.
func TestThreadsAndLargeJoinsMatchTheTrieJoin(t *testing.T) {
	shapes := [][][]int{
		{{0, 1}, {1, 2}, {0, 2}},
		{{0, 1}, {1, 2}, {2, 3}, {0, 3}},
		{{0, 1}, {1, 2}, {3, 4}},
		{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 6}, {6, 7}, {7, 8}, {8, 9}, {9, 10}, {10, 11}, {11, 12}},
	}
	testkit.Seeds(t, 30, func(t *testing.T, r *rand.Rand) {
		shape, vertices, stride := shapes[r.IntN(len(shapes))], 700, []int{1, 3, 4000}[r.IntN(3)]
		edges := pairs(4*vertices, func(int) (a, b int) { return stride * r.IntN(1+r.IntN(vertices)), stride * r.IntN(vertices) })
		j := graphJoin(edges, 700*stride, shape...)
		j.Comparisons = []relation.Comparison{{Left: 0, Right: 1, Op: query.NotEqual}}
		if r.IntN(2) == 0 {
			j.Head = hypergraph.SetOf(0, 2)
		}
		order := j.Graph().Order(j.Head)
		want, err := triejoin.Count(t.Context(), j, order, triejoin.Options{})
		require.NoError(t, err)
		got, err := Count(t.Context(), inOrder(j, order), Options{Threads: 1 + r.IntN(4), Memory: int64(r.IntN(2)) << 24})
		require.NoError(t, err)
		require.Equal(t, want.String(), got.String())
	})
}

// The last variable depends on four others of 22 bits, and not on the first.
func TestKeysOfMoreThanAWord(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		const stride = 500_000
		edges := pairs(24, func(int) (a, b int) { return stride * r.IntN(8), stride * r.IntN(8) })
		j := graphJoin(edges, 8*stride, []int{0, 1}, []int{0, 2}, []int{0, 3}, []int{0, 4}, []int{1, 5}, []int{2, 5}, []int{3, 5}, []int{4, 5})
		if r.IntN(2) == 0 {
			j.Head &^= 1
		}
		order := []int{0, 1, 2, 3, 4, 5}
		want, err := triejoin.Count(t.Context(), j, order, triejoin.Options{NoCache: true})
		require.NoError(t, err)
		got, l := audited(t, inOrder(j, order), Options{Memory: int64(r.IntN(2)) << 17})
		require.Equal(t, want.Int64(), got)
		require.Positive(t, l.Stats.MemoHits)
	})
}

func audited(t *testing.T, p Problem, o Options) (count int64, l *Ledger) {
	t.Helper()
	o.Ledger = new(Ledger)
	n, err := Count(t.Context(), p, o)
	require.NoError(t, err)
	return n.Int64(), o.Ledger
}

func TestDisjointKeysCostTwoBoxesAtAnySize(t *testing.T) {
	for _, n := range []int{1 << 7, 1 << 16} {
		j := &relation.Join{Vars: 3, Domain: 2 * n, Head: 7, Atoms: []relation.Atom{
			{Vars: []int{0, 1}, Rows: pairs(n, func(i int) (a, b int) { return i, i })},
			{Vars: []int{1, 2}, Rows: pairs(n, func(i int) (a, b int) { return n + i, i })},
		}}
		count, l := audited(t, inOrder(j, []int{1, 0, 2}), Options{})
		require.Equal(t, []int64{0, 2, 1, 1}, []int64{count, l.Used, l.Stats.Resolutions, l.Stats.Nodes})
	}
}

// Each b fails below, whatever a is. Only a stored resolvent can tell the next a so.
func TestStoredResolventsSpareARepeatedSearch(t *testing.T) {
	const n = 256
	j := &relation.Join{Vars: 3, Domain: n, Head: 7, Atoms: []relation.Atom{
		{Vars: []int{0, 1}, Rows: pairs(n*n/2, func(i int) (a, b int) { return i / (n / 2), 2 * (i % (n / 2)) })},
		{Vars: []int{1, 2}, Rows: pairs(n, func(i int) (a, b int) { return i, i &^ 1 })},
		{Vars: []int{1, 2}, Rows: pairs(n, func(i int) (a, b int) { return i, i | 1 })},
	}}
	p := inOrder(j, []int{0, 1, 2})
	_, with := audited(t, p, Options{})
	_, without := audited(t, p, Options{NoStore: true})
	require.Less(t, with.Stats.Nodes, int64(8*n))
	require.Greater(t, without.Stats.Nodes, int64(n*n))
}

func TestQuadtreeRefutesOddCyclesOfABipartiteGraphAtOnce(t *testing.T) {
	const side = 128
	edges := pairs(2*side*side, func(i int) (a, b int) { return i / side, i%side + side*(1-i/side/side) })
	j := graphJoin(edges, 2*side, []int{0, 1}, []int{1, 2}, []int{2, 3}, []int{3, 4}, []int{0, 4})
	p := Problem{j, []int{0, 1, 2, 3, 4}, slices.Repeat([][]relation.Layout{{{Quadtree: true, Columns: []int{0, 1}}}}, 5)}
	count, l := audited(t, p, Options{})
	require.Equal(t, []int64{0, 10, 9}, []int64{count, l.Used, l.Stats.Resolutions})
}

func TestStops(t *testing.T) {
	edges := pairs(300*300, func(i int) (a, b int) { return i / 300, i % 300 })
	p := inOrder(graphJoin(edges, 300, []int{0, 1}, []int{1, 2}, []int{0, 2}), []int{0, 1, 2})
	_, err := Count(t.Context(), p, Options{MaxNodes: 100})
	require.ErrorIs(t, err, tetris.ErrNodeLimit)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	edges.Trie([]int{0, 1}).Values[1].Verify = func(from, _ uint32) {
		if from > 200*300 {
			cancel()
		}
	}
	_, err = Count(ctx, p, Options{Threads: 3})
	require.ErrorIs(t, err, context.Canceled)

	rows := 0
	require.NoError(t, Rows(t.Context(), p, Options{}, func([]uint32) bool { rows++; return rows < 5 }))
	require.Equal(t, 5, rows)
}

func TestDamageOnAnyThreadIsAnError(t *testing.T) {
	edges := pairs(300*300, func(i int) (a, b int) { return i / 300, i % 300 })
	p := inOrder(graphJoin(edges, 300, []int{0, 1}, []int{1, 2}, []int{0, 2}), []int{0, 1, 2})
	edges.Trie([]int{0, 1}).Values[1].Verify = func(_, to uint32) {
		if to > 299*300 {
			panic(relation.Damage{Err: context.DeadlineExceeded})
		}
	}
	p.Join.Atoms[1].Rows = pairs(300*300, func(i int) (a, b int) { return i / 300, i % 300 })
	for threads := range 8 {
		require.ErrorIs(t, relation.Guard(func() error {
			_, err := Count(t.Context(), p, Options{Threads: threads})
			return err
		}), context.DeadlineExceeded)
	}
}

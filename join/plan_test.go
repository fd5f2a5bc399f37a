package join

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func fastStats(t *testing.T, plan *Plan) geores.Stats {
	search, err := plan.NewSearch(t.Context(), Variant{Fast: true})
	require.NoError(t, err)
	_, err = search.Count(t.Context())
	require.NoError(t, err)
	return search.Stats()
}

func parsed(t *testing.T, text string) *Query {
	q, err := Parse(text)
	require.NoError(t, err, text)
	return q
}

// disjointKeys has ten values of b in R and ten others in S.
func disjointKeys(rows int) map[string][][]string {
	tables := map[string][][]string{}
	for i := range rows {
		tables["R"] = append(tables["R"], pair(i, i%10))
		tables["S"] = append(tables["S"], pair(10+i%10, i))
	}
	return tables
}

func TestPlannerFindsTheSmallCertificateHoweverTheAtomsAreWritten(t *testing.T) {
	tables := disjointKeys(2000)
	require.Greater(t, fastStats(t, prepare(t, "R(a,b), S(b,c)", tables, Options{Order: []string{"a", "b", "c"}})).Certificate, int64(2000))
	for _, query := range []string{"R(a,b), S(b,c)", "S(b,c), R(a,b)", "S(y,x), R(z,y)", "Q(a) :- R(a,b), S(b,c)"} {
		for _, engine := range []Engine{AutoEngine, TetrisEngine} {
			plan := prepare(t, query, tables, Options{Engine: engine})
			require.Less(t, fastStats(t, plan).Certificate, int64(16), query)
		}
	}
}

func TestTetrisOrderIgnoresTheOrderOfAtoms(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[1:], 12, 2+r.IntN(6), 6)
		in.comparisons = slices.DeleteFunc(in.comparisons, func(c [3]string) bool { return c[1] == "=" })
		want := prepare(t, in.String(), in.tables, Options{Engine: TetrisEngine}).Explain().Order
		r.Shuffle(len(in.atoms), func(i, j int) { in.atoms[i], in.atoms[j] = in.atoms[j], in.atoms[i] })
		require.Equal(t, want, prepare(t, in.String(), in.tables, Options{Engine: TetrisEngine}).Explain().Order, "%v", in)
	})
}

func TestPathBeginsAtItsSelectiveEnd(t *testing.T) {
	tables := map[string][][]string{"U": {{"7"}}}
	for i := range 5000 {
		tables["E"] = append(tables["E"], pair(i, (7*i+1)%5000))
	}
	e := prepare(t, "E(a,b), E(b,c), E(c,d), U(d)", tables, Options{}).Explain()
	require.Equal(t, "d c b a", strings.Join(e.Order, " "))
	require.Contains(t, e.WhyOrder, "less work")

	e = prepare(t, "E(z,y), E(y,x), E(x,w)", tables, Options{}).Explain()
	require.Equal(t, "z y x w", strings.Join(e.Order, " "), "without a large gain, the variables go as they are written")
	require.Equal(t, SweepEngine, e.Engine)
}

func TestFastSearchKeepsToMaxProbes(t *testing.T) {
	plan := prepare(t, "R(a,b), S(b,c)", disjointKeys(2000), Options{Order: []string{"a", "b", "c"}})
	search, err := plan.NewSearch(t.Context(), Variant{Fast: true, MaxProbes: 50})
	require.NoError(t, err)
	_, err = search.Count(t.Context())
	require.ErrorIs(t, err, ErrProbeLimit)
	_, err = plan.NewSearch(t.Context(), Variant{Fast: true, Balance: geores.Balanced})
	require.ErrorContains(t, err, "does not balance")
}

func TestPathBetweenFewVerticesBeginsAtBothEnds(t *testing.T) {
	tables, r := map[string][][]string{"A": {{"1"}, {"2"}}, "B": {{"3"}, {"4"}}}, rand.New(rand.NewPCG(1, 2))
	for range 60_000 {
		tables["E"] = append(tables["E"], pair(r.IntN(1000), r.IntN(1000)))
	}
	for _, rest := range []string{"a!=c, a!=d, b!=d, b!=e, c!=e", "!E(a,c), !E(a,d), !E(b,d), !E(b,e), !E(c,e)"} {
		order := prepare(t, "A(a), E(a,b), E(b,c), E(c,d), E(d,e), B(e), "+rest, tables, Options{}).Explain().Order
		require.Equal(t, "c", order[4], "%v", order)
	}
}

// Two dense communities have one bridge. Nearly every path from the first is a dead end.
func TestAutoTakesTetrisWhereResolventsRememberDeadEnds(t *testing.T) {
	const size = 150
	tables := map[string][][]string{"E": {pair(size-1, size)}}
	for i := range 2 * size * size {
		tables["E"] = append(tables["E"], pair(i/size, i/size/size*size+i%size))
	}
	const path = "E(a,b), E(b,c), E(c,d), E(d,e), a!=c, a!=d, b!=d, b!=e, c!=e, a < 140"
	e := prepare(t, path+", b < 149, c < 149, e > 150", tables, Options{Order: strings.Split("abcde", "")}).Explain()
	require.Equal(t, TetrisEngine, e.Engine)
	require.Equal(t, SweepEngine, prepare(t, path, tables, Options{}).Engine(), "every path reaches an answer")
}

func TestHeadKeepsToTheStoredIndex(t *testing.T) {
	var rows [][]string
	for i := range 3000 {
		rows = append(rows, append(pair(i%50, i), pair(i%7, 0)[0]))
	}
	stored := store(t, filepath.Join(t.TempDir(), "a.db"), instance{tables: map[string][][]string{"T": rows}}.newTables(t), dbfile.Index{Columns: []int{0, 1, 2}})
	for _, text := range []string{"Q(c) :- T(a,b,c), a < 2", "Q(c,b) :- T(a,b,c), a < 2", "Q(c, count()) :- T(a,b,c), a < 2"} {
		plan, err := Prepare(t.Context(), parsed(t, text), stored, Options{})
		require.NoError(t, err)
		require.Empty(t, plan.Notes(), text)
	}
}

// A bipartite graph has no odd cycle, which a few cells of a quadtree show.
func TestAutoTakesTetrisWhereAQuadtreeSettlesTheAnswer(t *testing.T) {
	const side = 128
	var rows [][]string
	for i := range side * side {
		rows = append(rows, pair(i/side, side+i%side), pair(side+i%side, i/side))
	}
	tables := instance{tables: map[string][][]string{"E": rows}}.newTables(t)
	q := parsed(t, "E(a,b), E(b,c), E(c,d), E(d,e), E(e,a)")
	for _, indexes := range [][]dbfile.Index{{{Quadtree: true}}, {{}, {Quadtree: true}}} {
		plan, err := Prepare(t.Context(), q, store(t, filepath.Join(t.TempDir(), "a.db"), tables, indexes...), Options{})
		require.NoError(t, err)
		require.Equal(t, TetrisEngine, plan.Engine())
		require.Empty(t, sortedRows(t, plan.Rows(t.Context())))
	}
}

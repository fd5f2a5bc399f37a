package join

import (
	"context"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

// groupBy works out a head from the listed solutions of the body. It shares no code with the package.
func (in instance) groupBy(head []string) (rows []string) {
	in.head = nil
	groups := map[string][][]string{}
	if !slices.ContainsFunc(head, func(cell string) bool { return slices.Contains(in.variables, cell) }) {
		groups[""] = nil
	}
	for _, line := range in.nestedLoops() {
		solution, key := strings.Split(line, "|"), ""
		for _, cell := range head {
			if i := slices.Index(in.variables, cell); i >= 0 {
				key += solution[i] + "|"
			}
		}
		groups[key] = append(groups[key], solution)
	}
	for _, solutions := range groups {
		var row []string
		for _, cell := range head {
			function, of, isCall := strings.Cut(strings.TrimSuffix(cell, ")"), "(")
			if !isCall {
				row = append(row, solutions[0][slices.Index(in.variables, cell)])
			} else {
				row = append(row, summed(function, solutions, slices.Index(in.variables, of)))
			}
		}
		rows = append(rows, strings.Join(row, "|"))
	}
	slices.Sort(rows)
	return rows
}

func summed(function string, solutions [][]string, column int) string {
	if function == "count" {
		return strconv.Itoa(len(solutions))
	}
	var cells []string
	sum := new(big.Rat)
	for _, solution := range solutions {
		if cell := solution[column]; cell != "" {
			cells = append(cells, cell)
			sum.Add(sum, rational(cell))
		}
	}
	slices.SortFunc(cells, func(a, b string) int { return rational(a).Cmp(rational(b)) })
	switch {
	case cells == nil:
		return ""
	case function == "min":
		return cells[0]
	case function == "max":
		return cells[len(cells)-1]
	case function == "avg":
		sum.Quo(sum, big.NewRat(int64(len(cells)), 1))
	}
	return spelled(sum)
}

func rational(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

func spelled(r *big.Rat) string {
	if digits, ends := r.FloatPrec(); ends {
		return r.FloatString(digits)
	}
	return r.String()
}

func (in instance) engineOptions(r *rand.Rand) Options {
	o := Options{Engine: Engine(r.IntN(3)), Threads: 1 + r.IntN(3), NoCache: r.IntN(5) == 0}
	if r.IntN(3) > 0 {
		o.Order = in.randomOrder(r)
	}
	if o.Engine == TetrisEngine && r.IntN(3) == 0 {
		o.Indexes = pick(r, in.indexChoices())
	}
	return o
}

func TestAggregatesMatchNestedLoops(t *testing.T) {
	dir := t.TempDir()
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, []string{"", "-1.5", "9223372036854775807", "0.001", "2", "10"}[r.IntN(4):], 12, 2+r.IntN(5), 5)
		head := []string{"count()"}
		for _, v := range in.variables {
			for _, cell := range []string{v, v, "sum(" + v + ")", "min(" + v + ")", "max(" + v + ")", "avg(" + v + ")"} {
				if r.IntN(5) == 0 && !slices.Contains(head, cell) {
					head = slices.Insert(head, r.IntN(len(head)+1), cell)
				}
			}
		}
		want, tables := in.groupBy(head), in.newTables(t)
		if in.head = head; r.IntN(6) == 0 {
			tables = store(t, filepath.Join(dir, strconv.Itoa(r.Int())), tables)
		}
		q, err := Parse(in.String())
		require.NoError(t, err)
		for range 2 {
			o := in.engineOptions(r)
			plan, err := Prepare(t.Context(), q, tables, o)
			require.NoError(t, err)
			require.Equal(t, head, plan.Columns())
			require.Equal(t, want, sortedRows(t, plan.Rows(t.Context())), "%v with %+v", in, o)
			count, err := plan.Count(t.Context())
			require.NoError(t, err)
			require.EqualValues(t, len(want), count.Int64())
		}
	})
}

func completeGraph(vertices int) map[string][][]string {
	tables := map[string][][]string{}
	for i := range vertices * vertices {
		tables["E"] = append(tables["E"], pair(i/vertices, i%vertices))
	}
	return tables
}

const longWalk = "E(a,b), E(b,c), E(c,d), E(d,e), E(e,f), E(f,g), E(g,h), E(h,i), E(i,j), E(j,k), E(k,l)"

func TestThreadsAggregateWithoutListingTheJoin(t *testing.T) {
	for _, engine := range []Engine{SweepEngine, TetrisEngine} {
		plan := prepare(t, "Q(a, count(), sum(l), max(f)) :- "+longWalk, completeGraph(100), Options{Engine: engine, Threads: 3, Order: strings.Split("bacdefghijkl", "")})
		rows := sortedRows(t, plan.Rows(t.Context()))
		require.Len(t, rows, 100)
		require.Equal(t, "0|10000000000000000000000|495000000000000000000000|99", rows[0])
	}
}

func TestThreadsKeepTheOrderOfGroupsAndCanBeCutShort(t *testing.T) {
	var want []string
	for threads := range 4 {
		plan := prepare(t, "Q(a, c, count()) :- E(a,b), E(b,c), a < b", completeGraph(70), Options{Threads: 1 + threads, Engine: Engine(1 + threads%2), Order: []string{"a", "b", "c"}})
		var got []string
		for row, err := range plan.Rows(t.Context()) {
			require.NoError(t, err)
			if got = append(got, strings.Join(row, "|")); len(got) == 1000 {
				break
			}
		}
		if want == nil {
			want = got
		}
		require.Equal(t, want, got)
	}
}

func TestThreadsGiveNoWrongRowWhenStopped(t *testing.T) {
	for _, engine := range []Engine{SweepEngine, TetrisEngine} {
		plan := prepare(t, "Q(a, b, sum(d)) :- E(a,b), E(b,c), E(c,d), a != d, b != d", completeGraph(60), Options{Engine: engine, Threads: 3})
		ctx, stop := context.WithCancel(t.Context())
		var last error
		for row, err := range plan.Rows(ctx) {
			if stop(); err == nil {
				a, _ := strconv.Atoi(row[0])
				b, _ := strconv.Atoi(row[1])
				if a == b {
					b = 0
				}
				require.Equal(t, strconv.Itoa(60*(59*30-a-b)), row[2])
			}
			last = err
		}
		stop()
		require.ErrorIs(t, last, context.Canceled)
	}
}

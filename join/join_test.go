package join

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
)

func cells(rows ...string) [][]string {
	var all [][]string
	for _, row := range rows {
		all = append(all, strings.Split(row, "|"))
	}
	return all
}

func clique(n int) map[string][][]string {
	var edges [][]string
	for i := range n * n {
		if i/n != i%n {
			edges = append(edges, pair(i/n, i%n))
		}
	}
	return map[string][][]string{"E": edges}
}

func TestValues(t *testing.T) {
	tables := map[string][][]string{
		"Agent": cells("007|5.00", "7|12.50", "9|", `10|\N`),
		"Id":    cells("5", "7.0", "x"),
	}
	for text, want := range map[string][]string{
		"Agent(a,p)":                        {"007|5.00", "10|", "7|12.50", "9|"},
		"Agent(a,_), Id(a)":                 {"7"},
		"Id(a), Agent(a,_)":                 {"7.0"},
		"Agent(_,p), Id(i), p = i":          {"5.00|5"},
		"Agent(007,p)":                      {"5.00"},
		"Agent(a,_), a > 8":                 {"10", "9"},
		"Agent(a,p), p != 5":                {"7|12.50"},
		`Q(a) :- Agent(a,p), p != ""`:       {"007", "7"},
		"Q(a) :- Agent(a,p), Agent(_,p)":    {"007", "7"},
		"Q(a) :- Agent(a,p), !Agent(_,p)":   {"10", "9"},
		`Agent(a,"")`:                       nil,
		"Id(i), i > 1e9":                    {"x"},
		"Agent(2: p, 1: 7), !Id(6), 1 < 02": {"12.50"},
	} {
		require.Equal(t, want, sortedRows(t, prepare(t, text, tables, Options{}).Rows(t.Context())), text)
	}
}

func TestWarnings(t *testing.T) {
	for want, rows := range map[string][][]string{
		"table:2: 1.10 is the same number as 1.1, and is written that way": cells("1.1", "1.10"),
		`table:2: "n/a" is text, and is ordered after every number`:        cells("3", "n/a"),
		`table:1: "31/02/2024" is ordered as text`:                         cells("31/02/2024"),
	} {
		warnings := prepare(t, "R(a), R(b), a < b", map[string][][]string{"R": rows}, Options{}).Warnings()
		require.Len(t, warnings, 1)
		require.Contains(t, warnings[0], want)
	}
	require.Empty(t, prepare(t, `R(a), a < "2024-03-01"`, map[string][][]string{"R": cells("2024-02-01")}, Options{}).Warnings())
}

func TestErrorsNameTheirCause(t *testing.T) {
	table, err := NewTable([]string{"from", "to", "to"}, cells("1|1,5|3"))
	require.NoError(t, err)
	for _, c := range []struct {
		text, want string
		options    Options
	}{
		{text: "S(a)", want: "column 1: unknown table S: the tables are R"},
		{text: "R(a,b)", want: "wrong arity: R has 2 here, and table has 3 columns"},
		{text: "R(4: a)", want: "it has 3 columns, so no column 4"},
		{text: "R(form: a)", want: `it has no column "form"`},
		{text: "R(to: a)", want: `two of its columns are named "to"`},
		{text: "Q(z) :- R(1: a)", want: "column 3: variable z is unbound"},
		{text: "R(1: a), !R(1: b)", want: "variable b is unbound"},
		{text: "R(1: a), a = b, c < b", want: "variable c is unbound"},
		{text: "R(2: a), a < 2", want: `table:1: cannot order "1,5"`},
		{"R(a,b,_)", "leaves out variable b", Options{Order: []string{"a"}}},
		{"R(a,_,_)", "names a twice", Options{Order: []string{"a", "a"}}},
		{"R(a,_,_)", `names "z"`, Options{Order: []string{"z"}}},
		{"R(a,_,_)", "uses column 4", Options{Indexes: map[string][]Index{"R": {{Columns: []int{4}}}}}},
		{"R(a,_,_)", "index on S", Options{Indexes: map[string][]Index{"S": nil}}},
	} {
		q, err := Parse(c.text)
		if err == nil {
			_, err = Prepare(t.Context(), q, map[string]*Table{"R": table}, c.options)
		}
		require.ErrorContains(t, err, c.want)
	}
}

func walk(steps int) string {
	var atoms []string
	for i := range steps {
		atoms = append(atoms, fmt.Sprintf("E(v%d,v%d)", i, i+1))
	}
	return strings.Join(atoms, ", ")
}

func TestCountsPastAMachineWord(t *testing.T) {
	want := new(big.Int).Exp(big.NewInt(19), big.NewInt(63), nil)
	got, err := prepare(t, walk(63), clique(20), Options{}).Count(t.Context())
	require.NoError(t, err)
	require.Equal(t, want.Mul(want, big.NewInt(20)), got)
}

// There are 19^40 walks between each pair.
func TestProjectionDoesNotListWhatItDrops(t *testing.T) {
	plan := prepare(t, "Q(v0,v41) :- "+walk(41), clique(20), Options{})
	require.Len(t, sortedRows(t, plan.Rows(t.Context())), 400)
	count, err := plan.Count(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, 400, count.Int64())
}

func TestCancellation(t *testing.T) {
	for _, o := range []Options{{NoCache: true}, {NoCache: true, Threads: 1}, {Tetris: &Variant{Load: geores.Reloaded}}} {
		plan := prepare(t, walk(20), clique(20), o)
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		for _, last = range plan.Rows(ctx) {
			cancel()
		}
		require.ErrorIs(t, last, context.Canceled)
		_, err := plan.Count(ctx)
		require.ErrorIs(t, err, context.Canceled)
		cancel()
	}
	_, err := prepare(t, walk(20), clique(20), Options{Tetris: &Variant{Load: geores.Reloaded, MaxProbes: 10}}).Count(t.Context())
	require.ErrorIs(t, err, ErrProbeLimit)
}

func TestInterleavingExportsAsOneLiteralEach(t *testing.T) {
	tables := map[string][][]string{}
	for i := range 256 {
		name := []string{"R", "S"}[i%2]
		tables[name] = append(tables[name], pair(i, 0)[:1])
	}
	f, err := prepare(t, "R(a), S(a)", tables, Options{}).Formula(t.Context(), ExportOptions{Encoding: GapDNF, Merge: true})
	require.NoError(t, err)
	require.Equal(t, [][]cnf.Lit{{8}, {-8}}, slices.Collect(f.Clauses.All()))
}

func TestValuesStayCommentsInAnExport(t *testing.T) {
	hostile := []string{"\n1 0\n", "\r-1 0", "\"", `\`, "\xff", "c p show 1 0", "é\u2028"}
	var rows [][]string
	for _, text := range hostile {
		rows = append(rows, []string{text})
	}
	var file bytes.Buffer
	require.NoError(t, prepare(t, "R(a)\n", map[string][][]string{"R": rows}, Options{}).Export(t.Context(), &file, ExportOptions{}))
	count, models := solve(t, file.Bytes())
	require.EqualValues(t, len(hostile), count.Int64())
	decoder, err := ReadDecoder(t.Context(), &file, "export")
	require.NoError(t, err)
	require.ElementsMatch(t, hostile, sortedRows(t, decoder.Rows(t.Context(), models, "models")))
}

func TestVersion1ExportOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/export-v1.cnf")
	require.NoError(t, err)
	_, models := solve(t, data)
	decoder, err := ReadDecoder(t.Context(), bytes.NewReader(data), "v1")
	require.NoError(t, err)
	require.Equal(t, []string{"name", "price"}, decoder.Columns())
	require.Equal(t, []string{"007|", "café \"noir\"|2.00"}, sortedRows(t, decoder.Rows(t.Context(), models, "models")))
}

func FuzzQuery(f *testing.F) {
	for _, seed := range []string{
		`Q(a,c) :- R(a,b), R(b,c), !R(a,c), a < c, b != "x"`, `R(to: a, 1: _), not R(a, -1.5e3).`,
		"Q() :- R(a,a), a = b", "R(a,\n'é\\'')", "R()", "1 < 2",
	} {
		f.Add(seed)
	}
	table, err := NewTable([]string{"from", "to"}, cells("1|2", "2|x", "x|"))
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		q, err := Parse(text)
		if err != nil || len(q.vars.names) > 6 {
			return
		}
		var answers [2][]string
		for i, o := range []Options{{}, {Tetris: &Variant{}}} {
			plan, err := Prepare(t.Context(), q, map[string]*Table{"R": table}, o)
			if err != nil {
				return
			}
			require.Len(t, plan.Explain().Order, len(q.vars.names))
			answers[i] = sortedRows(t, plan.Rows(t.Context()))
		}
		require.Equal(t, answers[0], answers[1])
	})
}

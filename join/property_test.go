package join

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// instance is a random query with its tables. A term is a variable, _ or a quoted constant.
type instance struct {
	tables      map[string][][]string
	atoms       []testAtom // the negated ones last
	comparisons [][3]string
	variables   []string
	head        []string // nil for none
}

type testAtom struct {
	table   string
	terms   []string
	negated bool
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func randomInstance(r *rand.Rand, values []string, rows, variables, atoms int) instance {
	in := instance{tables: map[string][][]string{}}
	arities := map[string]int{"R": 2, "S": 2, "T": 3, "U": 1}
	for _, name := range []string{"R", "S", "T", "U"} {
		in.tables[name] = nil
		for range rows - r.IntN(1+r.IntN(rows+1)) {
			row := make([]string, arities[name])
			for i := range row {
				row[i] = pick(r, values)
			}
			in.tables[name] = append(in.tables[name], row)
		}
	}
	term := func(names []string, wildcard bool) string {
		switch n := r.IntN(14); {
		case n == 0 && wildcard:
			return "_"
		case n == 1 || len(names) == 0:
			return strconv.Quote(cmp.Or(pick(r, values), "3.5"))
		}
		return pick(r, names)
	}
	addAtom := func(names []string, negated bool) {
		atom := testAtom{table: pick(r, []string{"R", "R", "S", "T", "U"}), negated: negated}
		for range arities[atom.table] {
			t := term(names, true)
			if atom.terms = append(atom.terms, t); slices.Contains(names, t) && !slices.Contains(in.variables, t) {
				in.variables = append(in.variables, t)
			}
		}
		in.atoms = append(in.atoms, atom)
	}
	for range 1 + r.IntN(atoms) {
		addAtom(strings.Split("abcdefg", "")[:variables], false)
	}
	for r.IntN(4) == 0 {
		addAtom(in.variables, true)
	}
	for r.IntN(5) < 2 {
		op := pick(r, []string{"<", "<=", ">", ">=", "=", "!=", "!="})
		in.comparisons = append(in.comparisons, [3]string{term(in.variables, false), op, term(in.variables, false)})
	}
	if r.IntN(2) == 0 {
		in.head = []string{}
		for _, i := range r.Perm(len(in.variables))[:r.IntN(len(in.variables)+1)] {
			in.head = append(in.head, in.variables[i])
		}
	}
	return in
}

func (in instance) String() string {
	var items []string
	for _, atom := range in.atoms {
		items = append(items, fmt.Sprintf("%s%s(%s)", map[bool]string{true: "!"}[atom.negated], atom.table, strings.Join(atom.terms, ",")))
	}
	for _, c := range in.comparisons {
		items = append(items, strings.Join(c[:], " "))
	}
	if in.head == nil {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("Q(%s) :- %s", strings.Join(in.head, ","), strings.Join(items, ", "))
}

// nestedLoops answers the query row by row. It shares no code with the package.
func (in instance) nestedLoops() []string {
	answers, bound := map[string]bool{}, map[string]string{}
	valueOf := func(term string) (string, bool) {
		if text, err := strconv.Unquote(term); err == nil {
			return text, true
		}
		text, ok := bound[term]
		return text, ok
	}
	match := func(terms, row []string) (fresh []string, ok bool) {
		for i, term := range terms {
			if want, known := valueOf(term); known && (want == "" || want != row[i]) {
				return fresh, false
			} else if !known && term != "_" {
				bound[term], fresh = row[i], append(fresh, term)
			}
		}
		return fresh, true
	}
	columns := in.head
	if columns == nil {
		columns = in.variables
	}
	var loop func(atoms []testAtom)
	loop = func(atoms []testAtom) {
		if len(atoms) == 0 {
			for _, c := range in.comparisons {
				left, _ := valueOf(c[0])
				if right, _ := valueOf(c[2]); !holds(left, c[1], right) {
					return
				}
			}
			var row []string
			for _, name := range columns {
				row = append(row, bound[name])
			}
			answers[strings.Join(row, "|")] = true
			return
		}
		for _, row := range in.tables[atoms[0].table] {
			fresh, ok := match(atoms[0].terms, row)
			if ok && atoms[0].negated {
				return
			} else if ok {
				loop(atoms[1:])
			}
			for _, name := range fresh {
				delete(bound, name)
			}
		}
		if atoms[0].negated {
			loop(atoms[1:])
		}
	}
	loop(in.atoms)
	return slices.Sorted(maps.Keys(answers))
}

func holds(left, op, right string) bool {
	x, errX := strconv.ParseFloat(left, 64)
	y, errY := strconv.ParseFloat(right, 64)
	order := strings.Compare(left, right)
	switch {
	case left == "" || right == "":
		return false
	case errX == nil && errY == nil:
		order = cmp.Compare(x, y)
	case errX == nil:
		order = -1
	case errY == nil:
		order = 1
	}
	return map[string]bool{"<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0, "=": order == 0, "!=": order != 0}[op]
}

func prepare(t *testing.T, text string, rows map[string][][]string, o Options) *Plan {
	t.Helper()
	q, err := Parse(text)
	require.NoError(t, err)
	tables := map[string]*Table{}
	for name := range rows {
		tables[name], err = NewTable(nil, rows[name])
		require.NoError(t, err)
	}
	plan, err := Prepare(t.Context(), q, tables, o)
	require.NoError(t, err, text)
	return plan
}

func sortedRows(t *testing.T, rows iter.Seq2[[]string, error]) []string {
	t.Helper()
	var all []string
	for row, err := range rows {
		require.NoError(t, err)
		all = append(all, strings.Join(row, "|"))
	}
	slices.Sort(all)
	return all
}

func (in instance) check(t *testing.T, want []string, o Options) {
	t.Helper()
	plan := prepare(t, in.String(), in.tables, o)
	require.Equal(t, want, sortedRows(t, plan.Rows(t.Context())), "%v with %+v", in, o)
	count, err := plan.Count(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, len(want), count.Int64(), "%v with %+v", in, o)
}

func (in instance) randomOrder(r *rand.Rand) []string {
	order := slices.Clone(in.variables)
	r.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	return order
}

// indexChoices returns each kind of index for every table of the query, and all kinds at once.
func (in instance) indexChoices() []map[string][]Index {
	var choices []map[string][]Index
	for kind := range 4 {
		indexes := map[string][]Index{}
		for _, atom := range in.atoms {
			all := []Index{{}, {Quadtree: true}, {Columns: []int{len(atom.terms)}}}
			if indexes[atom.table] = all; kind < 3 {
				indexes[atom.table] = all[kind : kind+1]
			}
		}
		choices = append(choices, indexes)
	}
	return choices
}

var mixedValues = []string{"", "-1.5", "2", "10", "b", "a b"}

func TestEnginesMatchNestedLoops(t *testing.T) {
	testkit.Seeds(t, 2500, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(4):], 12, 2+r.IntN(6), 6)
		want := in.nestedLoops()
		in.check(t, want, Options{})
		for _, engine := range []Engine{SweepEngine, TetrisEngine} {
			in.check(t, want, Options{Engine: engine, Threads: 1 + r.IntN(3), Order: in.randomOrder(r), NoCache: r.IntN(3) == 0})
		}
	})
}

func TestEveryVariantOnEveryIndexMatchesNestedLoops(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(3):], 12, 4, 4)
		want := in.nestedLoops()
		for _, indexes := range in.indexChoices() {
			in.check(t, want, Options{Indexes: indexes, Engine: TetrisEngine})
			in.check(t, want, Options{Indexes: indexes, Tetris: &Variant{Fast: true}, Order: in.randomOrder(r)})
			for _, load := range []geores.Load{geores.Preloaded, geores.Reloaded} {
				for _, balance := range []geores.Balancing{geores.Unbalanced, geores.Balanced, geores.BlockBalanced} {
					variant := &Variant{Load: load, Balance: balance}
					in.check(t, want, Options{Indexes: indexes, Tetris: variant, Order: in.randomOrder(r)})
					in.check(t, want, Options{Indexes: indexes, Tetris: variant, NoCache: true})
				}
			}
		}
	})
}

func TestExportsMatchNestedLoops(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(3):], 10, 4, 3)
		want := in.nestedLoops()
		for _, indexes := range in.indexChoices() {
			plan := prepare(t, in.String(), in.tables, Options{Indexes: indexes, Order: in.randomOrder(r)})
			for _, encoding := range []Encoding{GapCNF, TupleCNF} {
				var file bytes.Buffer
				require.NoError(t, plan.Export(t.Context(), &file, ExportOptions{encoding, r.IntN(2) == 0}))
				count, models := solve(t, file.Bytes())
				require.EqualValues(t, len(want), count.Int64(), "%v", in)
				decoder, err := ReadDecoder(t.Context(), &file, "export")
				require.NoError(t, err)
				require.Equal(t, want, sortedRows(t, decoder.Rows(t.Context(), models, "models")), "%v", in)
			}
		}
	})
}

func TestGapDNFIsTheComplement(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues, 10, 3, 3)
		in.head = nil
		f, err := prepare(t, in.String(), in.tables, Options{}).Formula(t.Context(), ExportOptions{GapDNF, r.IntN(2) == 0})
		require.NoError(t, err)
		require.Len(t, testkit.Models(f), 1<<f.Vars-len(in.nestedLoops()), "%v", in)
	})
}

// solve reads DIMACS and returns its count, and its models as v lines.
func solve(t *testing.T, dimacs []byte) (*big.Int, *bytes.Buffer) {
	f, err := cnf.Read(context.Background(), bytes.NewReader(dimacs), cnf.ReadOptions{})
	require.NoError(t, err)
	p, _ := problem.Lower(f)
	count, _, err := tetris.Count(t.Context(), p, tetris.Options{})
	require.NoError(t, err)
	models := new(bytes.Buffer)
	_, err = tetris.Cubes(t.Context(), p, tetris.Options{NoCubes: true}, func(model []cnf.Lit) bool {
		fmt.Fprintln(models, "v", strings.Trim(fmt.Sprint(model), "[]"), 0)
		return true
	})
	require.NoError(t, err)
	return count.Value, models
}

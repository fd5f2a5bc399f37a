package nnf_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/ddnnftest"
)

var formats = []nnf.Format{nnf.D4, nnf.C2D}

func written(t *testing.T, f *cnf.Formula, format nnf.Format) string {
	var text strings.Builder
	require.NoError(t, nnf.File{Circuit: ddnnftest.Naive(f), Source: nnf.SourceOf(f), Vars: f.Vars, Projected: f.Task.Projected()}.Write(&text, format))
	return text.String()
}

func read(t *testing.T, text string) (*nnf.Reading, error) {
	return nnf.Read(t.Context(), strings.NewReader(text), "x.nnf", nil)
}

// modelsOf lists a circuit's models over some variables, as testkit spells them.
func modelsOf(t *testing.T, c *ddnnf.Circuit, vars int, over []int) (models []uint64) {
	values, err := c.Weigh(t.Context(), &problem.Problem{Vars: vars})
	require.NoError(t, err)
	for cube := range values.Cubes(false) {
		models = append(models, testkit.Expand(cube, over)...)
	}
	slices.Sort(models)
	// The count is right only if the circuit is smooth.
	count, err := values.Count(t.Context())
	require.NoError(t, err)
	require.Len(t, models, int(count.Value.Int64())<<(len(over)-len(scopeOf(c, vars))))
	return models
}

func scopeOf(c *ddnnf.Circuit, vars int) (scope []int) {
	for v, use := range c.Uses(vars) {
		if use != ddnnf.Unused {
			scope = append(scope, v)
		}
	}
	return scope
}

func TestFilesComeBackWhole(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := ddnnftest.SmallFormula(r)
		for _, format := range formats {
			text := written(t, f, format)
			require.True(t, nnf.Detect([]byte(text)))
			file, err := read(t, text)
			require.NoError(t, err, text)
			require.Equal(t, f.Task.Projected(), file.Projected, text)
			require.True(t, file.Sealed, text)
			require.Equal(t, nnf.SourceOf(f), file.Source)
			require.Empty(t, file.Doubts, text)
			models := testkit.Models(f)
			require.Equal(t, models, modelsOf(t, file.Circuit, f.Vars, testkit.Shown(f)), text)
			if !file.Projected {
				require.Equal(t, f.Vars, file.Vars, text)
			} else if len(models) > 0 {
				require.Equal(t, testkit.Shown(f), scopeOf(file.Circuit, f.Vars), text)
			}
		}
	})
}

func TestEveryCutIsNoticed(t *testing.T) {
	testkit.Seeds(t, 2, func(t *testing.T, r *rand.Rand) {
		f := ddnnftest.SmallFormula(r)
		for _, format := range formats {
			text := written(t, f, format)
			for end := range len(text) - 1 {
				var fault *cnf.ParseError
				_, err := read(t, text[:end])
				require.ErrorAs(t, err, &fault, text[:end])
			}
		}
	})
}

// table is the test's own reading of a node: which variables it mentions, and the
// assignments under which it holds.
type table struct {
	vars  uint64
	holds []bool
}

func constant(vars int, value bool) table { return table{0, slices.Repeat([]bool{value}, 2<<vars)} }

func literal(vars, l int) table {
	x := constant(vars, false)
	x.vars = 1 << max(l, -l)
	for m := range x.holds {
		x.holds[m] = (uint64(m)&x.vars != 0) == (l > 0)
	}
	return x
}

func both(t *testing.T, a, b table) table {
	require.Zero(t, a.vars&b.vars, "decomposable")
	x := table{a.vars | b.vars, slices.Clone(a.holds)}
	for m := range x.holds {
		x.holds[m] = a.holds[m] && b.holds[m]
	}
	return x
}

func either(t *testing.T, a, b table) table {
	x := table{a.vars | b.vars, slices.Clone(a.holds)}
	for m := range x.holds {
		if x.holds[m] = a.holds[m] || b.holds[m]; a.holds[m] && b.holds[m] {
			t.Fatal("not deterministic")
		}
	}
	return x
}

func (x table) models(f *cnf.Formula) (models []uint64) {
	for _, m := range slices.Sorted(slices.Values(testkit.Expand(nil, testkit.Shown(f)))) {
		if x.holds[m] {
			models = append(models, m)
		}
	}
	return models
}

func numbers(t *testing.T, words []string) (list []int) {
	for _, word := range words {
		n, err := strconv.Atoi(word)
		require.NoError(t, err)
		list = append(list, n)
	}
	return list
}

// Other tools want a true header, a smooth circuit and true decision variables.
func TestC2DOutputSuitsAnIndependentReader(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		f := ddnnftest.SmallFormula(r)
		header, body, _ := strings.Cut(written(t, f, nnf.C2D), "\n")
		var nodes []table
		edges, used := 0, map[int]bool{}
		for line := range strings.Lines(body) {
			x, n := constant(f.Vars, line[0] == 'A'), numbers(t, strings.Fields(line)[1:])
			switch line[0] {
			case 'L':
				x, n = literal(f.Vars, n[0]), []int{0}
			case 'A':
				for _, child := range n[1:] {
					x = both(t, x, nodes[child])
				}
			default:
				require.Equal(t, byte('O'), line[0])
				decided := n[0]
				if n = n[1:]; len(n) > 1 {
					require.Len(t, n, 3)
					require.Equal(t, nodes[n[1]].vars, nodes[n[2]].vars, "smooth")
					if !literal(f.Vars, decided).holds[slices.Index(nodes[n[1]].holds, true)] {
						decided = -decided
					}
					either(t, nodes[n[1]], literal(f.Vars, -decided))
					either(t, nodes[n[2]], literal(f.Vars, decided))
					x = either(t, nodes[n[1]], nodes[n[2]])
				}
			}
			require.Len(t, n, n[0]+1)
			for _, child := range n[1:] {
				used[child] = true
			}
			nodes, edges = append(nodes, x), edges+n[0]
		}
		require.Equal(t, fmt.Sprint("nnf ", len(nodes), edges, f.Vars), header)
		require.Len(t, used, len(nodes)-1, "no orphans")
		root, models := nodes[len(nodes)-1], testkit.Models(f)
		require.Equal(t, models, root.models(f))
		if len(models) > 0 {
			require.Equal(t, slices.Max(testkit.Expand(nil, testkit.Shown(f))), root.vars, "all shown variables")
		}
	})
}

// Other tools want ids in order and declared before use, no orphans, and as the
// root node 1, an OR with one child.
func TestD4OutputSuitsAnIndependentReader(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		f := ddnnftest.SmallFormula(r)
		kinds, edges := []byte{0}, map[int][][]int{}
		for line := range strings.Lines(written(t, f, nnf.D4)) {
			if line[0] > '9' {
				require.Equal(t, fmt.Sprintf(" %d 0\n", len(kinds)), line[1:])
				kinds = append(kinds, line[0])
				continue
			}
			n := numbers(t, strings.Fields(line))
			require.Less(t, max(n[0], n[1]), len(kinds))
			require.Zero(t, n[len(n)-1])
			edges[n[0]] = append(edges[n[0]], n[1:len(n)-1])
		}
		tables := map[int]table{}
		var evaluate func(id int) table
		evaluate = func(id int) table {
			x := constant(f.Vars, kinds[id] == 'a' || kinds[id] == 't')
			for _, edge := range edges[id] {
				child, ok := tables[edge[0]]
				if !ok {
					child = evaluate(edge[0])
				}
				for _, l := range edge[1:] {
					child = both(t, child, literal(f.Vars, l))
				}
				x = map[byte]func(*testing.T, table, table) table{'a': both, 'o': either}[kinds[id]](t, x, child)
			}
			tables[id] = x
			return x
		}
		require.Equal(t, testkit.Models(f), evaluate(1).models(f))
		require.Equal(t, byte('o'), kinds[1])
		require.Len(t, edges[1], 1)
		for id, pair := range edges {
			if kinds[id] == 'o' && len(pair) > 1 {
				require.Equal(t, []int{2, -pair[0][1]}, []int{len(pair), pair[1][1]}, "the decision comes first")
			}
		}
		require.Len(t, tables, len(kinds)-1, "no orphans")
	})
}

func TestOtherCompilersFiles(t *testing.T) {
	for _, test := range []struct {
		name, text           string
		count                int64
		vars, absent, doubts int
	}{
		{"d4, not smooth", "o 1 0/o 2 0/t 3 0/2 3 1 0/2 3 -1 2 4 0/1 2 0", 5, 4, 1, 0},
		{"d4, the root declared last", "t 7 0/f 8 0/o 2 0/a 9 0/9 2 3 0/9 7 -4 0/2 8 1 -1 0/2 7 -1 0", 1, 4, 1, 0},
		{"d4, true", "t 1 0", 1, 0, 0, 0},
		{"d4, false", "o 1 0/f 2 0/1 2 0", 0, 0, 0, 0},
		{"d4, false under an AND", "a 1 0/f 2 0/t 3 0/1 3 1 0/1 2 1 0", 0, 1, 0, 0},
		{"d4, three branches", "o 1 0/t 2 0/1 2 1 0/1 2 -1 2 0/1 2 -1 -2 70 0", 7, 70, 67, 1},
		{"d4, a dead node", "o 1 0/o 2 0/t 3 0/2 3 1 0/2 3 -1 0/1 3 2 0", 1, 2, 0, 1},
		{"d4, a dead node that is not decomposable", "o 1 0/o 2 0/t 3 0/2 3 1 1 0/1 3 0", 1, 1, 0, 1},
		{"d4, two constants", "t 1 0/f 2 0", 1, 0, 0, 1},
		{"Ganak, false", "f 0 0/t 1 0", 0, 0, 0, 0},
		{"Ganak, true", "t 1 0/f 0 0", 1, 0, 0, 0},
		{"Ganak, false beside a dead node", "f 0 0/t 1 0/o 2 0/2 1 1 0/2 1 -1 2 0", 0, 2, 0, 1},
		{"Ganak, the root under a dead node", "o 2 0/f 0 0/t 1 0/o 3 0/2 1 1 0/2 1 -1 0/3 2 2 0", 2, 2, 0, 1},
		{"Ganak, a literal again below its edge", "o 3 0/f 0 0/t 1 0/o 2 0/2 1 2 1 0/2 1 -2 0/3 2 1 0", 2, 2, 0, 0},
		{"dsharp, no node", "nnf 0 0 5", 1, 5, 5, 1},
		{"c2d, not smooth", "c comment//NNF 5 4 3/l 1/L -1/L 2/A 2 1 2/O 1 2 0 3", 3, 3, 1, 0},
		{"c2d, constants and an orphan", "nnf 6 9 2/L 2/A 0/O 0 0/L 1/O 0 2 2 3/A 2 1 4/", 1, 2, 0, 0},
		{"c2d, a decision deep in an AND", "nnf 8 8 3/L 1/L -1/L 2/L 3/A 2 0 2/A 2 3 4/A 2 2 1/O 0 2 5 6", 3, 3, 0, 0},
	} {
		t.Run(test.name, func(t *testing.T) {
			text := strings.ReplaceAll(test.text, "/", "\r\n")
			require.True(t, nnf.Detect([]byte(text)))
			file, err := read(t, text)
			require.NoError(t, err)
			require.False(t, file.Sealed)
			require.Equal(t, []int{test.vars, test.absent, test.doubts}, []int{file.Vars, file.Absent, len(file.Doubts)})
			values, err := file.Circuit.Weigh(t.Context(), &problem.Problem{Vars: file.Vars})
			require.NoError(t, err)
			count, err := values.Count(t.Context())
			require.NoError(t, err)
			require.Equal(t, test.count, count.Value.Int64(), "over the root's scope")
		})
	}
	for _, text := range []string{"", "c o 1 0\np cnf 1 1\n1 0", "1 2 0", "oak 1 0"} {
		require.False(t, nnf.Detect([]byte(text)), text)
	}
}

func TestBadFilesNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "1: there is no circuit",
		"p cnf 1 1":                       "1: a circuit begins with",
		"o 1 0/t 2 0/1 2 3":               "3: the line does not end with 0",
		"o 1 0/t 2 0/1 0":                 "3: an edge is",
		"o 1 0/t 2 0/1 2 0 4 0":           "3: the literal 0",
		"o 1 0/t 2 0/1 2 99999999 0":      "3: the literal 99999999",
		"o 1 0/t 2 0/1 2 -2147483648 0":   `3: "-2147483648" is not`,
		"o 1 0/t 2 0/1 2 x 0":             `3: "x" is not`,
		"o 1 0/x 2 0":                     "2: a line of d4's format",
		"o -1 0":                          "1: a node is",
		"o 1 0/a 1 0":                     "2: node 1 was declared on line 1",
		"o 1 0/1 2 0":                     "2: node 2 has not been declared",
		"o 1 0/t 2 0/2 1 0":               "3: node 2 is a constant",
		"o 1 0/o 2 0/t 3 0/2 3 1 0":       "1: node 1 has no child",
		"t 3 0/o 1 0/o 2 0/2 3 1 0/1 3 0": "3: neither node 1 nor node 2",
		"o 1 1 0":                         "1: a node is \"o ID 0\"; d4 adds more",
		"a 3 0/f 0 0/t 1 0/o 2 0/2 1 1 0/2 1 -1 0/3 2 0/3 2 0": "8: node 3 is not decomposable: variable 1",
		"o 1 0/1 1 0":                                        "2: the edge from node 1 to node 1 closes a cycle",
		"o 1 0/o 2 0/a 3 0/1 2 0/2 3 0/3 2 0":                "6: the edge from node 3 to node 2 closes a cycle",
		"t 1 0/o 2 0/a 3 0/2 3 0/3 2 0":                      "5: the edge from node 3 to node 2 closes a cycle",
		"o 1 0/t 2 0/1 2 5 -5 0":                             "3: node 1 is not decomposable: variable 5",
		"o 1 0/o 2 0/t 3 0/2 3 70 0/1 2 70 0":                "5: node 1 is not decomposable: variable 70",
		"a 1 0/o 2 0/t 3 0/2 3 1 0/2 3 -1 2 0/1 2 0/1 3 2 0": "7: node 1 is not decomposable: variable 2",
		"nnf 1 0":                        "1: the header is",
		"nnf 0 0 1/L 1":                  "2: there are more nodes",
		"nnf 1 0 99999999":               "1: the header has 99999999 variables",
		"nnf 2 0 1/L 1":                  "2: the file ends after 1 of the header's 2 nodes",
		"nnf 1 0 1/L 1/L -1":             "3: there are more nodes",
		"nnf 1 0 1/L 2":                  "2: the literal 2",
		"nnf 1 0 1/X 2":                  "2: a node is",
		"nnf 2 2 1/L 1/A 2 0":            "3: the node should have 2 children and has 1",
		"nnf 2 1 1/L 1/A 1 1":            "3: node 1 has the child 1",
		"nnf 3 2 1/L 1/L -1/A 2 0 1/":    "4: node 2 is not decomposable: variable 1",
		"nnf 3 3 1/L 1/A 1 0/A 2 0 1/c/": "4: node 2 is not decomposable: variable 1",
	} {
		_, err := read(t, strings.ReplaceAll(text, "/", "\n"))
		require.ErrorContains(t, err, "x.nnf:"+want, text)
	}
}

func TestTheRootCanBeNamed(t *testing.T) {
	const text = "f 0 0\nt 1 0\no 2 0\n2 1 1 0\n2 1 -1 2 0\n"
	file, err := nnf.Read(t.Context(), strings.NewReader(text), "x.nnf", new(2))
	require.NoError(t, err)
	require.Empty(t, file.Doubts)
	require.Len(t, modelsOf(t, file.Circuit, 2, []int{1, 2}), 3)
	_, err = nnf.Read(t.Context(), strings.NewReader(text), "x.nnf", new(3))
	require.ErrorContains(t, err, "node 3 cannot be the root")
}

// Ganak's edges carry literals that are of other components, or that are set again below.
func TestGanaksRepeatedLiteralsKeepTheModels(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		const vars = 6
		var declarations, edges string
		last := 1
		var grow func(v int) (int, []bool)
		grow = func(v int) (int, []bool) {
			if v > vars {
				return 1, constant(vars, true).holds
			}
			last++
			id, holds := last, constant(vars, false).holds
			declarations += fmt.Sprintf("o %d 0\n", id)
			if id == 2 {
				declarations += "f 0 0\nt 1 0\n"
			}
			for _, decided := range []int{v, -v} {
				child, below := grow(v + 1 + r.IntN(2))
				lits := append([]cnf.Lit{cnf.Lit(decided)}, testkit.Lits(r, vars, r.IntN(3))...)
				edges += fmt.Sprintln(id, child, strings.Trim(fmt.Sprint(lits), "[]"), 0)
				for m := range holds {
					holds[m] = holds[m] || below[m] && !slices.ContainsFunc(lits, func(l cnf.Lit) bool { return (m>>l.Var()&1 == 1) != (l > 0) })
				}
			}
			return id, holds
		}
		_, holds := grow(1)
		file, err := read(t, declarations+edges)
		require.NoError(t, err, declarations+edges)
		f := &cnf.Formula{Vars: vars}
		require.Equal(t, table{holds: holds}.models(f), modelsOf(t, file.Circuit, vars, testkit.Shown(f)), declarations+edges)
	})
}

func TestEveryFlippedBitIsRefusedOrHarmless(t *testing.T) {
	plain := &cnf.Formula{Vars: 12}
	plain.Add(1, 2, -11)
	plain.Add(-1, 3)
	projected := *plain
	projected.Task, projected.Shown = cnf.PMC, []int{1, 3, 10}
	for i, f := range []*cnf.Formula{plain, &projected} {
		for _, format := range formats {
			t.Run(fmt.Sprint(i, format), func(t *testing.T) {
				text := []byte(written(t, f, format))
				want, err := read(t, string(text))
				require.NoError(t, err)
				for bit := range 8 * len(text) {
					text[bit/8] ^= 1 << (bit % 8)
					if got, err := read(t, string(text)); err == nil {
						require.Equal(t, want, got, "%s", text)
					}
					text[bit/8] ^= 1 << (bit % 8)
				}
			})
		}
	}
}

func TestASealSurvivesWhatEditorsDo(t *testing.T) {
	f := &cnf.Formula{}
	f.Add(1, 2)
	for _, format := range formats {
		file, err := read(t, "c a note\n"+strings.NewReplacer("\n", " \r\n", " ", "\t").Replace(strings.ToUpper(written(t, f, format))))
		require.NoError(t, err)
		require.Equal(t, nnf.SourceOf(f), file.Source)
	}
}

// These files are of (1 ∨ 2)(¬1 ∨ 3), and must stay readable.
func TestStoredSealsOpen(t *testing.T) {
	f := &cnf.Formula{}
	f.Add(1, 2)
	f.Add(-1, 3)
	for _, format := range formats {
		text, err := os.ReadFile("testdata/version2." + string(format))
		require.NoError(t, err)
		file, err := read(t, string(text))
		require.NoError(t, err)
		require.Equal(t, nnf.SourceOf(f), file.Source)
		require.Equal(t, testkit.Models(f), modelsOf(t, file.Circuit, 3, testkit.Shown(f)))
	}
	text := written(t, f, nnf.D4)
	lowest := strings.Count(text, "o ") + strings.Count(text, "a ") + strings.Count(text, "t ") - 19 // bit of the version
	_, err := read(t, strings.Replace(text, fmt.Sprint("a ", lowest, " 0"), fmt.Sprint("o ", lowest, " 0"), 1))
	require.ErrorContains(t, err, "seal has version 3")
}

// These files, of version 1, are of the parity of five variables. Not all their ORs are decisions.
func TestOurOlderSumsAreProvedDeterministic(t *testing.T) {
	for _, format := range formats {
		text, err := os.ReadFile("testdata/parity1." + string(format))
		require.NoError(t, err)
		file, err := read(t, string(text))
		require.NoError(t, err)
		require.Empty(t, file.Doubts)
		require.Len(t, modelsOf(t, file.Circuit, 5, []int{1, 2, 3, 4, 5}), 16)
	}
	file, err := read(t, "o 1 0\na 2 0\na 3 0\no 4 0\nt 5 0\n4 5 1 0\n4 5 2 0\n3 4 0\n2 3 0\n1 2 0\n")
	require.NoError(t, err)
	require.Len(t, file.Doubts, 1, "1 and 2 have a model in common")
}

func TestWritingAndReadingAreLinear(t *testing.T) {
	for _, format := range formats {
		ddnnftest.RequireLinear(t, func(f ddnnftest.Family) uint64 {
			return ddnnftest.Allocated(func() {
				var text strings.Builder
				require.NoError(t, nnf.File{Circuit: f.Circuit, Vars: f.Formula.Vars}.Write(&text, format))
				file, err := read(t, text.String())
				require.NoError(t, err)
				values, err := file.Circuit.Weigh(t.Context(), &problem.Problem{Vars: file.Vars})
				require.NoError(t, err)
				count, err := values.Count(t.Context())
				require.NoError(t, err)
				require.Zero(t, f.Count.Cmp(count.Value), f.Name)
			})
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add("o 1 0\no 2 0\nt 3 0\n2 3 1 0\n2 3 -1 2 4 0\n1 2 0")
	f.Add("nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(t, text)
		if err != nil || file.Vars > 1000 {
			return
		}
		values, err := file.Circuit.Weigh(t.Context(), &problem.Problem{Vars: file.Vars})
		require.NoError(t, err)
		_, err = values.Marginals(t.Context())
		require.NoError(t, err)
		for _, format := range formats {
			var again strings.Builder
			require.NoError(t, file.Write(&again, format))
			_, err = read(t, again.String())
			require.NoError(t, err, again.String())
		}
	})
}

// Chains of decisions, over variables in order or scattered, leave large and changing sets free.
func TestLargeCircuitsAreMadeSmooth(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		const vars = 700
		order, want, text, id := r.Perm(vars), big.NewInt(1), "a 1 0\nt 2 0\n", 2
		if r.IntN(2) == 0 {
			slices.Sort(order)
		}
		for chain := range slices.Chunk(order, 40+r.IntN(vars)) {
			below, size, count := 2, 0, big.NewInt(1)
			for term := range slices.Chunk(chain, 1+r.IntN(50)) { // Its first variable, or else the others and what is below.
				id, size = id+1, size+len(term)
				text += fmt.Sprintf("o %d 0\n%[1]d 2 %[2]d 0\n%[1]d %[3]d -%[2]d", id, term[0]+1, below)
				for _, v := range term[1:] {
					text += fmt.Sprint(" ", v+1)
				}
				text, below = text+" 0\n", id
				count.Add(count, new(big.Int).Lsh(big.NewInt(1), uint(size-1)))
			}
			text += fmt.Sprintln(1, below, 0)
			want.Mul(want, count)
		}
		file, err := read(t, text)
		require.NoError(t, err)
		values, err := file.Circuit.Weigh(t.Context(), &problem.Problem{Vars: vars})
		require.NoError(t, err)
		count, err := values.Count(t.Context())
		require.NoError(t, err)
		require.Zero(t, want.Cmp(count.Value))
		model := make([]cnf.Lit, vars+1)
		values.Sampler(r.Uint64()).Draw(model)
		require.NotContains(t, model[1:], cnf.Lit(0))
	})
}

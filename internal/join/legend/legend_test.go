package legend

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/sat/modelcheck"
	"github.com/geosat-solver/geosat/internal/testkit"
)

const sample = `c geosat export 1 cnf
c geosat column 1 2 "a"
c geosat spelling 1 "1.0"
c geosat hidden 3 2 "b"
c geosat value 0 ""
c geosat value 1 "1"
c geosat value 2 "x"
c geosat end 1 3
p cnf 4 0
`

func checkerFor(t *testing.T) func(*cnf.Formula) Checker {
	return func(f *cnf.Formula) Checker { return modelcheck.New(t.Context(), f) }
}

func decode(t *testing.T, legend, models string) (string, error) {
	l, err := Read(t.Context(), strings.NewReader(legend), "f")
	if err != nil {
		return "", err
	}
	var rows strings.Builder
	err = l.Decode(t.Context(), strings.NewReader(models), "m", checkerFor(t), func(string) {}, func(row []string) bool {
		rows.WriteString(strings.Join(row, ",") + ";")
		return true
	})
	return rows.String(), err
}

func TestSolversOutputs(t *testing.T) {
	for models, want := range map[string]string{
		"c Answer: 1\nv -1 2\nv 3 4 0\nc Answer: 2\nv 1 -2 3 4 0\ns SATISFIABLE\n": "1.0;x;",
		"SAT\r\n-1 -2 3 4 0\r\n":              ";",
		"v -2 1 3 0 1 -2 -3 0\ns SOLUTIONS 2": "x;",
		"s UNSATISFIABLE\n":                   "",
		"Some solver 1.0\nUNSATISFIABLE\n":    "",
		"":                                    "",
		"s SATISFIABLE\nv 1 -2 0\ns UNSATISFIABLE\n": "x;",
	} {
		got, err := decode(t, sample, models)
		require.NoError(t, err, models)
		require.Equal(t, want, got, models)
	}
}

func TestErrors(t *testing.T) {
	for models, want := range map[string]string{
		"v 1 -2":                        "m: the last model is cut short",
		"v 1 0":                         `m:1: the model gives no value to variable 2, a bit of "a"`,
		"\nv 1 2 0":                     `m:2: the model gives "a" the unused code 3`,
		"v 1 -1 0":                      "both true and false",
		"v 1 -2 5 0":                    "the formula has 4 variables",
		"v 1 -2 -9223372036854775808 0": "the formula has 4 variables",
		"v 1 x 0":                       `"x" is not a literal`,
		"s SATISFIABLE":                 "no model found",
		"hello":                         "no model found",
		"v 1 -2 0\ns UNKNOWN":           "the solver gave up",
		sample:                          "m:9: this is a formula",
	} {
		_, err := decode(t, sample, models)
		require.ErrorContains(t, err, want)
	}
	_, err := decode(t, strings.Replace(sample, "4 0\n", "4 1\n3 4 0\n", 1), "v 1 -2 4 -4 0")
	require.ErrorContains(t, err, "variable 4 both true and false")
	for legend, want := range map[string]string{
		"p cnf 1 0": "not written by geosat export",
		strings.Replace(sample, "export 1", "export 3", 1):       `f:1: this is version "3"`,
		strings.Replace(sample, "value 1", "value 2", 1):         "f:6: this comment of geosat export is damaged",
		strings.Replace(sample, `c geosat value 2 "x"`, "c ", 1): "f:8: this comment of geosat export is damaged",
		strings.Replace(sample, "column 1 2", "column 1 99", 1):  "f:2: this comment",
		sample[:strings.Index(sample, "c geosat end")]:           "cut short",
	} {
		_, err := decode(t, legend, "")
		require.ErrorContains(t, err, want)
	}
}

// Whole and partial assignments are accepted up to the first that no model extends.
func TestModelsAreCheckedAsByBruteForce(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		const vars = 8
		f := testkit.Dense(r, vars, 5*r.Float64())
		for range r.IntN(3) {
			f.Add(testkit.Lits(r, vars, r.IntN(6))...)
		}
		if r.IntN(2) == 0 {
			f.Shown = []int{3, 7}
		}
		var models []int
		for bits := range 1 << vars {
			satisfied := true
			for clause := range f.Clauses.All() {
				satisfied = satisfied && slices.ContainsFunc(clause, func(l cnf.Lit) bool { return bits>>(l.Var()-1)&1 == 1 == (l > 0) })
			}
			if satisfied {
				models = append(models, bits)
			}
		}
		var text strings.Builder
		lines := 0
		for extends := true; extends && lines < 1000; {
			bits, mask := r.IntN(1<<vars), []int{255, 15, r.IntN(256)}[r.IntN(3)]
			if len(models) > 0 && r.IntN(8) > 0 {
				bits = models[r.IntN(len(models))]
			}
			for v := range vars {
				if mask>>v&1 == 1 {
					fmt.Fprint(&text, (v+1)*(bits>>v&1*2-1), " ")
				}
			}
			text.WriteString("0\n")
			lines++
			if extends = slices.ContainsFunc(models, func(m int) bool { return m&mask == bits&mask }); !extends {
				lines = -lines
			}
		}
		e := Export{Legend: new(Legend), Formula: f}
		err := e.Decode(t.Context(), strings.NewReader(text.String()), "m", checkerFor(t), nil, func([]string) bool { return true })
		if lines > 0 {
			require.NoError(t, err)
		} else {
			require.EqualError(t, err, fmt.Sprintf("m:%d: %v", -lines, errNoModel))
		}
	})
}

func FuzzLegendAndModels(f *testing.F) {
	f.Add(sample, "s SATISFIABLE\nv -1 2 3 0\n")
	f.Add("c geosat export 1 dnf\nc geosat query \"\\n\"\nc geosat end 0 0", "SAT\n0")
	f.Fuzz(func(t *testing.T, text, models string) {
		l, err := Read(t.Context(), strings.NewReader(text), "f")
		if err != nil {
			return
		}
		var out bytes.Buffer
		require.NoError(t, l.Write(&out))
		again, err := Read(t.Context(), &out, "f")
		require.NoError(t, err)
		require.Equal(t, l.Legend, again.Legend)
		if err := l.Decode(t.Context(), strings.NewReader(models), "m", checkerFor(t), func(string) {}, func([]string) bool { return true }); err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "m:"), err)
		}
	})
}

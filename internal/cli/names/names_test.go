package names_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// Names come from few pieces, so that they often repeat, contain or negate each other.
var pieces = []string{"a", "a", "b", "v", " ", " ", ",", `"`, "'", `\`, "-", "!", "+", "0", "1", "2", "é", "\t", "\u00a0", "\x01", "n"}

func TestWhatIsSpeltIsReadBack(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		const vars = 30
		text := fmt.Sprintln("p cnf", vars, 0)
		for v := 1; v <= vars; v++ {
			text += fmt.Sprint("c ", v, " ")
			for range r.IntN(5) {
				text += pieces[r.IntN(len(pieces))]
			}
			text += "\n"
		}
		f, err := cnf.Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
		require.NoError(t, err)
		table := names.New(f)
		check := func(list string, want ...cnf.Lit) {
			got, err := table.Literals(list, func(message string) { t.Error(message) })
			require.NoError(t, err, "%s\n%s", list, text)
			require.Equal(t, want, got, "%s\n%s", list, text)
		}
		lits := testkit.Lits(r, vars, 1+r.IntN(vars))
		var words []string
		for _, l := range lits {
			words = append(words, table.Spell(l))
			check(table.Spell(l), l)
		}
		check(strings.Join(words, ","), lits...)
		check(strings.Join(words, " , "), lits...)
		check("v "+strings.Join(words, " ")+" 0\n", lits...)
	})
}

var table = names.New(&cnf.Formula{Vars: 12, Names: map[int]string{
	1: "Tent", 2: "Rain fly", 3: "Pole 2,4 m", 4: "seat_{1,2}", 5: `6" nail`, 6: `C:\tmp, x`, 7: "-x", 8: "or", 9: "or", 10: "3", 11: "4WD",
}})

func TestTypedLists(t *testing.T) {
	for list, want := range map[string][]cnf.Lit{
		"":                        nil,
		"v 0":                     nil,
		"3,-7,!2,+1":              {3, -7, -2, 1},
		"3 -7 0":                  {3, -7},
		"3 -7":                    {3, -7},
		"Rain fly, !Tent":         {2, -1},
		`Tent, "Pole 2,4 m"`:      {1, 3},
		`"-Pole 2,4 m",-"Tent"`:   {-3, -1},
		"-seat_{1,2},Pole 2,4 m":  {-4, 3},
		`"6"" nail",6" nail`:      {5, 5},
		`"C:\tmp, x"`:             {6},
		"-x,--x,4WD":              {7, -7, 11},
		`3,"3","4"`:               {3, 10, 4},
		"v seat_{1,2} -Tent 12 0": {4, -1, 12},
	} {
		got, err := table.Literals(list, func(message string) { t.Error(message) })
		require.NoError(t, err, list)
		require.Equal(t, want, got, list)
	}
}

func TestBareWordsBetweenBlanksAreRemarkedOn(t *testing.T) {
	warning := ""
	got, err := table.Literals("Tent 2", func(message string) { warning = message })
	require.NoError(t, err)
	require.Equal(t, []cnf.Lit{1, 2}, got)
	require.Contains(t, warning, `no feature is called "Tent 2"`)
}

func TestRefusedLists(t *testing.T) {
	for list, want := range map[string]string{
		"0":           "variable 0 is outside",
		"1 13 0":      "variable 13 is outside 1 to 12",
		"--3":         "no feature",
		"-":           "no feature",
		"1,,2":        `no feature is called ""`,
		"1,":          "last comma",
		`"Tent`:       "no feature",
		`-"Rain flu"`: `no feature is called "Rain flu"; the nearest are "Rain fly"`,
		"v Tant 1 0":  `no feature is called "Tant"`,
		"-or":         "names the variables [8 9]",
	} {
		_, err := table.Literals(list, func(message string) { t.Error(message) })
		require.ErrorContains(t, err, want, list)
	}
}

func TestListsOfVariablesTakeRanges(t *testing.T) {
	f := &cnf.Formula{Vars: 9, Names: map[int]string{7: "Tent", 8: "5-6"}, Aliases: map[int][]string{7: {"Hut"}}}
	resolve := func(list string) ([]int, error) {
		return names.ResolveVariables(f, "f", "--show", []string{list}, func(message string) { t.Error(message) })
	}
	for list, want := range map[string][]int{"1-3": {1, 2, 3}, "Hut, 2..3 ,9-9": {7, 2, 3, 9}, "1-2 4 8..9 0": {1, 2, 4, 8, 9}, "5-6,5..6": {8, 5, 6}} {
		got, err := resolve(list)
		require.NoError(t, err, list)
		require.Equal(t, want, got, list)
	}
	for list, want := range map[string]string{"3-1": "runs backwards", "0-2": "variable 0 is outside", "1,2-10": "variable 10 is outside", "1-": "no feature", "1-2-3": "no feature"} {
		_, err := resolve(list)
		require.ErrorContains(t, err, want, list)
	}
	_, err := names.Resolve(f, "--assume", []string{"1-3"}, nil)
	require.ErrorContains(t, err, "no feature")
}

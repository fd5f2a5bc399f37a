package query

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestParse(t *testing.T) {
	q, err := Parse(`Q(b) :- R("first name": a, 3 = b, x:-5), not S(_, 'it\'s'), a <> -1.5e3.`)
	require.NoError(t, err)
	require.Equal(t, []string{"a", "b"}, q.Variables)
	require.Equal(t, []Term{{Variable, "b", 2}}, q.Head)
	require.Equal(t, []Atom{
		{"R", false, []Arg{{Term{Variable, "a", 24}, "first name", 0}, {Term{Variable, "b", 31}, "", 3}, {Term{Constant, "-5", 36}, "x", 0}}, 8},
		{"S", true, []Arg{{Term: Term{Wildcard, "_", 47}}, {Term: Term{Constant, "it's", 50}}}, 45},
	}, q.Atoms)
	require.Equal(t, []Comparison{{Term{Variable, "a", 60}, Term{Constant, "-1.5e3", 65}, NotEqual}}, q.Comparisons)
}

func TestErrorPointsAtItsColumn(t *testing.T) {
	_, err := Parse("É(a,b) S(b)")
	require.EqualError(t, err, "query, column 8: want \",\" or the end of the query, found \"S\"\n  É(a,b) S(b)\n         ^")

	var many strings.Builder
	for i := range MaxVariables + 1 {
		fmt.Fprintf(&many, "R(v%d),", i)
	}
	for text, want := range map[string]string{
		"":                                  "column 1: want an atom",
		"R(a,":                              "column 5: want a variable",
		"R(a),\n S(a b)":                    `line 2, column 6: want "," or ")"`,
		`R("a)`:                             "column 3: this quote is never closed",
		"R(a), a ~ 1":                       "column 9: unexpected character '~'",
		"R(a), a < 2024-01-01":              `column 11: "2024-01-01" is not a number`,
		"R(a), a":                           `column 8: want "(" or one of`,
		"R(a), _ < a":                       "column 7: _ cannot be compared",
		"R(x: a, b)":                        "column 9: name the column of every argument",
		"R(0: a)":                           "column 3: want a column's name, or its position from 1",
		"Q(1) :- R(a)":                      "column 3: the head takes only variables",
		"Q(a,a) :- R(a)":                    "column 5: variable a is in the head twice",
		"Q(a), P(a) :- R(a)":                `column 5: want ":-"`,
		"select a from R where a > 1":       "the query is SQL",
		"SELECT * FROM R":                   "the query is SQL",
		"R(a,b) ⋈ S(b,c)":                   "atoms that share a variable",
		"R ⋈ S":                             "atoms that share a variable",
		"Q(a) <- R(a,b)":                    "column 6: unexpected character '-'; write :- after the head",
		"R(a) AND a < 1":                    "put a comma",
		"R(a), a = “x”":                     "straight quotes",
		"edges.csv":                         "--table R=FILE",
		"R(a), a is 1":                      `want "is null" or "is not null"`,
		"R(a), 1 is null":                   "only a variable can be tested",
		many.String():                       "the limit is 64 variables",
		strings.Repeat("R(a),", MaxItems+1): "the limit is 256 atoms",
		strings.Repeat(" ", MaxBytes+1):     "the limit is 65536",
	} {
		_, err := Parse(text)
		require.ErrorContains(t, err, want)
	}
}

func TestKeywordsAreAlsoNames(t *testing.T) {
	q, err := Parse("select(from, is, not), is IS NOT NULL, not is null, not is(from), from<-1")
	require.NoError(t, err)
	require.Equal(t, []NullTest{{Term{Variable, "is", 23}, true}, {Term{Variable, "not", 39}, false}}, q.NullTests)
	require.Len(t, q.Atoms, 2)
	require.Len(t, q.Comparisons, 1)
}

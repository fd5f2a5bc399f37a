package networks

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

const (
	pair     = "network n { }\nvariable a { type discrete [ 2 ] { <5, 12+ }; }\nvariable b { type discrete [2] {x,y}; }\n"
	prior    = "probability ( a ) { table 0.25, 0.75; }\n"
	pairUAI  = "BAYES\n2\n2 2\n2\n1 0\n2 0 1\n"
	pairText = "a[<5 12+] b[x y] [0] 1/4 3/4 [0 1] 1/10 9/10 3/10 7/10"
	textUAI  = "0[0 1] 1[0 1] [0] 1/4 3/4 [0 1] 1/10 9/10 3/10 7/10"
)

func read(ctx context.Context, text string, warn func(string)) (*cnf.Network, error) {
	reader := ReadBIF
	if BeginsUAI([]byte(text)) {
		reader = ReadUAI
	}
	return reader(ctx, strings.NewReader(text), cnf.ReadOptions{Name: "f", Warn: warn})
}

func spell(n *cnf.Network) string {
	var words []string
	for _, v := range n.Variables {
		words = append(words, v.Name+fmt.Sprint(v.States))
	}
	for _, t := range n.Tables {
		words = append(words, fmt.Sprint(t.Scope))
		for i := range t.Entries {
			words = append(words, t.Entry(i).RatString())
		}
	}
	return strings.Join(words, " ")
}

var accepted = map[string]string{
	pair + prior + "probability ( b | a ) { (12+) .3, .7; (<5) 1e-1, 9E-1; }":                                                     pairText,
	pair + prior + "probability(b|a){ table 0.1 0.3 0.9 0.7; }":                                                                   pairText,
	"/* a\n */ // b\r" + pair + prior + `Probability ( "b" "a" ) { property "p;q" (r); default 3/10, .7; ("<5") .1, .9; } // end`: pairText,
	"variable a b { type discrete [2] { low risk, Asy/Patch }; }\nvariable c { type discrete [1] { s t }; }\n" +
		"probability (a b) { table .5, .5; } probability (c | a b) { (low risk) 1; (Asy/Patch) 1; }": "a b[low risk Asy/Patch] c[s t] [0] 1/2 1/2 [0 1] 1 1",
	pairUAI + "2 .25 .75 4 .1 .9 .3 .7":                                textUAI,
	"# made by hand\n" + pairUAI + "2 .25 .75 # a\r\n4 .1 .9 .3 0.700": textUAI,
	"markov 1 1 2 0 1 0 1 3 1 -0.0":                                    "0[0] [] 3 [0] 0",
	"MARKOV 1 3 1 1 0 3 0.1000000000000000001 0.30000000000000004 9007199254740993": "0[0 1 2] [0] 1000000000000000001/10000000000000000000 " +
		"7500000000000001/25000000000000000 9007199254740993",
	"MARKOV 1 2 1 1 0 2 1e-400 1e400": "0[0 1] [0] 1/1" + strings.Repeat("0", 400) + " 1" + strings.Repeat("0", 400),
}

func TestNetworksAreReadExactly(t *testing.T) {
	for text, want := range accepted {
		require.True(t, BeginsUAI([]byte(text)) != BeginsBIF([]byte(text)), text)
		n, err := read(t.Context(), text, func(warning string) { t.Error(warning) })
		require.NoError(t, err, text)
		require.NoError(t, n.Validate())
		assert.Equal(t, want, spell(n))
	}
}

var refused = map[string]string{
	pairUAI + "2 .25 .75\n3 .1 .9 .3":                                       "f:8: table 1, whose variables are on line 6, needs 4 entries",
	pairUAI + "2 .25 .75\n4 .1 .9 .3":                                       "f:8: the file is cut short",
	pairUAI + "2 .25 .75\n4 .1 .9 .3 .7\n1":                                 `f:9: "1" follows the last table`,
	pairUAI + "2 .25\n-.75":                                                 "f:8: the entry -.75 is negative",
	pairUAI + "2 nan 1":                                                     `f:7: the entry "nan" is not a number`,
	pairUAI + "2 0x1p-1 1":                                                  "is not a number",
	"BAYES 2 2 2 2\n2 1 0\n2 0 1\n4 1 0 0 1 4 1 0 0 1":                      `f:2: variable "0" is its own ancestor`,
	"BAYES 2\n1\n1 1\n1 0 1 1":                                              `f:3: variable "1" has no table`,
	"BAYES 1 1 2\n1 0\n1 0 1 1 1 1":                                         "f:3: variable \"0\" has a table on line 2",
	"BAYES 1 1 1 0 1 1":                                                     "has no variable",
	"MARKOV 2 2 2 1\n2 0 2":                                                 "f:2: a table's variable is 2; the range is 0 to 1",
	"MARKOV 2 2 2 1\n2 0 0":                                                 `f:2: the table has variable "0" twice`,
	"MARKOV 1\n0":                                                           "f:2: a variable's number of states is 0",
	"MARKOV 2 65536 65536 1 2 0 1":                                          "entries in all",
	"MARKOV 2 9999 9999 1 2 0 1 99980001 1":                                 "cut short",
	"MARKOV x":                                                              `"x" stands in place of the number of variables`,
	pair + prior:                                                            `f:3: variable "b" has no table`,
	pair + "probability ( a ) {\ntable 1; }":                                `f:5: the table of "a" needs 2 numbers here, but has 1`,
	pair + "probability ( a ) { table 1, 0, 0; }":                           "but has 3",
	pair + "probability ( a ) { table 1, 0 }":                               `"}" stands in place of a number`,
	pair + "probability ( a ) { table 1, 0; table 0, 1; }":                  "given twice",
	pair + "probability ( a | c ) { }":                                      `f:4: no variable "c"`,
	pair + "probability ( a, b | a ) { }":                                   "of one variable",
	pair + "probability ( a | b ) {\n(z) 1, 0; }":                           `f:5: variable "b" has no state "z"`,
	pair + "probability ( a | b ) { (x, y) 1, 0; }":                         "names 2 states",
	pair + "probability ( a | b ) { (x) 1, 0; }":                            `lacks the row ("y")`,
	pair + "probability ( a | b ) { (x) 1, 0;\n(x) 1, 0; }":                 "f:5: the row is given twice",
	pair + "probability ( a | b ) { (x) 1, 0;":                              "cut short",
	pair + "variable a { type discrete [1] {x}; }":                          "declared on line 2",
	"variable a { type discrete [3] {x, y}; }":                              "said to have 3 states",
	"variable a { type discrete [2] {x, x}; }":                              "twice",
	"variable a { type continuous; }":                                       `"discrete"`,
	"variable a { }":                                                        "has no type",
	"network \"n { }":                                                       "quote is not closed",
	"network n { } /*":                                                      "comment is not closed",
	"network n { }":                                                         "no variable",
	pair + "probability(a|b){default 1 0;}\nprobability(b|a){default 1 0;}": "f:4: variable \"a\" is its own ancestor",
}

func TestBadNetworksAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range refused {
		_, err := read(t.Context(), text, nil)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestRowsAreNotNormalisedInSilence(t *testing.T) {
	var warnings []string
	n, err := read(t.Context(), pairUAI+"2 .2500003 .75 4 1 1 2 2", func(warning string) { warnings = append(warnings, warning) })
	require.NoError(t, err)
	require.Equal(t, []float64{1, 1, 2, 2}, n.Tables[1].Entries)
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], `f:6: the sum of a row of probabilities of "1" misses 1 by 3;`)
}

func TestEvidence(t *testing.T) {
	n, err := read(t.Context(), "MARKOV 3 2 1 3 0", nil)
	require.NoError(t, err)
	for text, want := range map[string]string{
		"": "[] <nil>", "0": "[] <nil>", "1\n0": "[] <nil>", "1 1 0": "[3] <nil>", "1\n1 2 2": "[6] <nil>", "2 0 1\n2 0": "[2 4] <nil>",
		"1\n3 0": "e:2: the observed variable is 3", "1 1\n1 1": "e:2: the state of variable 1 is 1", "2\n1 0 1\n1 0 0": "only one sample", "1 a 0": `"a" stands`,
	} {
		assert.Contains(t, fmt.Sprintln(ReadEvidence(t.Context(), strings.NewReader(text), "e", n)), want, text)
	}
}

func fuzz(f *testing.F, reader func(context.Context, io.Reader, cnf.ReadOptions) (*cnf.Network, error)) {
	for _, texts := range []map[string]string{accepted, refused} {
		for text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := reader(t.Context(), strings.NewReader(text), cnf.ReadOptions{Warn: func(string) {}})
		if _, placed := errors.AsType[*cnf.ParseError](err); placed {
			return
		}
		require.NoError(t, err)
		require.NoError(t, n.Validate())
		if _, err := ReadEvidence(t.Context(), strings.NewReader(text[len(text)/2:]), "e", n); err != nil {
			require.ErrorAs(t, err, new(*cnf.ParseError))
		}
	})
}

func FuzzUAI(f *testing.F) { fuzz(f, ReadUAI) }

func FuzzBIF(f *testing.F) { fuzz(f, ReadBIF) }

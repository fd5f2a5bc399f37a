package pogcheck_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
)

// lines turns each slash into a line break.
func lines(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }

func read(t testing.TB, text string) *cnf.Formula {
	t.Helper()
	f, err := cnf.Read(t.Context(), strings.NewReader(lines(text)), cnf.ReadOptions{})
	require.NoError(t, err)
	return f
}

const (
	choice    = "p cnf 3 2 / 1 2 0 / -1 3 0"
	graph     = "3 p 4 1 3 0 / 6 p 5 -1 2 0 / 9 s 6 4 5 4 7 0"
	forward   = "r 6 / " + graph + " / 12 a 6 -1 0 10 2 3 0 / 13 a 6 0 12 11 1 6 0"
	backward  = " / d 12 13 0 / d 1 13 4 8 9 0 / d 2 13 5 7 9 0"
	either    = "p cnf 2 1 / 1 2 0"
	negated   = "r -3 / 2 p 3 -1 -2 0 / 5 a -3 0 3 4 1 0"
	projected = "c p show 1 0 / p cnf 2 1 / 1 2 0"
	skolem    = "2 t 3 2 0 / r 3"
)

var valid = []struct {
	name, formula, certificate, count string
	satisfiable                       bool
}{
	{"SCPOG", choice, forward, "4", true},
	{"CPOG", choice, forward + backward, "4", true},
	{"some clauses deleted", choice, forward + " / d 1 13 4 8 9 0 / D 12 0", "4", true},
	{"comments, blanks and CRLF", choice, "c one\r /  \t / " + forward + "\r / c two", "4", true},
	{"unused variables", "p cnf 70 1 / 1 0", "r 1", "590295810358705651712", true},
	{"no variables", "p cnf 0 0", "1 p 1 0 / r 1", "1", true},
	{"repeats and tautologies", "p cnf 2 2 / 2 2 0 / 1 -1 0", "3 p 3 2 0 / r 3 / 5 a 3 0 1 3 0", "2", true},
	{"a negated node", either, negated + " / d 1 5 2 0", "3", true},
	{"a negated node with weights", "c p weight 1 0.25 0 / c p weight 2 0.5 0 / " + either, negated + " / d 1 5 2 0", "5/8", true},
	{"a structural step", either, "2 p 3 -1 2 0 / 5 as -1 -3 0 3 0 / 6 s 4 1 3 5 0 / D 5 0 / r 4 / 9 a 4 0 7 8 1 2 0", "3", true},
	{"nodes out of order", either, "2 p 9 -1 2 0 / 5 s 4 1 9 3 0 / r 4 / 20 a 4 0 6 7 1 2 0", "3", true},
	{"a guard that the root does not reach", choice, forward + " / 14 p 7 1 1 -1 0", "4", true},
	{"weights", "c p weight 1 0.25 0 / c p weight 2 3 0 / c p weight -2 1/3 0 / " + choice, forward, "16/3", true},
	{"a free variable whose weights sum to 0", "c p weight 2 2 0 / c p weight -2 -2 0 / " + choice, forward, "4", true},
	{"models that weigh 0", "c p weight 1 0 0 / p cnf 1 1 / 1 0", "r 1", "0", true},
	{"a multiplier", "c MUST MULTIPLY BY 5 / " + choice, forward, "20", true},
	{"projected", projected, skolem, "2", true},
	{"no model", "p cnf 1 2 / 1 0 / -1 0", "3 a 0 1 2 0 / r 0", "0", false},
	{"no model and no root", "p cnf 1 2 / 1 0 / -1 0", "3 a 0 1 2 0", "0", false},
}

func TestValidCertificates(t *testing.T) {
	for _, c := range valid {
		t.Run(c.name, func(t *testing.T) {
			require.True(t, pogcheck.Recognizes([]byte(lines(c.certificate))))
			got, err := pogcheck.Check(t.Context(), read(t, c.formula), strings.NewReader(lines(c.certificate)))
			require.NoError(t, err)
			require.Equal(t, c.count, got.Value.RatString())
			require.Equal(t, c.satisfiable, got.Satisfiable)
		})
	}
}

// Most of these are sound but for the one rule named, and would prove a wrong count without it.
var invalid = []struct{ formula, certificate, cause string }{
	{"p cnf 1 1 / 1 0", "2 p 2 1 0 / 4 p 3 1 2 0 / r 3 / 7 a 3 0 1 2 4 0", "line 2: the arguments of node 3 share the variable 1"},
	{"p cnf 1 1 / 1 0", "2 p 2 1 0 / 4 p 3 1 0 / 6 p 4 2 3 0 / r 4 / 9 a 4 0 1 2 4 6 0", "line 3: the arguments of node 4 share"},
	{either, "2 s 3 1 2 0 / r 3 / 5 a 3 0 3 4 1 0", "line 1: the arguments of sum 3 are not shown to exclude each other"},
	{"p cnf 2 2 / 1 2 0 / -1 -2 0", "3 s 3 1 2 2 0", "line 1: the arguments of sum 3 are not shown to exclude each other: hint 2 rests on the formula"},
	{"p cnf 2 2 / 1 2 0 / -1 -2 0", "3 as -1 -2 0 2 0", "hint 2 rests on the formula"},
	{"p cnf 2 2 / 1 2 0 / -1 -2 0", "3 a -1 -2 0 2 0 / 4 s 3 1 2 3 0", "hint 3 rests on the formula"},
	{either, "2 p 3 0 / r 3", "not shown to entail clause 1"},
	{"p cnf 2 2 / 1 0 / 2 0", "r 1", "not shown to entail clause 2"},
	{either, "2 p 3 -1 0 / 4 s 4 1 3 3 0 / r 4 / 7 a 4 0 5 6 2 0", "not shown to entail clause 1"},
	{either, negated, "not shown to entail clause 1"},
	{either, "2 p 3 1 0 / r 3", "the unit clause of the root 3 is never derived"},
	{choice, forward + " / D 13 0", "the unit clause of the root 6 is never derived"},
	{either, "2 p 3 0 / r 3 / 3 a 1 2 0 1 0 / d 1 3 0", "with the help of clause 3, which is never deleted"},
	{either, "2 p 3 0 / r 3 / 3 a 1 2 0 1 0 / d 1 3 0 / D 3 0", "line 5: clause 3 cannot be dropped"},
	{either, "2 p 3 0 / r 3 / D 1 0", "clause 1 cannot be dropped"},
	{either, "2 p 3 0 / r 3 / d 1 1 0", "hint 1 is no clause"},
	{either, "2 p 3 0 / r 3 / d 1 0", "the hints end without a conflict"},
	{either, "2 p 3 0 / d 2 0", "clause 2 cannot be deleted"},
	{either, "2 a 1 0 1 0", "line 1: the hints end without a conflict"},
	{either, "2 a 0 1 0", "hint 1 is not unit"},
	{either, "2 a -1 0 1 0", "hint 1 is satisfied"},
	{either, "2 a 1 0 -1 0", "hint -1 is no clause"},
	{either, "2 a 1 2 3 0 1 0", "3 is neither a literal of the formula nor a node"},
	{either, "2 p 3 3 0", "3 is neither"},
	{either, "2 s 3 0 1 0", "0 is neither"},
	{either, "2 p 2 0", "needs a new variable"},
	{either, "2 p -3 0", "needs a new variable"},
	{either, "2 p 3 0 / 3 p 3 1 0", "needs a new variable"},
	{either, "2 p 3 1 0 / 3 p 4 0", "the clause number 3 is not above 3"},
	{either, "999999999999 p 3 0", "the clause number leaves a gap"},
	{either, "2 p 2147483647 0", "the variable number leaves a gap"},
	{either, "r 0", "the empty clause is never derived"},
	{either, "r 3", "the root 3 is never defined"},
	{either, "r 1 / r 2", "line 2: the root is named twice"},
	{either, "", "names no root"},
	{either, skolem, "a Skolem node takes hidden literals, and 2 is none"},
	{projected, "2 t 3 1 0 / r 3", "and 1 is none"},
	{projected, "2 t 3 2 0 / 4 t 4 3 0", "and 3 is none"},
	{projected, "2 p 3 -1 2 0 / 5 s 4 1 3 3 0 / r 4 / 8 a 4 0 6 7 1 2 0", "line 1: the hidden variable 2 is counted"},
	{projected, "2 t 3 2 0 / 4 p 4 -3 0 / r -4 / 6 a -4 0 5 2 0", "is negated"},
	{"c p show 1 0 / p cnf 2 2 / 1 2 0 / 1 -2 0", "3 t 3 2 -2 0 / r 3", "the arguments of node 3 share the variable 2"},
	{"c p show 1 0 / p cnf 2 2 / 1 2 0 / 1 -2 0", "3 t 3 2 0 / 5 t 4 -2 0 / 7 p 5 3 4 0 / r 5 / 10 a 5 0 3 5 7 0", "node 5 share the variable 2"},
	{"c p show 1 0 / p cnf 2 2 / 1 2 0 / 1 2 0", "3 t 3 2 0 / r 3 / d 1 2 0", "must leave the formula's clauses undeleted"},
	{either, "2 p 3 1", "line 1: the line ends too soon"},
	{either, "2 p 3 1 0 7", `"7" follows the end`},
	{either, "2 p 3 1x 0", `want a number of at most 18 digits, found "1x"`},
	{either, "2 p 3 18446744073709551617 0", "at most 18 digits"},
	{either, "2 p 3 4294967297 0", "the literal 4294967297 is too large"},
	{either, "2 S 3 1 2 0", `found "S"`},
	{either, "p 3 1 0", `found "p"`},
}

func TestInvalidCertificates(t *testing.T) {
	for _, c := range invalid {
		_, err := pogcheck.Check(t.Context(), read(t, c.formula), strings.NewReader(lines(c.certificate)))
		require.ErrorAs(t, err, new(*pogcheck.Error), c.certificate)
		require.ErrorContains(t, err, c.cause, c.certificate)
	}
}

func TestAGraphTooDeepForTheStackIsRefused(t *testing.T) {
	const nodes = 1<<20 + 1
	var text strings.Builder
	for v := 2; v <= nodes+1; v++ {
		fmt.Fprintf(&text, "%d p %d %d 0\n%d a %d 0 %d %d 0\n", 3*v-4, v, v-1, 3*v-2, v, 3*v-5, 3*v-4)
	}
	fmt.Fprintln(&text, "r", nodes+1)
	_, err := pogcheck.Check(t.Context(), read(t, "p cnf 1 1 / 1 0"), strings.NewReader(text.String()))
	require.ErrorContains(t, err, "nodes deep")
}

func TestFailuresLeaveACertificateUnjudged(t *testing.T) {
	broken := errors.New("broken")
	_, err := pogcheck.Check(t.Context(), read(t, choice), io.MultiReader(strings.NewReader("3 p 4"), iotest.ErrReader(broken)))
	require.Equal(t, broken, err)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = pogcheck.Check(ctx, read(t, choice), strings.NewReader(lines(forward)))
	require.Equal(t, context.Canceled, err)

	for _, formula := range []string{"p cnf 2 2 / 1 0 / x1 2 0", "p dnf 2 1 / 1 0"} {
		_, err = pogcheck.Check(t.Context(), read(t, formula), strings.NewReader("r 1\n"))
		require.ErrorContains(t, err, "plain clauses")
	}
}

func TestRefutationsAreNotTakenForCertificates(t *testing.T) {
	for _, text := range []string{"", "3 0 1 2 0\n", "2 d 1 0\n", "1 -2 0\nd 1 0\n", "c r 1\n0\n", "a\x02\x00", "d\x02\x00"} {
		require.False(t, pogcheck.Recognizes([]byte(text)), text)
	}
}

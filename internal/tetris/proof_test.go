package tetris

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// checkAsLists checks LRAT as the strictest checkers do: a hint is unit only if
// one place in its list of literals is not false. It reports whether the last
// clause is empty.
func checkAsLists(t *testing.T, inputs *cnf.Rows, proof string) (refuted bool) {
	t.Helper()
	clauses := slices.Collect(inputs.All())
	for line := range strings.Lines(proof) {
		var numbers []cnf.Lit
		for word := range strings.FieldsSeq(line) {
			n, err := strconv.ParseInt(word, 10, 32)
			require.NoError(t, err)
			numbers = append(numbers, cnf.Lit(n))
		}
		require.EqualValues(t, len(clauses)+1, numbers[0])
		end := slices.Index(numbers, 0)
		clause, hints := numbers[1:end], numbers[end+1:len(numbers)-1]
		falsified, conflict := slices.Clone(clause), false
		for _, hint := range hints {
			open := slices.DeleteFunc(slices.Clone(clauses[hint-1]), func(l cnf.Lit) bool { return slices.Contains(falsified, l) })
			if conflict = len(open) == 0; conflict {
				break
			}
			require.Len(t, open, 1, "hint %d is not unit in %s", hint, line)
			falsified = append(falsified, -open[0])
		}
		require.True(t, conflict, line)
		clauses, refuted = append(clauses, clause), len(clause) == 0
	}
	return refuted
}

func TestProofDerivesCleanClausesFirst(t *testing.T) {
	p := &problem.Problem{Vars: 1}
	for _, clause := range [][]cnf.Lit{{1, 1}, {1, -1, 1}, {-1, -1}} {
		p.Clauses.Add(clause...)
	}
	var proof strings.Builder
	_, _, err := Count(t.Context(), p, Options{Proof: &proof})
	require.NoError(t, err)
	require.Equal(t, "4 1 0 1 0\n5 -1 0 3 0\n6 0 4 5 0\n", proof.String())
}

func TestProofsHoldWhereLiteralsRepeat(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		p := &problem.Problem{Vars: 1 + r.IntN(8)}
		for range r.IntN(10 * p.Vars) {
			clause := testkit.Lits(r, p.Vars, 2+r.IntN(2))
			for r.IntN(3) == 0 {
				clause = append(clause, clause[r.IntN(len(clause))])
			}
			p.Clauses.Add(clause...)
		}
		var proof strings.Builder
		opts := randomOptions(r, p.Vars)
		opts.Proof = &proof
		count, _, err := Count(t.Context(), p, opts)
		require.NoError(t, err)
		require.Equal(t, !count.Satisfiable, checkAsLists(t, &p.Clauses, proof.String()))
	})
}

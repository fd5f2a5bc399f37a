package check

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

func formula(rows ...[]cnf.Lit) *cnf.Formula {
	f := &cnf.Formula{}
	for _, row := range rows {
		f.Add(row...)
	}
	return f
}

// square forbids all four assignments of 1 and 2; its fifth clause is spare.
func square() *cnf.Formula {
	return formula([]cnf.Lit{1, 2}, []cnf.Lit{1, -2}, []cnf.Lit{-1, 2}, []cnf.Lit{-1, -2}, []cnf.Lit{3, 1})
}

const (
	squareLRAT = "6 1 0 1 2 0\n6 d 1 2 0\n7 -1 0 3 4 0\n8 0 6 7 0\n"
	squareRUP  = "1 0\nd 2 1 0\n0\n"
)

func check(f *cnf.Formula, proof string) (Result, error) {
	return Check(context.Background(), f, strings.NewReader(proof), Auto)
}

// toBinary encodes a text proof, one step a line.
func toBinary(text string) string {
	var out []byte
	for line := range strings.Lines(text) {
		kind := byte('a')
		if _, rest, deletion := strings.Cut(line, "d"); deletion {
			kind, line = 'd', rest
		}
		out = append(out, kind)
		for word := range strings.FieldsSeq(line) {
			n, _ := strconv.Atoi(word)
			out = binary.AppendUvarint(out, uint64(max(2*n, 1-2*n)*min(n*n, 1)))
		}
	}
	return string(out)
}

func TestSpellingChangesNoSize(t *testing.T) {
	for format, text := range map[Format]string{LRAT: squareLRAT, RUP: squareRUP} {
		var zipped bytes.Buffer
		z := gzip.NewWriter(&zipped)
		fmt.Fprint(z, text)
		require.NoError(t, z.Close())
		for name, proof := range map[string]string{
			"plain":      text,
			"binary":     toBinary(text),
			"gzip":       zipped.String(),
			"comments":   "%RUPD32 3 5\nc 0 0\n\n" + text + "c end",
			"windows":    "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") + "\x1a",
			"old mac":    strings.ReplaceAll(text, "\n", "\r"),
			"upper, tab": strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(text), " ", "\t")),
		} {
			result, err := Check(t.Context(), square(), iotest.OneByteReader(strings.NewReader(proof)), Auto)
			require.NoError(t, err, "%s %s", format, name)
			assert.Equal(t, format, result.Format, name)
			// Without the lemma -1, the replay resolves on 1 twice.
			assert.Equal(t, map[Format]int64{LRAT: 3, RUP: 4}[format], result.Trimmed.Resolutions, "%s %s", format, name)
			assert.Equal(t, 4, result.Core, "%s %s", format, name)
		}
	}
}

func TestTrimmingDropsUnusedLemmasAndHints(t *testing.T) {
	result, err := check(square(), "6 3 2 0 5 3 0\n7 1 0 5 1 2 0\n900000000000 0 7 3 4 0\n")
	require.NoError(t, err)
	assert.Equal(t, Result{LRAT, Size{Lemmas: 3, Resolutions: 4}, Size{Lemmas: 2, Resolutions: 3}, 4}, result)
}

func TestAVeryLongFirstStepIsStillLRAT(t *testing.T) {
	result, err := check(square(), "6 1 0 "+strings.Repeat("1 ", sniffSize)+"2 0\n7 0 6 3 4 0\n")
	require.NoError(t, err)
	assert.Equal(t, LRAT, result.Format)
}

func TestAForcedLiteralIsDerivedOnce(t *testing.T) {
	f := formula([]cnf.Lit{1}, []cnf.Lit{-1, 2}, []cnf.Lit{-2, 3},
		[]cnf.Lit{-3, 4, 5}, []cnf.Lit{-3, 4, -5}, []cnf.Lit{-3, -4, 5}, []cnf.Lit{-3, -4, -5})
	result, err := check(f, "4 0\n0\n")
	require.NoError(t, err)
	// Deriving 3 takes two steps. Lemma 4 rests on two clauses and 3; then 5 on a
	// clause, 3 and 4; and the empty clause on a clause, 3, 4 and 5.
	assert.EqualValues(t, 2+2+2+3, result.Trimmed.Resolutions)
}

func TestFormulasThatNeedNoLemma(t *testing.T) {
	for _, f := range []*cnf.Formula{formula(nil), formula([]cnf.Lit{1, 1}, []cnf.Lit{-1})} {
		result, err := check(f, "")
		require.NoError(t, err)
		assert.EqualValues(t, f.Clauses.Len()-1, result.Trimmed.Resolutions)
	}
}

func TestRAT(t *testing.T) {
	// Variable 9 is new: the first lemma has no resolvent, and the second has one.
	for _, proof := range []string{
		"-9 1 0\n9 0\n0\n",
		"6 -9 1 0 0\n7 9 0 -6 1 2 0\n8 0 7 6 3 4 0\n",
	} {
		result, err := check(square(), proof)
		require.NoError(t, err)
		assert.Positive(t, result.Trimmed.RAT, proof)
	}
}

func TestRejections(t *testing.T) {
	loose := formula([]cnf.Lit{1, 2}, []cnf.Lit{1, -2}, []cnf.Lit{-1, 2})
	for _, c := range []struct {
		f           *cnf.Formula
		proof, want string
	}{
		{square(), "", "the proof ends without deriving the empty clause"},
		{square(), "6 1 0 1 2 0\n", "the proof ends without deriving the empty clause"},
		{square(), "0\n", "line 1: the clause does not follow"},
		{square(), "c\r\n\r\nd 1 2 0\r\n1 0\r\n", "line 4: the clause does not follow"},
		{loose, "-1 0\n0\n", "line 1: the clause does not follow"},
		{square(), "6 1 0 1 0\n", "line 1: clause 6 does not follow: its hints reach no conflict"},
		{square(), "6 0 1 2 3 4 0\n", "hint 1 is neither unit nor false"},
		{square(), "6 1 0 1 6 0\n", "names clause 6, which does not exist"},
		{square(), "5 d 2 0\n6 1 0 1 2 0\n", "line 2: clause 6 names clause 2, which does not exist or was deleted"},
		{square(), "5 1 0 1 2 0\n", "clause number 5 is already in use"},
		{square(), "6 9 0 0\n7 -9 0 0\n8 0 6 7 0\n", "line 2: clause 7 does not follow"},
		{square(), "6 9 0 0\n7 -9 0 -6 0\n8 0 6 7 0\n", "line 2: clause 7 does not follow"},
		{square(), "6 1 0 1 2 0\n-7 0 6 3 4 0\n", "line 2: an LRAT step begins with a positive clause number"},
		{square(), "5 d -1 0\n", "cannot delete clause -1"},
		{square(), squareLRAT[:len(squareLRAT)-2], "line 4: the proof is cut short"},
		{square(), squareRUP + "s UNSAT\n", `line 4: want a whole number, found "s"`},
		{square(), "1-2 0\n", `found "-"`},
		{square(), "99999999999 0\n", "past the limit of 67108864 variables"},
		{square(), strings.Repeat("9", 30) + " 0\n", "a number is too large"},
		{square(), toBinary("1 2 0\n0\n"), "byte 4: the clause does not follow"},
		{square(), toBinary("1 2 0\n") + "a\x82", "byte 4: the proof is cut short"},
	} {
		_, err := check(c.f, c.proof)
		require.ErrorAs(t, err, new(*Error), "%q", c.proof)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestWhatIsNoVerdict(t *testing.T) {
	broken := errors.New("disk failed")
	long := strings.Repeat("\n", sniffSize) + "1"
	_, err := Check(t.Context(), square(), io.MultiReader(strings.NewReader(long), iotest.ErrReader(broken)), Auto)
	require.ErrorIs(t, err, broken)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Check(ctx, square(), strings.NewReader(squareRUP), Auto)
	require.ErrorIs(t, err, context.Canceled)

	terms := square()
	terms.DNF = true
	_, err = check(terms, squareRUP)
	require.ErrorContains(t, err, "clauses only")
}

// FuzzCheck requires that no bytes refute a satisfiable formula.
func FuzzCheck(f *testing.F) {
	for _, seed := range []string{squareLRAT, squareRUP, "-9 1 0\n9 0\n0\n", "6 -9 1 0 0\n7 9 0 -6 1 2 0\n8 0 7 6 3 4 0\n"} {
		f.Add([]byte(seed), uint8(0))
		f.Add([]byte(toBinary(seed)), uint8(3))
	}
	f.Fuzz(func(t *testing.T, proof []byte, spoiled uint8) {
		satisfiable := square()
		satisfiable.Clauses.At(int(spoiled % 4))[spoiled/4%2] *= -1
		for _, format := range []Format{Auto, LRAT, RUP} {
			_, err := Check(t.Context(), satisfiable, bytes.NewReader(proof), format)
			require.Error(t, err)
			if result, err := Check(t.Context(), square(), bytes.NewReader(proof), format); err == nil {
				require.LessOrEqual(t, result.Trimmed.Resolutions, result.Whole.Resolutions)
			}
		}
	})
}

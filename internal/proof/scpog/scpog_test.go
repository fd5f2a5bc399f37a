package scpog_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// line is a numbered line: its command, and the numbers after that.
type line struct {
	command string
	numbers []int
}

// eachCertificate parses the certificates of small formulas, by both engines.
func eachCertificate(t *testing.T, property func(f *cnf.Formula, lines []line, root int)) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		var text strings.Builder
		_, err := dpll.Certify(t.Context(), f, &text, dpll.Options{Engine: []dpll.Engine{dpll.Tetris, dpll.Components}[r.IntN(2)], Memory: 1 << 22})
		require.NoError(t, err)
		var lines []line
		root := 0
		for row := range strings.Lines(text.String()) {
			switch words := strings.Fields(row); words[0] {
			case "c", "D":
			case "r":
				root, _ = strconv.Atoi(words[1])
			default:
				l := line{command: words[1]}
				for _, word := range words[2 : len(words)-1] {
					n, _ := strconv.Atoi(word)
					l.numbers = append(l.numbers, n)
				}
				lines = append(lines, l)
			}
		}
		property(f, lines, root)
	})
}

// cake_scpog makes no exception for tautologies, as our checker does.
func TestEveryWayThroughTheGraphHasALiteralOfEveryClause(t *testing.T) {
	eachCertificate(t, func(f *cnf.Formula, lines []line, root int) {
		for clause := range f.Clauses.All() {
			meets := map[int]bool{0: true}
			for _, l := range clause {
				meets[int(l)] = true
			}
			for _, l := range lines {
				switch l.command {
				case "s":
					meets[l.numbers[0]] = meets[l.numbers[1]] && meets[l.numbers[2]]
				case "p", "t":
					meets[l.numbers[0]] = slices.ContainsFunc(l.numbers[1:], func(arg int) bool { return meets[arg] })
				}
			}
			require.True(t, meets[root], "clause %v of\n%v", clause, testkit.Text{Formula: f})
		}
	})
}

// cake_scpog also wants a hint for each sum, and takes no repeated literal for a unit.
func TestHintsSuitTheStrictestChecker(t *testing.T) {
	eachCertificate(t, func(f *cnf.Formula, lines []line, _ int) {
		for _, l := range lines {
			if l.command == "s" {
				require.Greater(t, len(l.numbers), 3)
			}
			if l.command != "a" {
				continue
			}
			hints := l.numbers[slices.Index(l.numbers, 0)+1:]
			for _, hint := range hints[:len(hints)-1] { // The last is false, not unit.
				if hint <= f.Clauses.Len() {
					clause := f.Clauses.At(hint - 1)
					require.Len(t, slices.Compact(slices.Sorted(slices.Values(clause))), len(clause))
				}
			}
		}
	})
}

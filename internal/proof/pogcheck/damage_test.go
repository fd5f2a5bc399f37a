package pogcheck_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// rejectedOrRight reports whether a certificate is rejected. Some damage is harmless,
// and then the count must be the formula's.
func rejectedOrRight(t *testing.T, f *cnf.Formula, text string) bool {
	t.Helper()
	proved, err := pogcheck.Check(t.Context(), f, strings.NewReader(text))
	if err != nil {
		require.ErrorAs(t, err, new(*pogcheck.Error))
		return true
	}
	if want, satisfiable := testkit.Count(f); want.Cmp(proved.Value) != 0 || satisfiable != proved.Satisfiable {
		t.Fatalf("confirmed %v, want %v\n%v%s", proved.Value, want, testkit.Text{Formula: f}, text)
	}
	return false
}

// changeWord returns a damage that changes one number in a line of one of the commands.
func changeWord(commands string, change func(r *rand.Rand, n int) string) func(*rand.Rand, []string) []string {
	return func(r *rand.Rand, lines []string) []string {
		for _, i := range r.Perm(len(lines)) {
			words := strings.Fields(lines[i])
			at := slices.IndexFunc(words, func(word string) bool { return strings.Contains(commands, word) })
			if at < 0 || words[0] == "c" {
				continue
			}
			at += 1 + r.IntN(max(len(words)-at-2, 1))
			n, _ := strconv.Atoi(words[at])
			words[at] = change(r, n)
			lines[i] = strings.Join(words, " ")
			break
		}
		return lines
	}
}

func nudge(r *rand.Rand, n int) string {
	return strconv.Itoa([]int{-n, n - 1, n + 1, n - 2 - r.IntN(5), 1 + r.IntN(8)}[r.IntN(5)])
}

var damages = map[string]func(*rand.Rand, []string) []string{
	"a literal or hint of a step": changeWord("a", nudge),
	"a node":                      changeWord("pst", nudge),
	"the root":                    changeWord("r", nudge),
	"a dropped number":            changeWord("apst", func(*rand.Rand, int) string { return "" }),
	"an added number":             changeWord("apst", func(r *rand.Rand, n int) string { return strconv.Itoa(n) + " " + nudge(r, n) }),
	"a dropped line": func(r *rand.Rand, lines []string) []string {
		i := r.IntN(len(lines))
		return slices.Delete(lines, i, i+1)
	},
	"swapped lines": func(r *rand.Rand, lines []string) []string {
		i, j := r.IntN(len(lines)), r.IntN(len(lines))
		lines[i], lines[j] = lines[j], lines[i]
		return lines
	},
	"a cut": func(r *rand.Rand, lines []string) []string {
		text := strings.Join(lines, "\n")
		return []string{text[:r.IntN(len(text))]}
	},
}

// another returns the formula with a literal, a clause or the projection changed.
func another(r *rand.Rand, f *cnf.Formula) *cnf.Formula {
	g := *f
	g.Clauses = cnf.Rows{}
	way, target := r.IntN(4), r.IntN(f.Clauses.Len()+1)
	for i := range f.Clauses.Len() {
		clause := slices.Clone(f.Clauses.At(i))
		if i == target && way == 0 {
			clause[r.IntN(len(clause))] *= -1
		} else if i == target && way == 1 {
			clause = append(clause, testkit.Lit(r, f.Vars))
		}
		g.Clauses.Add(clause...)
	}
	switch way {
	case 2:
		g.Clauses.Add(testkit.Lits(r, f.Vars, 1+r.IntN(3))...)
	case 3:
		g.Shown = nil
		testkit.WithTask(r, &g)
	}
	return &g
}

func TestDamageNeverConfirmsAWrongCount(t *testing.T) {
	const rounds = 8
	tried, rejected := 0, map[string]int{}
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Clauses(r, 3+r.IntN(6), 6))
		var text bytes.Buffer
		_, err := dpll.Certify(t.Context(), f, &text, dpll.Options{Engine: []dpll.Engine{dpll.Tetris, dpll.Components}[r.IntN(2)], Memory: 1 << 20})
		require.NoError(t, err)
		require.False(t, rejectedOrRight(t, f, text.String()))
		tried += rounds
		for range rounds {
			seed := r.Uint64()
			for name, damage := range damages {
				lines := damage(rand.New(rand.NewPCG(seed, 0)), strings.Split(strings.TrimSpace(text.String()), "\n"))
				if rejectedOrRight(t, f, strings.Join(lines, "\n")) {
					rejected[name]++
				}
			}
			if rejectedOrRight(t, another(r, f), text.String()) {
				rejected["another formula"]++
			}
		}
	})
	require.Len(t, rejected, len(damages)+1)
	for name, n := range rejected {
		require.Greater(t, n, tried/4, name)
	}
}

func FuzzCheck(f *testing.F) {
	var formulas []*cnf.Formula
	add := func(formula, certificate string) {
		if parsed := read(f, formula); parsed.Vars < 10 {
			f.Add(uint8(len(formulas)), lines(certificate))
			formulas = append(formulas, parsed)
		}
	}
	for _, c := range valid {
		add(c.formula, c.certificate)
	}
	for _, c := range invalid {
		add(c.formula, c.certificate)
	}
	f.Fuzz(func(t *testing.T, formula uint8, text string) {
		rejectedOrRight(t, formulas[int(formula)%len(formulas)], text)
	})
}

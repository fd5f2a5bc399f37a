package boxcheck

import (
	"context"
	"fmt"
	"go/build"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestTheCheckerImportsNothingOfTheSearch(t *testing.T) {
	const module = "github.com/geosat-solver/geosat/"
	reached := []string{"internal/proof/boxcheck"}
	for i := 0; i < len(reached); i++ {
		p, err := build.ImportDir(filepath.Join("../../..", reached[i]), 0)
		require.NoError(t, err)
		for _, imported := range p.Imports {
			if dir, own := strings.CutPrefix(imported, module); own && !slices.Contains(reached, dir) {
				reached = append(reached, dir)
			}
		}
	}
	require.ElementsMatch(t, []string{"internal/proof/boxcheck", "internal/base/textio", "internal/base/memory"}, reached)
}

// ascending is the query "x0 < x1 < …" over all codes of some bits, with the boxes that prove it.
func ascending(vars, width int) (*Query, []string) {
	q := &Query{Width: width, Domain: 1 << width, Value: func(code uint32) string { return fmt.Sprint("v", code) }}
	lines := []string{"attributes"}
	for v := range vars {
		q.Names, lines[0] = append(q.Names, fmt.Sprint("x", v)), fmt.Sprintf("%s x%d:%d", lines[0], v, width)
		if v == 0 {
			continue
		}
		q.Comparisons = append(q.Comparisons, Comparison{Left: v - 1, Right: v, Less: true})
		for code := range q.Domain {
			lines = append(lines, fmt.Sprintf("%s%d..%d 0..%[2]d%[4]s", strings.Repeat("* ", v-1), code, q.Domain-1, strings.Repeat(" λ", vars-1-v)))
		}
	}
	return q, lines
}

func checkLines(ctx context.Context, q *Query, lines []string, remember bool) (string, error) {
	c, err := Read(ctx, strings.NewReader(strings.Join(lines, "\n")), "f")
	if err != nil {
		return "", err
	}
	count, err := check(ctx, q, c, remember)
	return count.String(), err
}

// Long chains have deep dead ends, and keys of more than a word once the codes are wide.
func TestMemoryChangesNoVerdict(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		vars, width := 3+r.IntN(4), 4
		q, lines := ascending(vars, width)
		q.Head = r.Uint64()
		for v := 2; v < vars; v++ {
			// It follows from the others, and ties distant variables.
			q.Comparisons = append(q.Comparisons, Comparison{Left: r.IntN(v - 1), Right: v, Less: true, Greater: true})
		}
		heads := map[[6]int]bool{}
		var choose func(v, least int, head [6]int)
		choose = func(v, least int, head [6]int) {
			if v == vars {
				heads[head] = true
			}
			for code := least; v < vars && code < q.Domain; code++ {
				head[v] = code * int(q.Head>>v&1)
				choose(v+1, code+1, head)
			}
		}
		choose(0, 0, [6]int{})
		// Without this box, some code may equal the one before it, and there is room for the rest.
		v := 1 + r.IntN(vars-1)
		lacking := slices.Delete(slices.Clone(lines), 1+(v-1)*q.Domain+7, 1+(v-1)*q.Domain+8)
		for _, remember := range []bool{true, false} {
			count, err := checkLines(t.Context(), q, lines, remember)
			require.NoError(t, err)
			require.Equal(t, fmt.Sprint(len(heads)), count)
			_, err = checkLines(t.Context(), q, lacking, remember)
			require.ErrorContains(t, err, fmt.Sprintf(`no box covers a point with x%d = "v7", x%d = "v7"`, v-1, v))
		}
	})
}

func TestWideKeysAreWhole(t *testing.T) {
	table := newTable[int]([]uint8{32, 32, 32}, 32)
	table.put([]span{{1, 1}, {2, 2}, {3, 3}}, 1)
	_, other := table.get([]span{{4, 4}, {2, 2}, {3, 3}})
	_, same := table.get([]span{{1, 1}, {2, 2}, {3, 3}})
	require.True(t, same && !other)
}

func TestRejectionsNameTheLine(t *testing.T) {
	q, _ := ascending(2, 2)
	for text, want := range map[string]string{
		"":                                      "f: not the certificate of a join",
		"p cnf 1 1":                             "f:1: not the certificate of a join",
		"geosat boxes 2":                        `f:1: this geosat checks "geosat boxes 1"`,
		"attributes x0:2 x1:3":                  `f:1: "x1:3" is no attribute`,
		"attributes x0:2 x0:2":                  `f:1: "x0:2" is no attribute`,
		"attributes x0:33":                      `f:1: "x0:33" is no attribute`,
		"attributes x0:2\nattributes x1:2":      "f:2: want one line",
		"attributes x0:2 y:2":                   "its variables are x0, y, and the query's are x0, x1",
		"attributes x0:3 x1:3":                  "its codes have 3 bits, and theirs have 2",
		"attributes x0:2 x1:2\n1":               "f:2: 1 intervals for 2 attributes",
		"attributes x0:2 x1:2\n1 000":           `f:2: "000" is no interval`,
		"attributes x0:2 x1:2\n1 2..4":          `f:2: "2..4" is no interval`,
		"attributes x0:2 x1:2\n1 0\n\n0 0":      "f:4: this box is no gap",
		"attributes x0:2 x1:2\n# value 1 \"a\"": `f:2: it is of other tables: code 1 is "v1" in these, not "a"`,
		"attributes x0:2 x1:2\n# value 4 \"a\"": "f:2: it is of other tables: these have no code 4",
		"attributes x0:2 x1:2\n# value 1 \"v":   "f:2: the value of code 1 is not in quotes",
		"attributes a:32 b:32 c:32 d:32\n" + strings.Repeat("1..4294967294 ", 4): "f:2: too many boxes",
		strings.Repeat("* ", 70): "f:1: a query has at most 64 variables",
	} {
		_, err := checkLines(t.Context(), q, []string{text}, true)
		require.ErrorContains(t, err, want)
		require.ErrorAs(t, err, new(*Error))
	}
}

func TestAStoppedCheckHasNoVerdict(t *testing.T) {
	q := &Query{Names: []string{"a"}, Head: 1, Width: 32}
	c, err := Read(t.Context(), strings.NewReader("attributes a:32"), "f")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Check(ctx, q, c)
	require.ErrorIs(t, err, context.Canceled)
}

func FuzzCheck(f *testing.F) {
	q, lines := ascending(3, 2)
	q.Head = 7
	f.Add(strings.Join(lines, "\n"))
	f.Fuzz(func(t *testing.T, text string) {
		if count, err := checkLines(t.Context(), q, []string{text}, true); err == nil {
			require.Equal(t, "4", count)
		}
	})
}

package tablefile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

// messyText returns a table whose rows past the first records have everything that makes a line special.
func messyText(r *rand.Rand) string {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	d := pick(",", ",", "\t", " ", "|", "::")
	header := pick("id"+d+"name", "1"+d+"2", "x"+d+"y")
	text := []string{header + "\n", strings.Repeat(pick("7"+d+"8\n", "u"+d+"v\n"), sampleRecords)}
	cell := func() string {
		switch r.IntN(6) {
		case 0:
			return pick(`"a`+d+`b"`, "\"two\n1"+d+"2\nlines\"", "\"\n\"", `"say ""so"""`, `""`, "\"x\r\n\"\"y\"\""+d+"z\n\"")
		case 1:
			return pick("007", "1,5", "NA", `\N`, "é", "'=1", "a long text "[:8+r.IntN(2)]+fmt.Sprint(r.IntN(9)), "text-number-"+fmt.Sprint(r.IntN(99)))
		}
		return fmt.Sprint(r.IntN(1 << r.IntN(12)))
	}
	for range r.IntN(80) {
		line := cell() + d + cell()
		if d == " " && strings.Contains(line, "a long") || d == "," && strings.Contains(line, "1,5") {
			continue
		}
		switch n := r.IntN(300); {
		case n < 40:
			line = pick("", header, "\ufeff"+header, "# note", "#5"+d+"6", "% note", `""`+d, d, line+d, "total"+d+"9")
		case n == 40:
			line = pick("1", line+d+"3", `"open`+d+"1", `"a"b`+d+"1")
		}
		text = append(text, line+pick("\n", "\n", "\n", "\r\n", " \n"))
	}
	return strings.TrimSuffix(strings.Join(text, ""), pick("", "\n"))
}

func TestThreadsChangeNeitherRowsNorNotesNorErrors(t *testing.T) {
	read, failed := 0, 0
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		text := messyText(r)
		o := Options{Name: "f", Header: Choice(r.IntN(3)), DecimalComma: r.IntN(4) == 0, Nulls: []string{"NA", "3"}[:r.IntN(3)], NoShortcuts: true, Threads: 1}
		want, wantErr := Read(t.Context(), strings.NewReader(text), o)
		o.NoShortcuts, o.Threads, o.blockBytes = false, 1+r.IntN(4), 1+r.IntN(1<<r.IntN(9))
		got, err := Read(t.Context(), strings.NewReader(text), o)
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
		if read++; err != nil {
			failed++
		}
	})
	require.True(t, read < 300 || failed > read/20 && failed < read/2, "%d of %d texts are faulty", failed, read)
}

func TestTextsGetOneNumberEach(t *testing.T) {
	var rows [][]string
	for i := range 6000 {
		rows = append(rows, []string{fmt.Sprintf("%c%0*d", "x10"[i%3], i%3000/3%25, i%3000/75)})
	}
	table, err := New(nil, rows)
	require.NoError(t, err)
	require.Len(t, table.Lines, 1+len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(rows...))))))
	require.Equal(t, rows, rowsOf(table))

	// Equal hashes do not make equal texts.
	b := newBuilder("f", 1)
	require.NotEqual(t, b.intern(&newCell{"one long text", textSlot{high: hashKey}}, 1), b.intern(&newCell{"another long text", textSlot{high: hashKey}}, 2))
}

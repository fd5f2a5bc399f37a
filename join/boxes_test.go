package join

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/testkit"
)

var valueComment = regexp.MustCompile(`(?m)^# value (\d+) (".*")$`)

// uncovered tries every point against every box of a file, and spells those in
// none by the file's comments.
func uncovered(t *testing.T, text []byte, plan *Plan) (rows []string) {
	file, err := boxfile.Read(t.Context(), bytes.NewReader(text), "boxes")
	require.NoError(t, err)
	values := map[string]string{}
	for _, match := range valueComment.FindAllSubmatch(text, -1) {
		values[string(match[1])], err = strconv.Unquote(string(match[2]))
		require.NoError(t, err)
	}
	point := make(geores.Box, len(file.Space))
	for n := range uint64(1) << file.Space.Bits() {
		for attr, width := range file.Space {
			point[attr], n = geores.Interval{Bits: n & (1<<width - 1), Len: width}, n>>width
		}
		if slices.ContainsFunc(file.Boxes, func(b geores.Box) bool { return b.Contains(point) }) {
			continue
		}
		var row []string
		for _, name := range plan.query.syntax.Variables {
			attr := slices.Index(file.Names, plan.query.vars.names[plan.query.vars.number[name]])
			value, explained := values[strconv.FormatUint(point[attr].Bits, 10)]
			require.True(t, explained)
			row = append(row, value)
		}
		rows = append(rows, strings.Join(row, "|"))
	}
	slices.Sort(rows)
	return rows
}

// No box may hold a solution of the tables, and together they must hold all else.
func TestBoxFilesLeaveExactlyTheSolutions(t *testing.T) {
	values := []string{"", "-1.5", "2", "10", "b\n# value 0 \"x\"", "a b"}
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, values[r.IntN(3):], 12, 3, 4)
		body := in
		body.head = nil
		want := body.nestedLoops()
		for _, indexes := range in.indexChoices() {
			plan := prepare(t, in.String(), in.tables, Options{Indexes: indexes, Order: in.randomOrder(r)})
			var all bytes.Buffer
			require.NoError(t, plan.ExportBoxes(t.Context(), &all))
			require.Equal(t, want, uncovered(t, all.Bytes(), plan), "%v", in)
			for _, variant := range []Variant{{Fast: true}, {Load: geores.Reloaded}} {
				search, err := plan.NewSearch(t.Context(), variant)
				require.NoError(t, err)
				var used bytes.Buffer
				require.NoError(t, search.WriteCertificate(t.Context(), &used))
				require.Equal(t, want, uncovered(t, used.Bytes(), plan), "%v with %+v", in, variant)
				boxes := slices.DeleteFunc(slices.Collect(strings.Lines(used.String()))[2:], func(line string) bool { return line[0] == '#' })
				require.EqualValues(t, search.Stats().Certificate, len(boxes))
			}
		}
	})
}

func TestCertificateReportsAFailedWrite(t *testing.T) {
	var edges [][]string
	for i := range 4000 {
		edges = append(edges, pair(i, i*i%4000))
	}
	search, err := prepare(t, "E(a,b), E(b,c)", map[string][][]string{"E": edges}, Options{}).NewSearch(t.Context(), Variant{Fast: true})
	require.NoError(t, err)
	full := errors.New("the disk is full")
	r, w := io.Pipe()
	require.NoError(t, r.CloseWithError(full))
	require.ErrorIs(t, search.WriteCertificate(t.Context(), w), full)
}

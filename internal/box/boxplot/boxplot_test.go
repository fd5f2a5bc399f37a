package boxplot

import (
	"encoding/xml"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
)

func TestEveryVariantIsDrawnAsItRan(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		file := &boxfile.File{
			Names: []string{rapid.String().Draw(t, "name"), "<&\x01"},
			Space: rapid.SliceOfN(rapid.IntRange(0, 4), 2, 2).Draw(t, "space"),
		}
		for range rapid.IntRange(0, 30).Draw(t, "boxes") {
			var b geores.Box
			for _, width := range file.Space {
				n := width - rapid.IntRange(0, width).Draw(t, "free")
				b = append(b, geores.Interval{Bits: rapid.Uint64Range(0, 1<<n-1).Draw(t, "bits"), Len: n})
			}
			file.Boxes = append(file.Boxes, b)
		}
		p, err := Record(ctx, file, geores.Options{
			Load: geores.Load(rapid.IntRange(0, 1).Draw(t, "load")), Balance: geores.Balancing(rapid.IntRange(0, 2).Draw(t, "balance")),
			NoCache: rapid.Bool().Draw(t, "no cache"), Order: rapid.Permutation([]int{0, 1}).Draw(t, "order"),
		})
		require.NoError(t, err)
		for _, r := range p.resolvents() {
			zero, one := p.shapes[r.zero], p.shapes[r.one]
			require.False(t, zero.unused || one.unused)
			joined, other := r.box[r.attr], 1-r.attr
			require.Equal(t, geores.Interval{Bits: 2 * joined.Bits, Len: joined.Len + 1}, zero.box[r.attr])
			require.Equal(t, geores.Interval{Bits: 2*joined.Bits + 1, Len: joined.Len + 1}, one.box[r.attr])
			require.True(t, zero.box[other].Contains(r.box[other]) && one.box[other].Contains(r.box[other]))
		}

		var svg strings.Builder
		require.NoError(t, p.Write(&svg))
		stats := p.Tetris.Stats()
		require.Equal(t, len(file.Boxes)-int(stats.Certificate), strings.Count(svg.String(), `class="unused"`))
		require.EqualValues(t, stats.Certificate+stats.Resolutions, strings.Count(svg.String(), `class="box"`))
		for decoder := xml.NewDecoder(strings.NewReader(svg.String())); err == nil; {
			_, err = decoder.Token()
		}
		require.ErrorIs(t, err, io.EOF)
	})
}

func TestAPointLiesAtItsNumbersOnTheAxes(t *testing.T) {
	file, err := boxfile.Read(t.Context(), strings.NewReader("attributes x:2 y:2\n0..2 *\n* 0..0\n* 2..3\n"), "test")
	require.NoError(t, err)
	p, err := Record(t.Context(), file, geores.Options{})
	require.NoError(t, err)
	var svg strings.Builder
	require.NoError(t, p.Write(&svg))
	assert.Contains(t, svg.String(), `<circle cx="336" cy="240" r="6"><title>3 1</title>`)
	assert.Contains(t, svg.String(), `<text x="336" y="402" text-anchor="middle">3</text>`)
	assert.Contains(t, svg.String(), `y="244" text-anchor="end">1</text>`)
}

func TestNestedBoxesShareNoOutline(t *testing.T) {
	corner := func(n int) shape { return shape{box: [2]geores.Interval{{Len: n}, {Len: n}}} }
	drawn := outlines([]shape{corner(2), corner(1), corner(1), corner(0)})
	for i, r := range drawn {
		for _, s := range drawn[:i] {
			assert.False(t, r.sharesEdge(s), "%v and %v", r, s)
		}
	}
}

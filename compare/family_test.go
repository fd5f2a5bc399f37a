package compare

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
)

// soleCovers visits every point of the space. It returns how many no box covers,
// and how many boxes are the only one to cover some point.
func soleCovers(p geores.Problem) (uncovered, needed int) {
	alone := map[int]bool{}
	point := make(geores.Box, len(p.Space))
	for code := range uint64(1) << p.Space.Bits() {
		for attr, width := range p.Space {
			point[attr], code = geores.Interval{Bits: code % (1 << width), Len: width}, code>>width
		}
		covers := func(b geores.Box) bool { return b.Contains(point) }
		if i := slices.IndexFunc(p.Boxes, covers); i < 0 {
			uncovered++
		} else if !slices.ContainsFunc(p.Boxes[i+1:], covers) {
			alone[i] = true
		}
	}
	return uncovered, len(alone)
}

func eachSmallMember(t *testing.T, test func(t *testing.T, f Family, n, k int, p geores.Problem)) {
	for _, f := range []Family{ParityPath, OrderedHard, TreewidthHard, PigeonClique, Interleaving} {
		for n := 1; n <= 5; n++ {
			for k := 0; k <= 3 && (n == 1) == (f == Interleaving); k++ {
				t.Run(fmt.Sprintf("%s n=%d k=%d", f, n, k), func(t *testing.T) {
					p, err := f.Generate(n, k)
					require.NoError(t, err)
					test(t, f, n, k, p)
				})
			}
		}
	}
}

func TestMembersCoverTheSpaceAndNeedEveryBox(t *testing.T) {
	tested := map[Family]int{}
	eachSmallMember(t, func(t *testing.T, f Family, _, k int, p geores.Problem) {
		if p.Space.Bits() > 16 {
			return
		}
		tested[f]++
		uncovered, needed := soleCovers(p)
		assert.Zero(t, uncovered)
		if f == ParityPath {
			assert.Less(t, needed, len(p.Boxes), "k=%d", k)
		} else {
			assert.Equal(t, len(p.Boxes), needed)
		}
	})
	assert.Equal(t, map[Family]int{ParityPath: 15, OrderedHard: 13, TreewidthHard: 3, PigeonClique: 12, Interleaving: 4}, tested)
}

// Treewidth 3 has too many points to visit, so Tetris is the judge.
func TestTreewidthThreeNeedsEveryBox(t *testing.T) {
	p, err := TreewidthHard.Generate(3, 1)
	require.NoError(t, err)
	for drop := range len(p.Boxes) + 1 {
		rest := slices.Delete(slices.Clone(p.Boxes), drop, min(drop+1, len(p.Boxes)))
		tetris, err := geores.New(geores.Problem{Space: p.Space, Boxes: rest}, geores.Options{})
		require.NoError(t, err)
		covered, err := tetris.Covered(t.Context())
		require.NoError(t, err)
		assert.Equal(t, drop == len(p.Boxes), covered, "without box %d", drop)
	}
}

func TestSizesAreForetold(t *testing.T) {
	eachSmallMember(t, func(t *testing.T, f Family, n, k int, p geores.Problem) {
		require.NoError(t, p.Space.Validate(p.Boxes...))
		assert.EqualValues(t, len(p.Boxes), f.boxes(n, k).Int64())
		assert.Equal(t, p.Space, f.widths(n, k))
	})
}

func TestOrderedHardIsThePapersExample(t *testing.T) {
	p, err := OrderedHard.Generate(3, 1)
	require.NoError(t, err)
	// ex:Omega(sqr(|C|)) with d=3, its first and last parts exchanged.
	assert.Equal(t, "[00 0 * 00 1 * 01 * 0 01 * 1 100 0 * 101 0 * 10 1 0 10 1 1 110 * 0 111 * 0 11 0 1 11 1 1]", fmt.Sprint(p.Boxes))
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		f    Family
		n, k int
		want string
	}{
		{"pigeon", 3, 3, `no family is named "pigeon"`},
		{PigeonClique, 1, 3, "n of at least 2"},
		{PigeonClique, 3, -1, "k of at least 0"},
		{Interleaving, 2, 3, "n must be 1"},
		{PigeonClique, 3, 11, "has 25165824 boxes; the limit is 8388608"},
		{PigeonClique, 3, 40, "has 7253554917687775048237056 boxes"},
		{PigeonClique, 3, 1000, "has about 10^603 boxes"},
		{TreewidthHard, math.MaxInt, math.MaxInt, "has about 10^"},
		{TreewidthHard, 13, 1, "has 4732 boxes in 1197 attributes"},
		{ParityPath, 1000, 5, "the limit for 1000 attributes is 33554"},
		{OrderedHard, 65, 1, "65 in its widest attribute"},
	} {
		_, err := c.f.Generate(c.n, c.k)
		assert.ErrorContains(t, err, c.want)
	}
}

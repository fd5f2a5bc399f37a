package value

import (
	"cmp"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOrderIsTheSameInAnyNumberOfParts(t *testing.T) {
	texts := []string{"1.0", "+1", "007", "-0", "a long prefix 2", "a long prefix 1", "b", "b", "1e999", "2e999"}
	for i := range 50 {
		texts = append(texts, strconv.Itoa(i*37%50-9))
	}
	var members []uint32
	for i := range texts {
		members = append(members, uint32(i))
	}
	want := slices.SortedFunc(slices.Values(texts), func(a, b string) int {
		return cmp.Or(Compare(Parse(a), Parse(b)), CompareSpellings(a, b))
	})
	for _, parts := range []int{1, 2, 7, 100} {
		var got []string
		for member, first := range inParts(slices.Values(members), len(members), parts, func(i uint32) Value { return Parse(texts[i]) }) {
			require.Equal(t, got == nil || Compare(Parse(got[len(got)-1]), Parse(texts[member])) != 0, first)
			got = append(got, texts[member])
		}
		require.Equal(t, want, got, "%d parts", parts)
	}
}

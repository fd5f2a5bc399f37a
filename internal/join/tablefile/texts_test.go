package tablefile

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTextsKeepEveryLengthAcrossPages(t *testing.T) {
	want := make([]string, 3*pageTexts)
	for i := range want[1:] {
		want[i+1] = strconv.Itoa(i)
	}
	want[pageTexts] = strings.Repeat("x", 3<<20)
	var all texts
	for _, text := range want {
		all.add(text)
	}
	for id, text := range want {
		require.Equal(t, text, all.at(uint32(id)))
	}
}

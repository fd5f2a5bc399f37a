package textio

import (
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestLinesThatComeByteByByte(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := "a first line\n" + rapid.StringMatching(`[ab\r\n]{0,12}`).Draw(t, "text")
		want := regexp.MustCompile(`\r\n|\r|\n`).Split(text, -1)
		if want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		var got []string
		require.NoError(t, EachLine(t.Context(), iotest.OneByteReader(strings.NewReader(text)), "f", func(line string) error {
			got = append(got, line)
			return nil
		}))
		require.Equal(t, want, got)
	})
}

func TestAnUnfinishedLineIsNotSearchedAgain(t *testing.T) {
	var s splitter
	_, _, err := s.split([]byte("abcd"), false)
	require.NoError(t, err)
	// A line end planted in the searched part shows whether it is looked at.
	_, line, err := s.split([]byte("a\ncde\n"), false)
	require.NoError(t, err)
	require.Equal(t, "a\ncde", string(line))
}

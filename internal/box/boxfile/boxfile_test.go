package boxfile

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestVersion1Opens(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.boxes")
	require.NoError(t, err)
	for _, end := range []string{"\n", "\r\n", "\r"} {
		f, err := Read(t.Context(), strings.NewReader(strings.ReplaceAll(string(data), "\n", end)), "v1")
		require.NoError(t, err)
		var out bytes.Buffer
		require.NoError(t, Write(&out, f))
		require.Equal(t, "geosat boxes 1\nattributes x:2 y:3\n* 0\n00 *\n10 011\n10 10\n", out.String())
	}
}

var malformed = map[string]string{
	"":                               "f: not a box file",
	"geosat boxes 2":                 `f:1: this is version "2"`,
	"0 1":                            "f:1: want a line such as",
	"attributes x":                   `f:1: "x" is not an attribute`,
	"attributes x:65":                "f:1: attribute 1 has 65 bits",
	"attributes x:1 x:1":             "f:1: two attributes are named",
	"attributes x:1\nattributes y:1": "f:2: the attributes are declared twice",
	"attributes x:1\r\n\r\n0 1":      "f:3: 2 intervals for 1 attributes",
	"attributes x:1\n01":             "f:2: attribute x: 01 is longer than its 1 bits",
	"attributes x:3\n2":              `f:2: attribute x: "2" is not an interval`,
	"attributes x:3\n1..8":           `"1..8" is not a range within 0..7`,
	"attributes a:64 b:64 c:64 d:64\n" + strings.Repeat("1..18446744073709551614 ", 4): "f:2: too many dyadic boxes",
}

func TestErrors(t *testing.T) {
	for text, message := range malformed {
		_, err := Read(t.Context(), strings.NewReader(text), "f")
		require.ErrorContains(t, err, message)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("geosat boxes 1\nattributes x:2 y:64\n* 0\n1..2 λ # note\n")
	for text := range malformed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Count(text, "..") > 2 {
			t.Skip("may split into millions of boxes")
		}
		file, err := Read(t.Context(), strings.NewReader(text), "f")
		if err != nil {
			return
		}
		require.NoError(t, file.Space.Validate(file.Boxes...))
		var out bytes.Buffer
		require.NoError(t, Write(&out, file))
		again, err := Read(t.Context(), &out, "f")
		require.NoError(t, err)
		require.Equal(t, file, again)
	})
}

func TestALineOfEndlessFieldsIsRefused(t *testing.T) {
	_, err := Read(t.Context(), strings.NewReader("attributes x:1\n"+strings.Repeat("0 ", 1<<16)), "f")
	require.ErrorContains(t, err, "f:2: more than 2048 fields")
}

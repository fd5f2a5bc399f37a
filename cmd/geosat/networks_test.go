package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestInferenceAnswersAsItsManualShows(t *testing.T) {
	t.Chdir("../..")
	// The last digits of a float may differ from one kind of machine to another.
	roughly := func(text []byte) string {
		return regexp.MustCompile(`(\.\d{12})\d+|\S+e-15`).ReplaceAllString(string(text), "$1")
	}
	for _, page := range []string{"docs/networks.md", "docs/commands.md"} {
		manual, err := os.ReadFile(page)
		require.NoError(t, err)
		examples := regexp.MustCompile("(?m)^\\$ geosat (.*)\n((?:[^`$].*\n)*)").FindAllSubmatch(manual, -1)
		require.NotEmpty(t, examples)
		for _, example := range examples {
			got, err := exec.CommandContext(t.Context(), "geosat", strings.Fields(string(example[1]))...).Output()
			require.NoError(t, err)
			require.Equal(t, roughly(example[2]), roughly(got))
		}
	}
}

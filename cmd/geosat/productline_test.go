package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestProductLinesAnswerAsTheirGuideShows(t *testing.T) {
	t.Chdir("../../examples")
	guide, err := os.ReadFile("../docs/productlines.md")
	require.NoError(t, err)
	camper, err := os.ReadFile("camper.uvl")
	require.NoError(t, err)
	require.Contains(t, string(guide), "```uvl\n"+string(camper)+"```")
	sessions := regexp.MustCompile("```console\n\\$ geosat (.*)\n([^`]*)").FindAllStringSubmatch(string(guide), -1)
	require.Len(t, sessions, strings.Count(string(guide), "$ geosat"))
	for _, session := range sessions {
		printed, err := exec.CommandContext(t.Context(), "geosat", strings.Fields(session[1])...).CombinedOutput()
		require.NoError(t, err)
		require.Equal(t, session[2], string(printed))
	}
}

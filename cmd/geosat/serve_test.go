package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/cli/serve"
)

func TestServeAnswersAsItsManualShows(t *testing.T) {
	t.Chdir("../..")
	manual, err := os.ReadFile("docs/serve.md")
	require.NoError(t, err)
	var requests, want, got strings.Builder
	for _, exchange := range regexp.MustCompile(`(?m)^(\{.*"op":.*\n)(\{.*\n)`).FindAllSubmatch(manual, -1) {
		requests.Write(exchange[1])
		want.Write(exchange[2])
	}
	server := &serve.Server{Options: serve.Options{Read: readServed}}
	_, err = server.Load(t.Context(), serve.Source{Path: "examples/camper.uvl"})
	require.NoError(t, err)
	require.NoError(t, server.Serve(t.Context(), strings.NewReader(requests.String()), &got))
	require.NotEmpty(t, want.String())
	require.Equal(t, want.String(), got.String())
}

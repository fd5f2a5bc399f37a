package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSavingARunThatCountedNothing(t *testing.T) {
	dir := t.TempDir()
	r := results{programs: []program{{name: "geosat", ours: true}}, instances: []instance{{set: "s", name: "f"}}, outcomes: [][]outcome{{printed(2, "")}}}
	r.outcomes[0][0].verdict = right
	require.NoError(t, r.save(dir))
	require.FileExists(t, filepath.Join(dir, "cactus.svg"))

	r.outcomes[0][0].verdict = timedOut
	for range 2 { // with the earlier plot, and without
		require.NoError(t, r.save(dir))
		require.NoFileExists(t, filepath.Join(dir, "cactus.svg"))
	}
	table, err := os.ReadFile(filepath.Join(dir, "results.tsv"))
	require.NoError(t, err)
	require.Contains(t, string(table), "s\tf\tgeosat\ttimeout\t2.000\t")
}

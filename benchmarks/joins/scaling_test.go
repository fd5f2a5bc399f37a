package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/lab/chart"
)

func TestPlotHoldsOnlyWhatThisRunMeasured(t *testing.T) {
	c := config{plots: t.TempDir()}
	path := filepath.Join(c.plots, "join-rows.svg")
	absent := chart.Curve{Label: "absent"}
	measured := chart.Curve{Label: "measured", Points: []chart.Point{{X: 1, Y: 2}, {X: 10, Y: 20}}}

	require.NoError(t, c.plot("rows.svg", chart.Chart{Curves: []chart.Curve{absent, measured}}))
	svg, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Contains(t, string(svg), "measured")
	require.NotContains(t, string(svg), "absent")

	require.NoError(t, c.plot("rows.svg", chart.Chart{Curves: []chart.Curve{absent}}))
	require.NoFileExists(t, path)
}

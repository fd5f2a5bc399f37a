package compare

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/lab/chart"
)

func TestFitsOnFewSizesAreMarked(t *testing.T) {
	for maxK, want := range map[int]bool{1: false, 2: true, 3: true, 4: false} {
		report := mustRun(t, Options{Experiments: []Experiment{{OrderedHard, 3, 1, maxK}}, Engines: []Engine{Ordered}})
		assert.Equal(t, want, report.Series[0].RoughFit, maxK)
		var table, page, csv strings.Builder
		require.NoError(t, report.WriteTable(&table))
		require.NoError(t, report.writePage(&page, nil))
		require.NoError(t, report.writeCSV(&csv))
		assert.Equal(t, want, strings.Contains(table.String(), "rough fit"), maxK)
		assert.Equal(t, want, strings.Contains(page.String(), roughMark+"</td>"), maxK)
		assert.Equal(t, want, strings.HasSuffix(csv.String(), ",true\n"), maxK)
		assert.Equal(t, want, strings.Contains(report.growthChart(report.Series, measures()[0]).Curves[0].Label, roughMark), maxK)
	}
}

func TestEachBoundIsDrawnOnItsOwnSide(t *testing.T) {
	report := mustRun(t, Options{Experiments: []Experiment{{PigeonClique, 3, 1, 2}}, Engines: []Engine{Ordered, Balanced, General}})
	var slopes [][2]float64
	for _, c := range report.growthChart(report.Series, measures()[0]).Curves {
		slopes = append(slopes, [2]float64{c.Floor, c.Ceiling})
	}
	assert.Equal(t, [][2]float64{{1.5, 0}, {1.5, 1.5}, {0, 1}}, slopes)
}

func TestThePageExplainsASlopeUnderItsLowerBound(t *testing.T) {
	report := mustRun(t, Options{Experiments: []Experiment{{TreewidthHard, 2, 2, 4}}, Engines: []Engine{Ordered}})
	sections, err := report.sections()
	require.NoError(t, err)
	var page strings.Builder
	require.NoError(t, report.writePage(&page, sections))
	// 383, 2,559 and 18,431 resolutions, as the boxes double.
	assert.Contains(t, page.String(), "ordered: matches. The slope over 3 sizes is 2.79, 7% under the lower bound of 3. Between the two largest it is 2.85.")
	assert.Contains(t, page.String(), "<dt>ordered</dt><dd>Tetris that remembers")
	assert.NotContains(t, page.String(), "<dt>tree</dt>")
}

func TestEachFileHasItsOwnRow(t *testing.T) {
	contradiction := &cnf.Formula{}
	contradiction.Add(1)
	contradiction.Add(-1)
	report := mustRun(t, Options{
		Instances: []Instance{{Name: "a", Formula: contradiction}, {Name: "empty", Formula: &cnf.Formula{Vars: 1}}, {Name: "a", Formula: contradiction}},
		Engines:   []Engine{Tree, Ordered},
	})
	c := report.filesChart(report.Series, measures()[0])
	assert.Equal(t, []string{"a\nboxes: 2", "empty\nboxes: 0", "a\nboxes: 2"}, c.Rows)
	require.Len(t, c.Curves, 2)
	assert.Equal(t, []chart.Point{{X: 1, Y: 1}, {X: 1, Y: 3}}, c.Curves[1].Points)
}

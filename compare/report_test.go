package compare

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

func TestWriteDirKeepsUsersTextAsText(t *testing.T) {
	const name = "=<script>x</script>\x1b[2J\n/../$\\a{$\xff"
	f := &cnf.Formula{}
	f.Add(1)
	f.Add(-1)
	proofs, dir := t.TempDir(), filepath.Join(t.TempDir(), "new")
	report := mustRun(t, Options{
		Experiments: []Experiment{{PigeonClique, 3, 1, 3}}, Instances: []Instance{{Name: name, Formula: f}}, ProofDir: proofs,
		Solvers: []Solver{mock(t, name, "gophersat", "{cnf}", "{proof}"), mock(t, "noisy", "say", name)},
	})
	require.NoError(t, report.WriteDir(dir))
	read := func(file string) []byte {
		text, err := os.ReadFile(filepath.Join(dir, file))
		require.NoError(t, err)
		return text
	}

	var again Report
	require.NoError(t, json.Unmarshal(read("results.json"), &again))
	assert.Equal(t, report.Series[:4], again.Series[:4])

	rows, err := csv.NewReader(bytes.NewReader(read("results.csv"))).ReadAll()
	require.NoError(t, err)
	assert.Len(t, rows, 1+6*3+7)
	assert.Equal(t, []string{"pigeon-clique", "3", "general", "1", "24", "6", "ok", "unsatisfiable", "0", "proof", "23", "23", ""}, rows[7][:13])
	assert.True(t, strings.HasPrefix(rows[len(rows)-1][0], "'="))

	for _, plot := range []string{"pigeon-clique-n3.svg", "pigeon-clique-n3-conflicts.svg", "pigeon-clique-n3-seconds.svg", "files.svg"} {
		assert.Contains(t, string(read(plot)), "&lt;script", plot)
		assert.True(t, bytes.HasPrefix(read(strings.Replace(plot, ".svg", ".pdf", 1)), []byte("%PDF-")), plot)
		decoder := xml.NewDecoder(bytes.NewReader(read(plot)))
		for err = nil; err == nil; {
			_, err = decoder.Token()
		}
		require.ErrorIs(t, err, io.EOF, plot)
	}
	assert.Contains(t, string(read("pigeon-clique-n3.svg")), "general: slope 1.01†, proved ≤ 1")

	page := string(read("index.html"))
	assert.Contains(t, page, "<svg")
	for _, banned := range []string{"<script", "<?xml", " src=", " href=", "url(", "\x1b"} {
		assert.NotContains(t, page, banned)
	}

	var table strings.Builder
	require.NoError(t, report.WriteTable(&table))
	assert.NotContains(t, table.String(), "\x1b")
	assert.FileExists(t, filepath.Join(proofs, "pigeon-clique-n3-k1-solver1-"+slug(name)+".rup"))
}

type fullDisk struct{}

var errFull = errors.New("disk full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFailedWritesAreErrors(t *testing.T) {
	report := mustRun(t, Options{Experiments: []Experiment{{Interleaving, 1, 0, 0}}})
	require.ErrorIs(t, report.WriteTable(fullDisk{}), errFull)
	require.ErrorIs(t, report.WriteJSON(fullDisk{}), errFull)

	dir := t.TempDir()
	require.NoError(t, report.WriteDir(dir), "one point, and no resolution to plot")
	require.NoError(t, os.Remove(filepath.Join(dir, "index.html")))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "index.html"), 0o777))
	require.ErrorContains(t, report.WriteDir(dir), "index.html")
}

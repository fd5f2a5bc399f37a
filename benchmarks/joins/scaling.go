package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/lab/chart"
)

const (
	leastRows = 100_000
	fewRanges = 8   // of a table's keys, where they interleave
	overlap   = 100 // keys that the selective path's first two tables share
)

// scatter permutes the numbers below a power of ten.
func scatter(i, n int) int { return i * 7_654_321 % n }

// inRanges returns the i-th of n keys that lie in every other range, from the first or the second.
func inRanges(i, n, ranges, side int) int {
	length := n / ranges
	return (2*(i/length)+side)*length + i%length
}

// scalingTables have n rows each, and no value twice in a column.
var scalingTables = []struct {
	name    string
	indexed []string // the columns that a query joins
	row     func(i, n int) (c0, c1 int)
}{
	{"R", []string{"c1"}, func(i, n int) (int, int) { return scatter(i, n), i }},
	{"S", []string{"c0"}, func(i, n int) (int, int) { return n + i, scatter(i, n) }},
	{"T", []string{"c0", "c1"}, func(i, n int) (int, int) { return n - overlap + i, scatter(i, n) }},
	{"U", []string{"c0", "c1"}, func(i, n int) (int, int) { return scatter(i, n), inRanges(i, n, fewRanges, 0) }},
	{"V", []string{"c0"}, func(i, n int) (int, int) { return inRanges(i, n, fewRanges, 1), scatter(i, n) }},
}

var scalingTasks = []task{
	{name: "disjoint keys", count: "0", query: "R(a,b), S(b,c)"},
	{name: "interleaved ranges", count: "0", query: "U(a,b), V(b,c)"},
	{name: "selective path", count: strconv.Itoa(overlap), query: "R(a,b), T(b,c), U(c,d)"},
}

func writeRows(path string, rows int, row func(i int) string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		for i := range rows {
			if _, err := io.WriteString(w, row(i)+"\n"); err != nil {
				return err
			}
		}
		return nil
	})
}

// writePairs writes a table as CSV, and returns its path.
func writePairs(dir, name string, rows int, row func(i int) (int, int)) (string, error) {
	path := filepath.Join(dir, name+".csv")
	return path, writeRows(path, rows, func(i int) string {
		a, b := row(i)
		return strconv.Itoa(a) + "," + strconv.Itoa(b)
	})
}

// stores are the same tables in each program's own file, and as text.
type stores struct {
	geosat, duckdb, sqlite string
	text                   []string
}

// store loads the tables, and gives the SQL engines an index on each joined column and statistics.
func (c config) store(dir string, n int) (stores, error) {
	s := stores{geosat: filepath.Join(dir, "geosat.db"), duckdb: filepath.Join(dir, "tables.duckdb"), sqlite: filepath.Join(dir, "tables.sqlite")}
	duck, lite := []string{}, []string{s.sqlite, "PRAGMA journal_mode = OFF", "PRAGMA synchronous = OFF", "PRAGMA cache_size = -1000000"}
	for _, t := range scalingTables {
		path, err := writePairs(dir, t.name, n, func(i int) (int, int) { return t.row(i, n) })
		if err != nil {
			return s, err
		}
		s.text = append(s.text, "--table", t.name+"="+path)
		create := fmt.Sprintf("CREATE TABLE %s (c0 INTEGER, c1 INTEGER)", t.name)
		duck = append(duck, create, fmt.Sprintf("COPY %s FROM '%s' (HEADER false)", t.name, strings.ReplaceAll(path, "'", "''")))
		lite = append(lite, create, fmt.Sprintf(".import --csv %q %s", path, t.name))
		for _, column := range t.indexed {
			index := fmt.Sprintf("CREATE INDEX %s_%s ON %[1]s (%[2]s)", t.name, column)
			duck, lite = append(duck, index), append(lite, index)
		}
	}
	err := c.load(s.geosat, s.text)
	if err == nil && c.duckdb != "" {
		err = c.prepare(c.duckDB(s.duckdb, "", strings.Join(append(duck, "ANALYZE", "CHECKPOINT", "SELECT 0"), ";\n")))
	}
	if err == nil && c.sqlite != "" {
		err = c.prepare(whole(c.sqlite, append(lite, "ANALYZE")...))
	}
	return s, err
}

// timeScaling grows the input under a fixed certificate, and then the certificate on a fixed input.
func (c config) timeScaling(dir string) error {
	labels := []string{"geosat, stored", "sweep, stored", "base, text", "DuckDB", "SQLite"}
	byRows := chart.Chart{Title: "A selective path of three tables", X: "rows in each table", Y: "milliseconds"}
	for i, label := range labels {
		byRows.Curves = append(byRows.Curves, chart.Curve{Label: label, Style: i, Joined: true})
	}
	fmt.Printf("| Join | Rows | Boxes | %s |\n|---|--:|--:|--:|--:|--:|--:|--:|\n", strings.Join(labels, " | "))
	for n := leastRows; n <= c.scaling; n *= 10 {
		tables, err := os.MkdirTemp(dir, "tables")
		if err != nil {
			return err
		}
		s, err := c.store(tables, n)
		if err != nil {
			return err
		}
		var times []float64
		for _, t := range scalingTasks {
			if times, err = c.timeStored(s, t, n); err != nil {
				return fmt.Errorf("%s at %d rows: %w", t.name, n, err)
			}
		}
		addPoints(&byRows, n, times) // Those of the last task.
		if err := os.RemoveAll(tables); err != nil {
			return err
		}
	}
	if err := c.plot("rows.svg", byRows); err != nil {
		return err
	}
	return c.timeRanges(dir, min(max(c.scaling, leastRows), 10*leastRows))
}

func (c config) timeStored(s stores, t task, n int) ([]float64, error) {
	sql, err := asSQL(t.query)
	if err != nil {
		return nil, err
	}
	entrants := append(c.stored(s.geosat, t.query, "auto", "sweep"), nil, nil, nil)
	if c.base != "" {
		entrants[2] = c.join(c.base, t.query, s.text...)
	}
	if c.duckdb != "" {
		entrants[3] = c.duckDB(s.duckdb, "", sql)
	}
	if c.sqlite != "" {
		entrants[4] = whole(c.sqlite, s.sqlite, sql)
	}
	times, _, err := c.compete(t.count, entrants)
	if err != nil {
		return nil, err
	}
	boxes, err := c.certificate(t.query, "--db", s.geosat)
	fmt.Printf("| %s | %d | %d | %s |\n", t.name, n, boxes, c.cells(times))
	return times, err
}

// timeRanges deals n keys to each of two tables, in ever more ranges.
func (c config) timeRanges(dir string, n int) error {
	const query = "U(a,b), V(b,c)"
	byBoxes := chart.Chart{Title: fmt.Sprintf("Two tables of %d rows whose keys interleave", n), X: "boxes in the certificate", Y: "milliseconds"}
	byBoxes.Curves = []chart.Curve{{Label: "tetris, stored", Joined: true}, {Label: "sweep, stored", Style: 1, Joined: true}}
	fmt.Println("\n| Ranges | Boxes | `tetris`, stored | `sweep`, stored |\n|--:|--:|--:|--:|")
	database := filepath.Join(dir, "ranges.db")
	for ranges := 1; ranges <= n; ranges *= 10 {
		u, err := writePairs(dir, "U", n, func(i int) (int, int) { return scatter(i, n), inRanges(i, n, ranges, 0) })
		if err != nil {
			return err
		}
		v, err := writePairs(dir, "V", n, func(i int) (int, int) { return inRanges(i, n, ranges, 1), scatter(i, n) })
		if err != nil {
			return err
		}
		if err := c.load(database, []string{"--table", "U=" + u, "--table", "V=" + v}); err != nil {
			return err
		}
		times, _, err := c.compete("0", c.stored(database, query, "tetris", "sweep"))
		if err != nil {
			return err
		}
		boxes, err := c.certificate(query, "--db", database)
		if err != nil {
			return err
		}
		fmt.Printf("| %d | %d | %s |\n", ranges, boxes, c.cells(times))
		addPoints(&byBoxes, boxes, times)
	}
	return c.plot("boxes.svg", byBoxes)
}

func addPoints(to *chart.Chart, x int, times []float64) {
	for i, seconds := range times {
		if seconds > 0 && seconds != overrun {
			to.Curves[i].Points = append(to.Curves[i].Points, chart.Point{X: float64(x), Y: 1000 * seconds})
		}
	}
}

func (c config) plot(name string, picture chart.Chart) error {
	if c.plots == "" {
		return nil
	}
	return picture.Save(filepath.Join(c.plots, "join-"+name))
}

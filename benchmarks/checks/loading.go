package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// shapes are the kinds of table that are loaded. The query counts the distinct rows of all their columns.
var shapes = []struct {
	name, header, query string
	row                 func(r *rand.Rand, i, rows int) string
}{
	{"edges", "src,dst", "T(a,b)", func(r *rand.Rand, _, rows int) string {
		return fmt.Sprintf("%d,%d", r.IntN(rows/20+1), r.IntN(rows/20+1))
	}},
	{"long ids", "src,dst", "T(a,b)", func(r *rand.Rand, _, rows int) string {
		return fmt.Sprintf("%d,%d", 1<<40+7919*int64(r.IntN(rows/20+1)), 1<<40+7919*int64(r.IntN(rows/20+1)))
	}},
	{"orders", "id,customer,city,day,price", "T(a,b,c,d,e)", func(r *rand.Rand, i, rows int) string {
		day := time.Date(2020, 1, 1+r.IntN(1500), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		return fmt.Sprintf(`%d,user_%x,"Town %d, North",%s,%d.%02d`, i, r.IntN(rows/10+1), r.IntN(2000), day, r.IntN(500), r.IntN(100))
	}},
}

// timeLoading times reading each shape of table, up to the count of its distinct rows.
func (c config) timeLoading(dir string) error {
	path := filepath.Join(dir, "table.csv")
	fmt.Println("| Table | geosat, s | Base | DuckDB | geosat over DuckDB |\n|---|--:|--:|--:|--:|")
	for _, shape := range shapes {
		r, distinct := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
		text := bytes.NewBufferString(shape.header + "\n")
		for i := range c.rows {
			row := shape.row(r, i, c.rows)
			distinct[row] = true
			fmt.Fprintln(text, row)
		}
		if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
			return err
		}
		count, times := strconv.Itoa(len(distinct)), []float64{math.NaN(), math.NaN(), math.NaN()}
		for i, program := range []string{c.geosat, c.base, c.duckdb} {
			var err error
			if program != "" && i < 2 {
				times[i], err = c.timeCount(count, program, "join", shape.query, "--table", "T="+path, "--count")
			} else if program != "" {
				times[i], err = c.median(func() (float64, error) { return c.loadInDuckDB(path, count) })
			}
			if err != nil {
				return err
			}
		}
		fmt.Printf("| %s | %.3f | %.3f | %.3f | %.2f |\n", shape.name, times[0], times[1], times[2], times[0]/times[2])
	}
	return nil
}

// loadInDuckDB returns the seconds that DuckDB takes, without the start of Node.js.
func (c config) loadInDuckDB(path, count string) (float64, error) {
	if err := os.Setenv("NODE_PATH", filepath.Join(c.duckdb, "node_modules")); err != nil {
		return 0, err
	}
	driver, err := os.ReadFile(filepath.Join("benchmarks", "joins", "duckdb.cjs"))
	if err != nil {
		return 0, err
	}
	sql := fmt.Sprintf("CREATE TABLE t AS FROM read_csv('%s');\nSELECT count(*) FROM (SELECT DISTINCT * FROM t)", path)
	words, _, err := c.output("node", "-e", string(driver), ":memory:", "", sql, c.threads)
	if err != nil {
		return 0, err
	}
	if len(words) != 2 || words[0] != count {
		return 0, fmt.Errorf("DuckDB printed %q, not %s and a time", words, count)
	}
	nanoseconds, err := strconv.ParseFloat(words[1], 64)
	return nanoseconds / 1e9, err
}

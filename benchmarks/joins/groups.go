package main

import (
	"crypto/sha256"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// graphs returns a task for each of the corpus's graphs that has a plain count of the given name.
func (c config) graphs(name string) ([]task, error) {
	tasks, err := readTasks(filepath.Join(c.corpus, "joins.tsv"), c.only)
	return slices.DeleteFunc(tasks, func(t task) bool { return t.name != name }), err
}

// timeGroups counts patterns for each vertex, beside the plain count of the same body and DuckDB's rows.
func (c config) timeGroups(string) error {
	tasks, err := c.graphs("triangle")
	if err != nil {
		return err
	}
	digest := func(lines []string) (string, error) {
		slices.Sort(lines)
		return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, ";")))), nil
	}
	fmt.Println("| Graph | For each vertex | `auto` | `tetris` | Plain count | DuckDB | Over the count | DuckDB over `auto` |\n|---|---|--:|--:|--:|--:|--:|--:|")
	for _, t := range tasks {
		for _, pattern := range [][2]string{{"triangles", "E(a,b), E(b,c), E(a,c), b<c"}, {"4-cycles", "E(a,b), E(b,c), E(c,d), E(a,d), b<d, a!=c"}} {
			query := "Q(a, count()) :- " + pattern[1]
			entrants := []entrant{
				c.rows(query, digest, t.table()...), c.rows(query, digest, append(t.table(), "--engine", "tetris")...),
				unchecked(c.join(c.geosat, pattern[1], t.table()...)), nil,
			}
			sql, err := asSQL(pattern[1])
			if err != nil {
				return err
			} else if c.duckdb != "" {
				grouped := strings.Replace(sql, "count(*)", "t0.c0 || ',' || count(*) AS line", 1) + " GROUP BY t0.c0"
				entrants[3] = c.duckDB(":memory:", t.file, "SELECT sha256(string_agg(line, ';' ORDER BY line)) FROM ("+grouped+")")
			}
			times, _, err := c.compete("", entrants)
			if err != nil {
				return fmt.Errorf("%s of %s: %w", pattern[0], t.graph(), err)
			}
			fmt.Printf("| %s | %s | %s | %.2f | %.1f |\n", t.graph(), pattern[0], c.cells(times), c.ratio(times[0], times[2]), c.ratio(times[3], times[0]))
		}
	}
	fmt.Println()
	return nil
}

// timeSamples draws from joins of many answers. It tests the draws of each variable
// against the counts of its values, in bins of about equal weight.
func (c config) timeSamples(string) error {
	const draws = 1000
	tasks, err := readTasks(filepath.Join(c.corpus, "joins.tsv"), c.only)
	if err != nil {
		return err
	}
	fmt.Println("| Graph | Query | Answers | 1,000 samples | Count | Ratio | Worst χ², 19 degrees of freedom |\n|---|---|--:|--:|--:|--:|--:|")
	for _, t := range slices.DeleteFunc(tasks, func(t task) bool { return len(t.count) < len("10000000") }) {
		var sample []string
		keep := func(lines []string) (string, error) { sample = lines; return "", nil }
		times, _, err := c.compete(t.count, []entrant{
			c.rows(t.query, keep, append(t.table(), "--sample", strconv.Itoa(draws))...), c.join(c.geosat, t.query, t.table()...),
		})
		worst := 0.0
		for column := 0; column < 4 && err == nil; column++ {
			err = c.prepare(c.rows(fmt.Sprintf("Q(%c, count()) :- %s", 'a'+column, t.query), func(counts []string) (string, error) {
				worst = max(worst, chiSquared(sample, column, counts))
				return "", nil
			}, t.table()...))
		}
		const oncePerMillion = 64
		if err == nil && (len(sample) != draws || worst > oncePerMillion) {
			err = fmt.Errorf("%d draws with a χ² of %.1f", len(sample), worst)
		}
		if err != nil {
			return fmt.Errorf("%s of %s: %w", t.name, t.graph(), err)
		}
		fmt.Printf("| %s | %s | %s | %s | %.2f | %.1f |\n", t.graph(), t.name, t.count, c.cells(times), c.ratio(times[0], times[1]), worst)
	}
	fmt.Println()
	return nil
}

// chiSquared compares a column of some rows with lines that give each value's count.
func chiSquared(rows []string, column int, counts []string) (chi2 float64) {
	const bins = 20
	var (
		expected, seen [bins]float64
		total, before  float64
	)
	values, weights := make([]string, len(counts)), make([]float64, len(counts))
	for i, line := range counts {
		value, count, _ := strings.Cut(line, ",")
		values[i] = value
		weights[i], _ = strconv.ParseFloat(count, 64) // A count that is no number gives 0, and so fails the test.
		total += weights[i]
	}
	binOf := map[string]int{}
	for i, value := range values {
		bin := min(int(bins*before/total), bins-1)
		binOf[value], expected[bin], before = bin, expected[bin]+weights[i]/total*float64(len(rows)), before+weights[i]
	}
	for _, row := range rows {
		bin, known := binOf[strings.Split(row, ",")[column]]
		if !known {
			return math.Inf(1)
		}
		seen[bin]++
	}
	for bin, n := range expected {
		if n > 0 {
			chi2 += (seen[bin] - n) * (seen[bin] - n) / n
		}
	}
	return chi2
}

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// timeChecks writes and checks a certificate for each query, from the text and from a database.
func (c config) timeChecks(dir string) error {
	wanted, err := regexp.Compile(c.only)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(c.queries)
	if err != nil {
		return err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	header := strings.Split(lines[0], "\t")
	database, certificate := filepath.Join(dir, "graph.db"), filepath.Join(dir, "used.boxes")
	var ratios timed.Ratios
	fmt.Println("| Graph | Query | Text: `join`, s | `check` | Database: `join`, s | `check` |\n|---|---|--:|--:|--:|--:|")
	for _, line := range slices.DeleteFunc(lines[1:], func(line string) bool { return !wanted.MatchString(line) }) {
		row := map[string]string{}
		for i, cell := range strings.SplitN(line, "\t", len(header)) {
			row[header[i]] = cell
		}
		table := []string{"--table", "E=" + filepath.Join(filepath.Dir(c.queries), row["file"]), "--undirected", "E"}
		if _, _, err := c.output(append([]string{c.geosat, "load", "-o", database}, table...)...); err != nil {
			return err
		}
		fmt.Printf("| %s | %s |", filepath.Base(row["file"]), row["name"])
		for _, source := range [][]string{table, {"--db", database}} {
			written, err := c.timeCount(row["count"], append([]string{c.geosat, "join", row["query"], "--count", "--certificate", certificate}, source...)...)
			if err != nil {
				return err
			}
			checked, err := c.timeCount(row["count"], append([]string{c.geosat, "check", row["query"], certificate}, source...)...)
			if err != nil {
				return err
			}
			fmt.Printf(" %.3f | %.3f |", written, checked)
			ratios = append(ratios, checked/written)
		}
		fmt.Println()
	}
	fmt.Println("check over join:", ratios)
	return nil
}

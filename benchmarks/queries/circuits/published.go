package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// published checks and times the published questions, from the CNF and from each circuit.
func (b *bench) published(ctx context.Context, dir string) error {
	paths := map[string]string{}
	for _, name := range []string{"auto1.cnf", "auto1-d4.nnf", "auto1-c2d.nnf", "auto1-features.csv", "auto1-partial.csv"} {
		var err error
		if paths[name], err = timed.Unpack(ctx, filepath.Join(dir, name+".xz"), b.dir); err != nil {
			return err
		}
	}
	features, err := os.ReadFile(paths["auto1-features.csv"])
	if err != nil {
		return err
	}
	partial, err := os.ReadFile(paths["auto1-partial.csv"])
	if err != nil {
		return err
	}
	queries := filepath.Join(b.dir, "queries")
	if err := os.WriteFile(queries, []byte(strings.Join(column(string(partial), 0), "\n")), 0o600); err != nil {
		return err
	}
	count, err := b.run(ctx, "count", paths["auto1.cnf"])
	if err != nil {
		return err
	}
	fmt.Printf("%-14s %-22s %7.3f s\n", "auto1.cnf", "one count", count.seconds)
	for _, name := range []string{"auto1.cnf", "auto1-d4.nnf", "auto1-c2d.nnf"} {
		for _, work := range []struct {
			what   string
			args   []string
			column int // of the counts
			want   []string
		}{
			{"features", []string{"marginals", "--format", "csv"}, 2, append([]string{"count"}, column(string(features), 1)...)},
			{"configurations", []string{"count", "--queries", queries}, 0, column(string(partial), 1)},
		} {
			got, err := b.run(ctx, append(work.args, paths[name])...)
			if err != nil {
				return err
			}
			if counts := column(got.stdout, work.column); len(counts) < 2 || !slices.Equal(counts, work.want) {
				return fmt.Errorf("%s: the counts of the %s are not the published ones", name, work.what)
			}
			fmt.Printf("%-14s %-22s %7.3f s  %5.1f counts\n", name, work.what, got.seconds, got.seconds/count.seconds)
		}
	}
	return nil
}

// column returns one field of each line of CSV that has no quotes.
func column(text string, i int) (fields []string) {
	for line := range strings.Lines(text) {
		if row := strings.Split(strings.TrimSpace(line), ","); i < len(row) {
			fields = append(fields, row[i])
		}
	}
	return fields
}

package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/productline"
)

// someFeatures returns about a hundred features, evenly spread, as a list for --assume.
func someFeatures(ctx context.Context, file string) (string, error) {
	m, err := productline.Open(ctx, file)
	if err != nil {
		return "", err
	}
	var words []string
	for v := m.Formula.Own(); v > 0; v -= 1 + m.Formula.Own()/100 {
		words = append(words, strconv.Itoa(v))
	}
	return strings.Join(words, ","), nil
}

func (c *config) suites(ctx context.Context) error {
	rows, err := c.table(ctx, "productlines", "pairwise.tsv")
	if err != nil {
		return err
	}
	var ratios timed.Ratios
	larger := 0
	fmt.Printf("%-52s %8s %6s %6s %9s %9s\n", "pairwise suites", "seconds", "size", "Sammy", "baseline", "pairs")
	for _, row := range rows {
		seconds, out, err := c.run(ctx, c.shrink+time.Minute, "suite", row["file"], "--leaves", "--names=false", "--timeout", c.shrink.String())
		if err != nil {
			return err
		}
		size, pairs, err := checkSuite(ctx, row, out)
		if err != nil {
			return fmt.Errorf("%s: %w", row["name"], err)
		}
		var sammy, baseline float64
		if _, err := fmt.Sscan(row["sammy_best_size"]+" "+row["samplns_best_baseline_size"], &sammy, &baseline); err != nil {
			return err
		}
		if ratios = append(ratios, float64(size)/sammy); float64(size) > baseline {
			larger++
		}
		fmt.Printf("%-52s %8.2f %6d %6.0f %9.0f %9d\n", filepath.Base(row["name"]), seconds, size, sammy, baseline, pairs)
	}
	fmt.Printf("%d suites are complete; against Sammy: mean %.3f; %d larger than the baseline\n", len(ratios), ratios.Mean(), larger)
	return nil
}

// checkSuite holds a suite to the model's circuit, which shares no search with it. The
// marginals under one choice tell which others are possible beside it.
func checkSuite(ctx context.Context, row map[string]string, out string) (size, pairs int, err error) {
	m, err := productline.Open(ctx, row["file"])
	if err != nil {
		return 0, 0, err
	}
	circuit, err := dpll.Compile(ctx, m.Formula, dpll.Options{})
	if err != nil {
		return 0, 0, err
	}
	suite, err := validConfigurations(ctx, circuit, m.Formula.Own(), out)
	if err != nil {
		return 0, 0, err
	}
	leaves := m.Leaves()
	if strconv.Itoa(len(leaves)) != row["leaf_features_covered"] {
		return 0, 0, fmt.Errorf("%d leaves, and the published suites cover %s", len(leaves), row["leaf_features_covered"])
	}
	for i, v := range leaves[:len(leaves)-1] {
		for _, first := range []cnf.Lit{cnf.Lit(v), -cnf.Lit(v)} {
			having := slices.DeleteFunc(slices.Clone(suite), func(c []cnf.Lit) bool { return c[v-1] != first })
			result, marginals, err := circuit.MarginalsOf(ctx, leaves[i+1:], first)
			if err != nil {
				return 0, 0, err
			}
			if !result.Satisfiable {
				continue
			}
			for _, second := range possibleLiterals(marginals) {
				if pairs++; !slices.ContainsFunc(having, func(c []cnf.Lit) bool { return c[second.Var()-1] == second }) {
					return 0, 0, fmt.Errorf("no configuration has %d and %d", first, second)
				}
			}
		}
	}
	return len(suite), pairs, nil
}

func possibleLiterals(marginals []dpll.Marginal) (lits []cnf.Lit) {
	for _, m := range marginals {
		if !m.Dead {
			lits = append(lits, cnf.Lit(m.Var))
		}
		if !m.Core {
			lits = append(lits, -cnf.Lit(m.Var))
		}
	}
	return lits
}

func validConfigurations(ctx context.Context, circuit *dpll.Circuit, features int, out string) (suite [][]cnf.Lit, err error) {
	for line := range strings.Lines(out) {
		var lits []cnf.Lit
		for word := range strings.FieldsSeq(line) {
			if n, _ := strconv.Atoi(word); cnf.Lit(n).Var() == len(lits)+1 {
				lits = append(lits, cnf.Lit(n))
			}
		}
		result, err := circuit.Count(ctx, lits...)
		if err != nil {
			return nil, err
		}
		if suite = append(suite, lits); len(lits) != features || !result.Satisfiable {
			return nil, fmt.Errorf("line %d is no configuration", len(suite))
		}
	}
	return suite, nil
}

package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
)

// resolveLiterals reads a flag's lists of literals. Messages begin with where.
func resolveLiterals(cmd *cobra.Command, f *cnf.Formula, where string, lists []string) ([]cnf.Lit, error) {
	if len(lists) == 0 {
		return nil, nil
	}
	table := names.New(f)
	var all []cnf.Lit
	for _, list := range lists {
		lits, err := table.Literals(list, func(message string) { warn(cmd, where+": "+message) })
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		all = append(all, lits...)
	}
	return all, nil
}

// resolveShown reads the lists of --show, which may be copied from a model.
func resolveShown(cmd *cobra.Command, f *cnf.Formula, file string, lists []string) ([]int, error) {
	lits, err := resolveLiterals(cmd, f, file+": --show", lists)
	if slices.ContainsFunc(lits, func(l cnf.Lit) bool { return l < 0 }) {
		warn(cmd, "--show ignores signs, so a negated variable is shown too; --assume fixes values")
	}
	vars := make([]int, len(lits))
	for i, l := range lits {
		vars[i] = l.Var()
	}
	return vars, err
}

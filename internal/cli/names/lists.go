package names

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Resolve reads a flag's lists of literals. Messages begin with where.
func Resolve(f *cnf.Formula, where string, lists []string, warn func(message string)) ([]cnf.Lit, error) {
	if len(lists) == 0 {
		return nil, nil
	}
	table := New(f)
	var all []cnf.Lit
	for _, list := range lists {
		lits, err := table.Literals(list, func(message string) { warn(where + ": " + message) })
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		all = append(all, lits...)
	}
	return all, nil
}

// ResolveShown reads the lists of --show, which may be copied from a model.
func ResolveShown(f *cnf.Formula, file string, lists []string, warn func(message string)) ([]int, error) {
	lits, err := Resolve(f, file+": --show", lists, warn)
	if slices.ContainsFunc(lits, func(l cnf.Lit) bool { return l < 0 }) {
		warn("--show ignores signs, so a negated variable is shown too; --assume fixes values")
	}
	vars := make([]int, len(lits))
	for i, l := range lits {
		vars[i] = l.Var()
	}
	return vars, err
}

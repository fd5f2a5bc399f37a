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
	return New(f).Resolve(where, lists, warn)
}

// Resolve is as the function of that name.
func (t *Table) Resolve(where string, lists []string, warn func(message string)) ([]cnf.Lit, error) {
	var all []cnf.Lit
	for _, list := range lists {
		lits, err := t.Literals(list, func(message string) { warn(where + ": " + message) })
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		all = append(all, lits...)
	}
	return all, nil
}

// ResolveVariables reads a flag's lists of variables, which may hold ranges of
// numbers or be copied from a model.
func ResolveVariables(f *cnf.Formula, file, flag string, lists []string, warn func(message string)) ([]int, error) {
	t := New(f)
	t.ranges = true
	lits, err := t.Resolve(file+": "+flag, lists, warn)
	if slices.ContainsFunc(lits, func(l cnf.Lit) bool { return l < 0 }) {
		warn(flag + " ignores signs, so a negated variable is shown too; --assume fixes values")
	}
	vars := make([]int, len(lits))
	for i, l := range lits {
		vars[i] = l.Var()
	}
	return vars, err
}

package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/geosat-solver/geosat/cnf"
)

// resolveLiterals reads literals given by number or by feature name. A leading
// "-" or "!" negates a name.
func resolveLiterals(f *cnf.Formula, words []string) ([]cnf.Lit, error) {
	if len(words) == 0 {
		return nil, nil
	}
	named := map[string][]int{}
	for v, name := range f.Names {
		named[name] = append(named[name], v)
	}
	var lits []cnf.Lit
	for _, word := range words {
		word, sign := strings.TrimSpace(word), 1
		if named[word] == nil || strings.Trim(word, "+-0123456789") == "" {
			if rest := strings.TrimLeft(word, "-!"); len(rest) == len(word)-1 {
				word, sign = rest, -1
			}
		}
		v, err := strconv.Atoi(word)
		switch vars := named[word]; {
		case err == nil && (v < 1 || v > f.Vars):
			return nil, fmt.Errorf("variable %d is outside 1 to %d", v, f.Vars)
		case err == nil:
		case len(vars) == 1:
			v = vars[0]
		case len(vars) > 1:
			return nil, fmt.Errorf("%q names the variables %v; give one by number", word, slices.Sorted(slices.Values(vars)))
		case len(named) == 0:
			return nil, fmt.Errorf("%q is not a literal, and the file names no features", word)
		default:
			return nil, fmt.Errorf("no feature is called %q; the nearest are %s", word, nearest(word, slices.Collect(maps.Keys(named))))
		}
		lits = append(lits, cnf.Lit(sign*v))
	}
	return lits, nil
}

// nearest lists the names most like word: those that contain it, then by edit distance.
func nearest(word string, names []string) string {
	const suggestions, longest = 3, 200
	word = strings.ToLower(word[:min(len(word), longest)])
	distance := make(map[string]int, len(names))
	for _, name := range names {
		lower := strings.ToLower(name)
		if distance[name] = levenshtein.ComputeDistance(word, lower); !strings.Contains(lower, word) {
			distance[name] += longest
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(distance[a]-distance[b], strings.Compare(a, b)) })
	names = names[:min(len(names), suggestions)]
	for i, name := range names {
		names[i] = strconv.Quote(name)
	}
	return strings.Join(names, ", ")
}

package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/count/tabulate/bdd"
)

// Functions is [Result.Extend] for all models at once. It returns each shown variable
// of the original as a function of those of Problem, whose numbers are the levels.
// The result means nothing if the store has failed.
func (r Result) Functions(store *bdd.Store) []bdd.Func {
	functions := make([]bdd.Func, len(r.image))
	for v := 1; v <= r.Problem.Vars; v++ {
		functions[r.origin[v]] = store.Branch(uint32(v), bdd.False, bdd.True)
	}
	for _, clause := range slices.Backward(r.definitions) {
		if clause[0] < 0 {
			continue
		}
		forced := bdd.True
		for _, l := range clause[1:] {
			if f := functions[l.Var()]; l > 0 {
				forced = store.And(forced, f.Not())
			} else {
				forced = store.And(forced, f)
			}
		}
		functions[clause[0]] = store.Or(functions[clause[0]], forced)
	}
	return functions
}

package simplify

import "github.com/geosat-solver/geosat/cnf"

// Equivalent spells the result as clauses over the original variables: the units,
// then the equivalences, then the rest. They have the original's models if no
// variable was eliminated, no blocked clause dropped and no hidden variable merged.
func (r Result) Equivalent() *cnf.Rows {
	rows := &cnf.Rows{}
	for v, image := range r.image {
		if image.Var() == int(alwaysTrue) {
			rows.Add(cnf.Lit(v) * (image / alwaysTrue))
		}
	}
	first := make([]cnf.Lit, r.Problem.Vars+1) // by variable: the first original literal that equals it
	original := func(l cnf.Lit) cnf.Lit { return first[l.Var()] * (l>>31 | 1) }
	for v, image := range r.image {
		switch l := cnf.Lit(v); {
		case image == 0 || image.Var() == int(alwaysTrue):
		case first[image.Var()] == 0:
			first[image.Var()] = l * (image>>31 | 1)
		default:
			rows.Add(l, -original(image))
			rows.Add(-l, original(image))
		}
	}
	var lits []cnf.Lit
	for clause := range r.Problem.Clauses.All() {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, original(l))
		}
		rows.Add(lits...)
	}
	return rows
}

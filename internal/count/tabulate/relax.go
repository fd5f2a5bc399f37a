package tabulate

import (
	"maps"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// minRelaxed is the shortest clause whose clique is worth a variable.
const minRelaxed = 4

// relax rewrites a problem without hidden variables into one with the same count
// and no long clause, or returns nil if it has none. A long clause joins all its
// variables in the graph; by inclusion and exclusion they need only meet one more.
//
// A clause is all assignments less those that falsify it. So it becomes a new
// variable that weighs 1 when false and -1 when true, and then falsifies each
// literal. Likewise an AND gate whose output has no other use loses its long
// clause, and the output's weight when true is lowered by its weight when false.
//
// Such a variable constrains others only when true. So if p's weights are positive,
// no subtraction takes a table's entry below 0.
func relax(p *problem.Problem) *problem.Problem {
	outputs := findOutputs(p)
	q := &problem.Problem{Vars: p.Vars, Weights: map[int]problem.Weight{}}
	maps.Copy(q.Weights, p.Weights)
	one, relaxed := big.NewInt(1), false
	for v, out := range outputs {
		if out == 0 {
			continue
		}
		w, ok := p.Weights[v]
		if !ok {
			w = problem.Weight{one, one}
		}
		off, on := w.Of(-out.DIMACS()), w.Of(out.DIMACS())
		q.Weights[v] = problem.Weight{off, new(big.Int).Sub(on, off)}
	}
	var lits []cnf.Lit
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		lits = lits[:0]
		for _, l := range clause { // Each output becomes a positive literal.
			lits = append(lits, (l ^ outputs[l.Var()]&1).DIMACS())
		}
		if len(clause) < minRelaxed {
			q.Clauses.Add(lits...)
			return
		}
		if relaxed = true; slices.ContainsFunc(clause, func(l sat.Lit) bool { return outputs[l.Var()] != 0 }) {
			return
		}
		q.Vars++
		q.Weights[q.Vars] = problem.Weight{one, big.NewInt(-1)}
		for _, l := range lits {
			q.Clauses.Add(-cnf.Lit(q.Vars), -l)
		}
	})
	if !relaxed {
		return nil
	}
	return q
}

// findOutputs returns by variable its literal that is the output of a long AND
// gate and in no other clause, or 0. A gate has at most one.
func findOutputs(p *problem.Problem) []sat.Lit {
	uses, pairs := make([]int, p.Vars+1), map[[2]sat.Lit]bool{}
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		for _, l := range clause {
			uses[l.Var()]++
		}
		if len(clause) == 2 {
			pairs[[2]sat.Lit(clause)] = true
		}
	})
	outputs := make([]sat.Lit, p.Vars+1)
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		for _, out := range clause {
			unrelated := func(l sat.Lit) bool { return l != out && !pairs[[2]sat.Lit{min(l, out).Not(), max(l, out).Not()}] }
			if len(clause) >= minRelaxed && uses[out.Var()] == len(clause) && !slices.ContainsFunc(clause, unrelated) {
				outputs[out.Var()] = out
				return
			}
		}
	})
	return outputs
}

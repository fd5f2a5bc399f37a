package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Bounds on one elimination.
const (
	maxPairs     = 4000 // of clauses to resolve
	maxResolvent = 12   // literals, unless a parent is longer
	hiddenGrowth = 4    // clauses that removing a hidden variable may add, in a deep pass
)

// eliminate replaces the clauses of a variable by their resolvents, which
// quantifies it away. That keeps the count if the variable is hidden, or if the
// other shown variables define it and both its literals weigh the same (Lagniez,
// Lonca and Marquis, IJCAI 2016). In a deep pass, the kernel decides whether a
// variable without a gate is defined.
func (f *formula) eliminate(deep bool) {
	var definer *definer
	if deep {
		if f.growth = hiddenGrowth; !f.opts.Off.Has(Definability) {
			definer = newDefiner(f)
		}
	}
	queued := make([]bool, len(f.vars))
	var queue, next []sat.Var
	enqueue := func(v sat.Var) {
		if info := &f.vars[v]; !queued[v] && !info.gone && !info.kept && !info.weighted() {
			queued[v], next = true, append(next, v)
		}
	}
	for v := 1; v < len(f.vars); v++ {
		enqueue(sat.Var(v))
	}
	pairs := make([]int, len(f.vars))
	for len(next) > 0 && !f.work.Over() {
		queue, next = next, queue[:0]
		for _, v := range queue {
			pairs[v] = len(f.with(sat.Pos(v))) * len(f.with(sat.Pos(v).Not()))
		}
		slices.SortStableFunc(queue, func(a, b sat.Var) int { return pairs[a] - pairs[b] })
		for _, v := range queue {
			if queued[v] = false; f.unsat || f.tired() {
				return
			}
			for _, clause := range f.tryEliminate(v, definer) {
				for _, l := range clause {
					enqueue(l.Var())
				}
			}
		}
	}
}

// tryEliminate eliminates v if that is sound and pays, and returns its clauses.
func (f *formula) tryEliminate(v sat.Var, definer *definer) (removed [][]sat.Lit) {
	pos, neg := f.with(sat.Pos(v)), f.with(sat.Pos(v).Not())
	if len(pos)+len(neg) == 0 || len(pos)*len(neg) > maxPairs || len(f.units) > 0 && f.hasUnit(pos, neg) {
		return nil
	}
	shown := !f.vars[v].hidden
	if shown && (len(pos) == 0 || len(neg) == 0) {
		return nil
	}
	digest := f.digest(pos) + f.digest(neg)
	if shown {
		digest++
	}
	if digest == f.vars[v].resisted {
		return nil
	}
	gate := f.findGate(v, shown)
	if shown && gate == nil && !definer.mayDefine(v) {
		return nil
	}
	resolvents, ok := f.resolvents(v, pos, neg, gate)
	if !ok {
		f.vars[v].resisted = digest
	}
	if !ok || shown && gate == nil && !definer.defines(v) {
		return nil
	}
	for _, c := range slices.Concat(pos, neg) {
		if f.opts.Record && (gate == nil || slices.Contains(gate, c)) {
			f.record(v, f.clauses[c]...)
		}
		removed = append(removed, f.remove(int(c)))
	}
	f.vars[v].gone, f.vars[v].loosened = true, true
	f.gained()
	for _, clause := range resolvents {
		f.add(clause)
	}
	return removed
}

// digest most likely changes when one of the clauses is replaced or shortened.
func (f *formula) digest(clauses []int32) (sum uint32) {
	for _, c := range clauses {
		sum += (uint32(c)<<5 + uint32(len(f.clauses[c]))) * 0x9e3779b1
	}
	return sum
}

// hasUnit reports a variable that is better left to unit propagation.
func (f *formula) hasUnit(pos, neg []int32) bool {
	unit := func(c int32) bool { return len(f.clauses[c]) == 1 }
	return slices.ContainsFunc(pos, unit) || slices.ContainsFunc(neg, unit)
}

// resolvents returns the clauses that replace v's, or false if they are too many
// or too long. Two clauses outside a gate need not be resolved.
func (f *formula) resolvents(v sat.Var, pos, neg, gate []int32) ([][]sat.Lit, bool) {
	var out [][]sat.Lit
	var buffer []sat.Lit
	// A shown variable can be branched on, so it goes only if the clauses stay short.
	limit, literals := len(pos)+len(neg), 8
	for _, c := range slices.Concat(pos, neg) {
		literals += len(f.clauses[c]) * 3 / 2
	}
	if f.vars[v].hidden {
		limit, literals = limit+f.growth, 3*literals
	}
	for _, c := range pos {
		inGate := gate == nil || slices.Contains(gate, c)
		for _, d := range neg {
			if !inGate && !slices.Contains(gate, d) {
				continue
			}
			a, b := f.clauses[c], f.clauses[d]
			f.work.Spend(len(a) + len(b))
			var ok bool
			if buffer, ok = resolve(buffer[:0], a, b, v); !ok || f.subsumed(buffer, out) {
				continue
			}
			if literals -= len(buffer); literals < 0 || len(out) == limit || len(buffer) > max(maxResolvent, len(a), len(b)) {
				return nil, false
			}
			out = append(out, append([]sat.Lit{}, buffer...))
		}
	}
	return out, true
}

// resolve merges two sorted clauses without v. It reports false for a tautology.
func resolve(out, a, b []sat.Lit, v sat.Var) ([]sat.Lit, bool) {
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0] < a[0] {
			a, b = b, a
		}
		l := a[0]
		a = a[1:]
		switch last := len(out) - 1; {
		case l.Var() == v || last >= 0 && out[last] == l:
		case last >= 0 && out[last] == l.Not():
			return out, false
		default:
			out = append(out, l)
		}
	}
	return out, true
}

// subsumed reports whether an earlier resolvent, or a clause on one of the
// shorter occurrence lists, is a subset of this one.
func (f *formula) subsumed(clause []sat.Lit, earlier [][]sat.Lit) bool {
	const maxList = 100
	if len(clause) == 0 {
		return false
	}
	f.mark(clause)
	subset := func(other []sat.Lit) bool {
		return other != nil && len(other) <= len(clause) && !slices.ContainsFunc(other, func(l sat.Lit) bool { return !f.marked(l) })
	}
	if f.work.Spend(len(earlier)); slices.ContainsFunc(earlier, subset) {
		return true
	}
	for _, l := range clause {
		if list := f.occurs[l]; len(list) <= maxList {
			f.work.Spend(2 * len(list))
			if slices.ContainsFunc(list, func(c int32) bool { return subset(f.clauses[c]) }) {
				return true
			}
		}
	}
	return false
}

package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// subsume removes clauses that contain another, and drops a literal from a
// clause where resolving on it gives a subset (Eén and Biere, SAT 2005).
func (f *formula) subsume() {
	signatures := make([]uint64, len(f.clauses))
	var queue []int32
	for c, clause := range f.all {
		signatures[c], queue = signature(clause), append(queue, int32(c))
	}
	f.work.Spend(4 * len(queue))
	for i := 0; i < len(queue) && !f.unsat && !f.work.Over(); i++ {
		c := queue[i]
		clause := f.clauses[c]
		if clause == nil {
			continue
		}
		rarest := slices.MinFunc(clause, func(a, b sat.Lit) int { return f.occurrences(a) - f.occurrences(b) })
		f.work.Spend(len(clause) + f.occurrences(rarest)/4)
		f.mark(clause)
		for _, l := range [2]sat.Lit{rarest, rarest.Not()} {
			for _, d := range f.occurs[l] {
				if signatures[c]&^signatures[d] == 0 && d != c && f.reduceByMarked(int(d), len(clause)) {
					signatures[d], queue = signature(f.clauses[d]), append(queue, d)
				}
			}
		}
	}
}

func (f *formula) occurrences(l sat.Lit) int { return len(f.occurs[l]) + len(f.occurs[l.Not()]) }

// signature has a bit for each variable, so a subset's bits are a subset.
func signature(clause []sat.Lit) (bits uint64) {
	for _, l := range clause {
		bits |= 1 << (l.Var() % 64)
	}
	return bits
}

// reduceByMarked removes or shortens clause d if the marked clause, of the given
// size, allows it. It reports whether d was shortened.
func (f *formula) reduceByMarked(d, size int) bool {
	clause := f.clauses[d]
	f.work.Spend(len(clause))
	shared, clashes, clash := 0, 0, 0
	for i, l := range clause {
		if f.marked(l) {
			shared++
		} else if f.marked(l.Not()) {
			clashes, clash = clashes+1, i
		}
	}
	switch {
	case shared == size:
		f.remove(d)
	case shared == size-1 && clashes == 1:
		f.restore(d, slices.Delete(f.remove(d), clash, clash+1))
		return true
	}
	return false
}

package layers

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

// absorption says that all that is left of one clause is in another, which is then needless
// wherever the first is not satisfied. If nothing else is left of the second, one column
// serves both. Each has a variable that is set in all states.
type absorption struct {
	inner, outer int32 // columns
	whole        bool
}

func (b *batch) absorb(pairs []absorption) {
	for _, p := range pairs {
		switch inner, outer := b.now[p.inner], b.now[p.outer]; {
		case p.whole && inner != 0:
			b.change(p.outer, outer|inner)
			b.change(p.inner, 0)
		case inner&outer != 0:
			b.change(p.outer, outer&^inner)
		}
	}
}

// findAbsorptions looks among the clauses that have just lost a variable for good.
func (d *descent) findAbsorptions(l *layer, work *budget.Budget) {
	d.absorptions = d.absorptions[:0]
	gone := func(lit sat.Lit) bool { return d.fixed[lit.Var()] || lit.Var() == l.top }
	inUse := func(c int32) bool { // Otherwise its column is false in every state, or nearly so.
		return d.followed[d.clauseColumn(c)] == int32(len(d.done)+1) || slices.ContainsFunc(d.clauses[c], func(lit sat.Lit) bool { return lit.Var() == l.top })
	}
	var rest []sat.Lit
	seen, merged := map[int32]bool{}, map[int32]bool{}
	for _, v := range l.fresh {
		for c := range d.holding(v) {
			if work.Spend(2); len(d.clauses[c]) < 3 || !inUse(c) || seen[c] {
				continue
			}
			if seen[c], rest = true, slices.DeleteFunc(append(rest[:0], d.clauses[c]...), gone); len(rest) < 2 {
				continue
			}
			rarest := slices.MinFunc(rest, func(a, b sat.Lit) int { return len(d.occurs[a]) - len(d.occurs[b]) })
			work.Spend(20 + 2*len(d.occurs[rarest]))
			for _, other := range d.occurs[rarest] {
				clause := d.clauses[other]
				if other == c || len(clause) <= len(rest) || !inUse(other) || !subset(rest, clause) || merged[other] {
					continue
				}
				left := 0
				for _, lit := range clause {
					if !gone(lit) {
						left++
					}
				}
				if left < len(clause) {
					d.absorptions = append(d.absorptions, absorption{d.clauseColumn(c), d.clauseColumn(other), left == len(rest)})
					if left == len(rest) {
						merged[c] = true
						break
					}
				}
			}
		}
	}
}

// subset compares sorted clauses.
func subset(a, b []sat.Lit) bool {
	for _, l := range b {
		if len(a) > 0 && a[0] == l {
			a = a[1:]
		}
	}
	return len(a) == 0
}

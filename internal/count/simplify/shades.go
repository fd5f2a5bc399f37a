package simplify

import (
	"cmp"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// shades has a hash for each literal. A symmetry takes a literal only to one of the same shade.
type shades []uint64

// stir spreads the bits of a word.
func stir(x uint64) uint64 {
	x = (x ^ x>>31) * 0x9e3779b97f4a7c15
	return (x ^ x>>29) * 0xbf58476d1ce4e5b9
}

// newShades tells literals apart by their weights, and by whether they are hidden.
func (f *formula) newShades() shades {
	s := make(shades, len(f.value))
	for l := range sat.Lit(len(s)) {
		switch info := &f.vars[l.Var()]; {
		case info.gone || l.Var() == 0:
			s[l] = stir(^uint64(l))
		case info.hidden:
			s[l] = 1
		case info.weighted():
			s[l] = stir(2 + info.weight.Of(l.DIMACS()).Uint64())
		}
	}
	return s
}

// refine returns shades that tell of all within a few clauses of each literal.
func (f *formula) refine(s shades) shades {
	const reach = 4
	for range reach {
		s = f.spread(s)
	}
	return s
}

// spread returns shades that also tell of each literal's clauses and of its opposite.
func (f *formula) spread(s shades) shades {
	next, literals := make(shades, len(s)), 0
	for l := range s {
		next[l] = stir(s[l] + stir(s[l^1]+1))
	}
	for _, clause := range f.all {
		sum := uint64(len(clause))
		for _, l := range clause {
			sum += s[l]
		}
		sum = stir(sum)
		for _, l := range clause {
			next[l] += sum
		}
		literals += len(clause)
	}
	f.work.Spend(literals/3 + len(s)/2)
	for l := range next {
		next[l] = stir(next[l])
	}
	return next
}

func (s shades) differences(other shades) (n int) {
	for l := range s {
		if s[l] != other[l] {
			n++
		}
	}
	return n
}

// sorted returns the literals by shade, and how many shades there are.
func (s shades) sorted() (lits []sat.Lit, distinct int) {
	lits = make([]sat.Lit, len(s))
	for l := range lits {
		lits[l] = sat.Lit(l)
	}
	slices.SortFunc(lits, func(a, b sat.Lit) int { return cmp.Or(cmp.Compare(s[a], s[b]), cmp.Compare(a, b)) })
	for i, l := range lits {
		if i == 0 || s[l] != s[lits[i-1]] {
			distinct++
		}
	}
	return lits, distinct
}

// guessSymmetry returns a map of the literals that takes some to others and is likely to be a
// large symmetry, or nil. It gives each such pair a shade of its own in two copies, and refines
// both. While that leaves a literal's image open, it pairs one more. It takes nothing back,
// unlike the full search (McKay and Piperno, J. Symb. Comput. 2014).
func (f *formula) guessSymmetry(from, to []sat.Lit) (image []sat.Lit) {
	a, b := f.newShades(), f.newShades()
	single := func(l, k sat.Lit, salt int) { a[l], b[k] = stir(a[l]+uint64(salt)+3), stir(b[k]+uint64(salt)+3) }
	for i, l := range from {
		single(l, to[i], i)
	}
	least := f.size().vars / 4 // literals that a symmetry must move, to save more than it costs to find
	for known, moved := 0, 0; !f.tired(); {
		a, b = f.refine(a), f.refine(b)
		before := moved
		if moved = a.differences(b); moved == before && moved < least {
			return nil
		} else if moved < least {
			continue
		}
		ours, distinct := a.sorted()
		theirs, _ := b.sorted()
		f.work.Spend(16 * len(a))
		if !slices.EqualFunc(ours, theirs, func(l, k sat.Lit) bool { return a[l] == b[k] }) {
			return nil
		}
		if distinct > known {
			known = distinct
			f.gained()
			continue
		}
		// A shade that has the same literals in both copies is taken to leave them in place.
		image = make([]sat.Lit, len(a))
		open := -1
		for i, l := range ours {
			shared := i > 0 && a[ours[i-1]] == a[l] || i+1 < len(ours) && a[ours[i+1]] == a[l]
			if image[l] = theirs[i]; shared && l != theirs[i] {
				open = i
			}
		}
		if open < 0 {
			return image
		}
		single(ours[open], theirs[open], 0)
	}
	return nil
}

// Package gapboxes turns a join into a box cover problem. Each variable is an
// attribute, and each atom and comparison is a source of gap boxes.
package gapboxes

import (
	"context"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/gapindex"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Source is the gaps of one condition, in the space of its own variables.
type Source struct {
	Vars []int
	// All yields every gap. The box is reused.
	All iter.Seq[geores.Box]
	// At writes a gap that holds the point, or reports that there is none.
	At func(point []uint64, gap geores.Box) bool
}

// Space returns n attributes, each wide enough for any code of the join.
func Space(j *relation.Join, n int) geores.Space {
	return slices.Repeat(geores.Space{j.Width()}, n)
}

// Tuples returns a relation's rows.
func Tuples(r *relation.Relation) [][]uint64 {
	cells := make([]uint64, len(r.Cells))
	for i, code := range r.Cells {
		cells[i] = uint64(code)
	}
	return slices.Collect(slices.Chunk(cells, r.Arity))
}

// Sources returns the sources of a join, with the given indexes on each atom.
func Sources(j *relation.Join, layouts [][]relation.Layout) []Source {
	var sources []Source
	for i, atom := range j.Atoms {
		for _, layout := range layouts[i] {
			sources = append(sources, OfAtom(j, atom, layout))
		}
	}
	return append(sources, Conditions(j)...)
}

// OfAtom returns the gaps of one index on an atom. For a negated atom they are its rows.
func OfAtom(j *relation.Join, atom relation.Atom, layout relation.Layout) Source {
	space, build := Space(j, len(atom.Vars)), gapindex.Sorted
	if layout.Quadtree {
		build = gapindex.Quadtree
	}
	x := build(space, Tuples(atom.Rows.InMemory()), layout.Columns)
	if !atom.Negated {
		return Source{atom.Vars, x.Gaps(), x.Gap}
	}
	return Source{atom.Vars, x.Cells(), func(point []uint64, gap geores.Box) bool {
		if x.Gap(point, gap) {
			return false
		}
		for attr, code := range point {
			gap[attr] = geores.Interval{Bits: code, Len: space[attr]}
		}
		return true
	}}
}

// Conditions returns the sources of a join other than its atoms.
func Conditions(j *relation.Join) []Source {
	var sources []Source
	for _, c := range j.Comparisons {
		sources = append(sources, ofComparison(c, j.Width(), j.Domain))
	}
	if j.Contradicted {
		sources = append(sources, Source{
			All: slices.Values([]geores.Box{{}}),
			At:  func([]uint64, geores.Box) bool { return true },
		})
	}
	return sources
}

// ofComparison returns the pairs of codes that fail a comparison. Those with
// left < right are the boxes ⟨p0, p1⟩ for every prefix p, those with left > right
// are ⟨p1, p0⟩, and the equal ones are points. Boxes past the domain are left to
// the atoms' gaps.
func ofComparison(c relation.Comparison, width, domain int) Source {
	at := func(point []uint64, gap geores.Box) bool {
		outcome := query.Equal
		if point[0] < point[1] {
			outcome = query.Less
		} else if point[0] > point[1] {
			outcome = query.Greater
		}
		free := max(bits.Len64(point[0]^point[1])-1, 0)
		for side, code := range point {
			gap[side] = geores.Interval{Bits: code >> free, Len: width - free}
		}
		return c.Op&outcome == 0
	}
	all := func(yield func(geores.Box) bool) {
		gap := make(geores.Box, 2)
		for code := range uint64(domain) {
			// Each non-zero code is the least of one p1, whose p0 begins at sibling.
			sibling := code & (code - 1)
			corners := [][2]uint64{{code, code}, {sibling, code}, {code, sibling}}
			if code == 0 {
				corners = corners[:1]
			}
			for _, corner := range corners {
				if at(corner[:], gap) && !yield(gap) {
					return
				}
			}
		}
	}
	return Source{[]int{c.Left, c.Right}, all, at}
}

// Lift writes a source's gap into a box over all variables.
func (s Source) Lift(gap, into geores.Box) geores.Box {
	clear(into)
	for i, v := range s.Vars {
		into[v] = gap[i]
	}
	return into
}

// Preloaded returns the problem with every gap listed.
func Preloaded(ctx context.Context, space geores.Space, sources []Source) (geores.Problem, error) {
	p := geores.Problem{Space: space}
	for _, s := range sources {
		for gap := range s.All {
			if len(p.Boxes)%4096 == 0 && ctx.Err() != nil {
				return p, fmt.Errorf("listing the gaps: %w", context.Cause(ctx))
			}
			p.Boxes = append(p.Boxes, s.Lift(gap, make(geores.Box, len(space))))
		}
	}
	return p, nil
}

// Reloaded returns the problem whose oracle asks each source for one gap.
func Reloaded(space geores.Space, sources []Source) geores.Problem {
	p := geores.Problem{Space: space}
	for _, s := range sources {
		p.Supports = append(p.Supports, s.Vars)
	}
	own, gap, lifted := make([]uint64, len(space)), make(geores.Box, len(space)), make(geores.Box, len(space))
	p.Oracle = func(point []uint64, found func(geores.Box)) {
		for _, s := range sources {
			for i, v := range s.Vars {
				own[i] = point[v]
			}
			if n := len(s.Vars); s.At(own[:n], gap[:n]) {
				found(s.Lift(gap, lifted))
			}
		}
	}
	return p
}

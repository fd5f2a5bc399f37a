package planner

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// The costs of putting one cell in an index: if the rows are in memory and in its
// order, if they must be sorted, and if they must first be read from a database.
const copyCost, sortCost, fetchCost = 6, 25, 60

// indexes keeps account of the tries that the planner has built.
type indexes struct {
	join  *relation.Join
	built []index
	// allowance is what further tries may cost.
	allowance float64
}

type index struct {
	rows    relation.Rows
	columns []int
}

func (i index) equals(other index) bool {
	return i.rows == other.rows && slices.Equal(i.columns, other.columns)
}

// price returns what it would cost to have an index.
func (x *indexes) price(i index) float64 {
	if slices.ContainsFunc(x.built, i.equals) || i.rows.Stored(relation.Layout{Columns: i.columns}) {
		return 0
	}
	cells := float64(i.rows.Len() * len(i.columns))
	if !inMemory(x.join) {
		return fetchCost * cells
	} else if slices.IsSorted(i.columns) {
		return copyCost * cells
	}
	return sortCost * cells
}

// trie returns an index, or nil if it would have to be built and the allowance does not cover that.
func (x *indexes) trie(rows relation.Rows, columns []int) *relation.Trie {
	if price := x.price(index{rows, columns}); price > x.allowance {
		return nil
	} else if price > 0 {
		x.allowance, x.built = x.allowance-price, append(x.built, index{rows, columns})
	}
	return rows.Trie(columns)
}

// lacking returns what the tries of an order would cost.
func (x *indexes) lacking(order []int) (cost float64) {
	var counted []index
	for _, atom := range x.join.Atoms {
		if i := (index{atom.Rows, atom.ColumnsBy(order)}); !slices.ContainsFunc(counted, i.equals) {
			cost, counted = cost+x.price(i), append(counted, i)
		}
	}
	return cost
}

// require builds the tries of an order.
func (x *indexes) require(order []int) {
	x.allowance = math.Inf(1)
	for _, atom := range x.join.Atoms {
		x.trie(atom.Rows, atom.ColumnsBy(order))
	}
	x.allowance = 0
}

// build makes the indexes that a search will ask for.
func build(p gapsearch.Problem) {
	for i, atom := range p.Join.Atoms {
		for _, layout := range p.Layouts[i] {
			if layout.Quadtree && !atom.Negated && len(layout.Columns) > 1 {
				atom.Rows.Quadtree(layout.Columns)
			} else if own := atom.ColumnsBy(p.Order); atom.Negated || slices.Equal(layout.Columns, own) {
				atom.Rows.Trie(own)
			}
		}
	}
}

// inMemory reports a join whose rows are not a database's.
func inMemory(j *relation.Join) bool {
	return !slices.ContainsFunc(j.Atoms, func(atom relation.Atom) bool { _, is := atom.Rows.(*relation.Relation); return !is })
}

// isStored reports that a database holds a problem's indexes, but for small ones.
func isStored(p gapsearch.Problem) bool {
	const smallShare = 256
	total, missing := 0, 0
	for i, atom := range p.Join.Atoms {
		total += atom.Rows.Len()
		for _, layout := range p.Layouts[i] {
			if !atom.Rows.Stored(layout) {
				missing += atom.Rows.Len()
			}
		}
	}
	return missing <= total/smallShare
}

// withQuadtrees returns a problem over the stored quadtrees that fit its atoms, if there are any.
func withQuadtrees(p gapsearch.Problem) (_ gapsearch.Problem, found bool) {
	p.Layouts = slices.Clone(p.Layouts)
	for i, atom := range p.Join.Atoms {
		natural := slices.Sorted(slices.Values(p.Layouts[i][0].Columns))
		if quadtree := (relation.Layout{Quadtree: true, Columns: natural}); !atom.Negated && len(natural) > 1 && atom.Rows.Stored(quadtree) {
			p.Layouts[i], found = []relation.Layout{quadtree}, true
		}
	}
	return p, found && isStored(p)
}

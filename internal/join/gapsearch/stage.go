package gapsearch

import (
	"cmp"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// stage is one digit of an attribute: up to six of its bits. Several steps may
// stand for it, but the path is in at most one of them.
type stage struct {
	v           int
	level       uint32 // of its first bit
	before      uint8  // the attribute's bits in earlier digits
	bits, after uint8  // and in this one, and in later ones
	cells       uint64

	cell uint // the one that the path took

	// sources are those that can close a cell here, the most general first.
	sources []*source
	shapes  int // how many of them hold resolvents
	// path fixes every earlier level on the way here. No such box is met twice.
	path tetris.Witness
}

// kind says where a source's boxes come from.
type kind uint8

const (
	sorted      kind = iota // an index in the search's own order
	negated                 // the same, where the rows are the boxes
	tracking                // a negated atom before its last stage, which closes nothing
	compared                // a comparison with an earlier variable or a constant
	interleaved             // an index whose bits come in another order
	resolved                // the stored resolvents that fix one set of earlier levels
)

// source is one condition's boxes at one stage.
type source struct {
	kind   kind
	closed uint64 // the cells that they close in the current target
	// general holds the cells that the sources before this one close, and blamed
	// those that this one answers for, while a target is resolved.
	general, blamed uint64

	cursor // sorted, negated, tracking

	op    query.Op // compared: "this variable op other"
	other int

	probe *probe         // interleaved
	store *table[uint64] // resolved: the closed cells, by the path's values

	// witness has the earlier levels that its boxes fix: exactly, or for compared
	// and interleaved at most.
	witness tetris.Witness
	vars    []int  // an atom's variables up to this one, in the search's order
	rows    int    // an atom's size
	tally   *tally // with a ledger
}

// addStages cuts each attribute into digits, the shortest first, and numbers the
// levels in the forest's preorder.
func (k *knowledge) addStages() {
	for place, v := range k.forest.Preorder(k.forest.Roots) {
		k.levels[v] = uint32(place) * uint32(k.width)
		path := k.fixing(k.forest.Ancestors[v])
		for before := uint8(0); before < k.width; {
			bits := (k.width-before-1)%tetris.MaxBits + 1
			sg := &stage{v: v, level: k.levels[v] + uint32(before), before: before, bits: bits, after: k.width - before - bits, cells: tetris.Block(0, bits), path: path}
			k.stages[v] = append(k.stages[v], sg)
			k.stageAt = append(k.stageAt, slices.Repeat([]*stage{sg}, int(bits))...)
			path.Fix(sg.level, uint32(bits))
			before += bits
		}
	}
}

// fixing returns the box that fixes some whole attributes.
func (k *knowledge) fixing(vars []int) (w tetris.Witness) {
	for _, v := range vars {
		w.Fix(k.levels[v], uint32(k.width))
	}
	return w
}

// addSources gives each stage the conditions that can close its cells.
func (k *knowledge) addSources(p Problem) {
	for i, atom := range p.Join.Atoms {
		own := atom.ColumnsBy(p.Order)
		if atom.Negated {
			k.addSorted(atom, own)
			continue
		}
		for _, layout := range p.Layouts[i] {
			if len(own) == 1 || !layout.Quadtree && slices.Equal(layout.Columns, own) {
				k.addSorted(atom, own)
			} else {
				k.addInterleaved(atom, own, layout)
			}
		}
	}
	for _, c := range p.Join.Comparisons {
		if k.levels[c.Left] < k.levels[c.Right] {
			c = relation.Comparison{Left: c.Right, Right: c.Left, Op: c.Op.Flip()}
		}
		k.addComparison(c.Left, c.Op, c.Right, []int{c.Right})
	}
	for _, f := range p.Join.Filters {
		k.values = append(k.values, f.Code)
		k.addComparison(f.Var, f.Op, len(k.values)-1, nil)
	}
	for _, stages := range k.stages {
		for _, sg := range stages {
			slices.SortStableFunc(sg.sources, byGenerality)
		}
	}
}

func byGenerality(a, b *source) int {
	switch {
	case a.witness.Equal(&b.witness):
		return cmp.Compare(a.rows, b.rows)
	case a.witness.Before(&b.witness):
		return -1
	}
	return 1
}

// atomSources adds a source of an atom to each stage of its variables, and yields
// them from the first on.
func (k *knowledge) atomSources(atom relation.Atom, columns []int, each func(*stage, *source)) {
	var vars []int
	tally := new(tally)
	for _, column := range columns {
		v := atom.Vars[column]
		witness := k.fixing(vars)
		vars = append(slices.Clip(vars), v)
		for _, sg := range k.stages[v] {
			src := &source{witness: witness, vars: vars, rows: atom.Rows.Len(), tally: tally}
			sg.sources = append(sg.sources, src)
			each(sg, src)
			witness.Fix(sg.level, uint32(sg.bits))
		}
	}
}

func (k *knowledge) addComparison(v int, op query.Op, other int, earlier []int) {
	tally := new(tally)
	for _, sg := range k.stages[v] {
		src := &source{kind: compared, op: op, other: other, witness: k.fixing(earlier), tally: tally}
		src.witness.Fix(k.levels[v], uint32(sg.before))
		sg.sources = append(sg.sources, src)
	}
}

// keyOf returns the key of a memo that whole attributes index.
func (k *knowledge) keyOf(by hypergraph.Key) key {
	key := key{scope: by.Scope}
	for _, v := range by.Vars {
		key.add(v, k.width, k.width)
	}
	return key
}

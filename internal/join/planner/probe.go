package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// list is the values that an atom has for a variable, under those of some others.
type list struct {
	trie    *relation.Trie
	above   []int // the variables of the trie's earlier levels
	negated bool
}

// probe has a variable's conditions among some others, and its lists under one row of theirs.
type probe struct {
	lists       []list
	comparisons []relation.Comparison // with the variable on the left
	filters     []relation.Filter
	found       [][]uint32 // by list; not verified
}

// newProbe returns nil if an index is too dear.
func (x *indexes) newProbe(bound hypergraph.Set, v int, order []int) *probe {
	p := &probe{}
	first := append(slices.DeleteFunc(slices.Clone(order), func(u int) bool { return !bound.Has(u) }), v)
	for _, atom := range x.join.Atoms {
		vars := hypergraph.SetOf(atom.Vars...)
		if !vars.Has(v) || atom.Negated && vars&^bound != 1<<v {
			continue
		}
		columns := atom.ColumnsBy(slices.Concat(first, order))
		l := list{trie: x.trie(atom.Rows, columns), negated: atom.Negated}
		if l.trie == nil {
			return nil
		}
		for _, column := range columns[:(vars & bound).Len()] {
			l.above = append(l.above, atom.Vars[column])
		}
		p.lists = append(p.lists, l)
	}
	for _, c := range x.join.Comparisons {
		if c.Right == v {
			c = relation.Comparison{Left: v, Right: c.Left, Op: c.Op.Flip()}
		}
		if c.Left == v && bound.Has(c.Right) {
			p.comparisons = append(p.comparisons, c)
		}
	}
	for _, f := range x.join.Filters {
		if f.Var == v {
			p.filters = append(p.filters, f)
		}
	}
	p.found = make([][]uint32, len(p.lists))
	return p
}

// conditions yields each comparison that the variable must pass under a row.
func (p *probe) conditions(row []uint32, yield func(op query.Op, code uint32)) {
	for _, c := range p.comparisons {
		yield(c.Op, row[c.Right])
	}
	for _, f := range p.filters {
		yield(f.Op, f.Code)
	}
}

// find looks the lists up under a row, and returns their lengths.
func (p *probe) find(row []uint32) []float64 {
	low, high := uint32(0), uint32(math.MaxUint32)
	p.conditions(row, func(op query.Op, code uint32) { low, high = op.Narrow(low, high, code) })
	lengths := make([]float64, len(p.lists))
	for i, l := range p.lists {
		from, to := l.trie.From, l.trie.To
		for level, u := range l.above {
			from, to = l.trie.Below(level, from, to, row[u])
		}
		values := &l.trie.Values[len(l.above)]
		p.found[i] = values.Clip(values.Unverified(from, to), low, high)
		lengths[i] = float64(len(p.found[i]))
	}
	return lengths
}

// try tests evenly spaced values of the shortest list that find has found. It yields
// each with how many it stands for, and returns the number tested.
func (p *probe) try(row []uint32, most int, phase float64, yield func(code uint32, share float64, passes bool)) float64 {
	shortest := -1
	for i, l := range p.lists {
		if !l.negated && (shortest < 0 || len(p.found[i]) < len(p.found[shortest])) {
			shortest = i
		}
	}
	level := func(i int) *relation.Array { return &p.lists[i].trie.Values[len(p.lists[i].above)] }
	values := p.found[shortest]
	probes := min(most, len(values))
	share := float64(len(values)) / float64(max(probes, 1))
	for k := range probes {
		at := min(int((float64(k)+phase)*share), len(values)-1)
		level(shortest).VerifyPart(values[at : at+1])
		code, passes := values[at], true
		p.conditions(row, func(op query.Op, other uint32) { passes = passes && op.Holds(cmp.Compare(code, other)) })
		for i := 0; passes && i < len(p.lists); i++ {
			if other := p.found[i]; i != shortest {
				at := level(i).Rank(other, code)
				passes = (at < len(other) && other[at] == code) != p.lists[i].negated
			}
		}
		yield(code, share, passes)
	}
	return float64(probes)
}

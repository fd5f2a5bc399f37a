package components

import (
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/sat"
)

// finder splits a part into the parts that its unsatisfied clauses connect.
//
// It filters the part's own clauses and joins their variables by union-find, so
// its cost falls as parts shrink; a walk over occurrence lists would go on
// paying for clauses satisfied long ago. It resets what it uses as it goes, and
// so has no stamp that could wrap.
type finder struct {
	*formula
	value []sat.Value

	cells  []cell // by variable
	groups []group
	spare  part // for sorting
}

// cell is a variable's state in the last split that had it.
type cell struct {
	parent    sat.Var
	frequency uint32 // unsatisfied clauses that it is in
	group     uint32
	key       cache.Key // its own, with those of the shortened clauses filed under it
}

// group is a connected set of variables, before its clauses are gathered.
type group struct {
	key   cache.Key
	vars  int
	shown bool
	// wanted marks a group that must become a part. next is where its next
	// variable, pair, triple and long clause go.
	wanted bool
	next   [4]int32
}

func find(cells []cell, v sat.Var) sat.Var {
	for cells[v].parent != v {
		up := cells[cells[v].parent].parent
		cells[v].parent, v = up, up
	}
	return v
}

// link joins v's set to the set whose root is given, and returns the new root.
// The lower variable wins, which keeps the trees flat in practice.
func link(cells []cell, root, v sat.Var) sat.Var {
	if cells[v].parent == root {
		return root
	}
	other := find(cells, v)
	low, high := min(root, other), max(root, other)
	cells[high].parent = low
	return low
}

// filter moves p's unset variables and unsatisfied clauses to the front of its
// slices, returns them, and joins the variables.
func (f *finder) filter(p *part) part {
	value, cells := f.value, f.cells
	vars, n := p.vars, 0
	for i, v := range vars {
		vars[i], vars[n] = vars[n], v
		n += int(value[2*v] & sat.Unset)
	}
	live := part{vars: vars[:n]}
	for _, v := range live.vars {
		cells[v] = cell{parent: v, key: f.varKeys[v]}
	}

	// Propagation is complete, so a clause is satisfied or has two unset literals.
	pairs, n := p.pairs, 0
	for i, c := range pairs {
		pairs[i], pairs[n] = pairs[n], c
		n += int(value[c.a] & value[c.b] & sat.Unset)
	}
	live.pairs = pairs[:n]
	for _, c := range live.pairs {
		a, b := &cells[c.a>>1], &cells[c.b>>1]
		a.frequency++
		b.frequency++
		if a.parent != b.parent {
			link(cells, find(cells, c.a.Var()), c.b.Var())
		}
	}

	triples, n := p.triples, 0
	for i, c := range triples {
		triples[i], triples[n] = triples[n], c
		n += int(1 - (value[c.a]|value[c.b]|value[c.c])>>1)
	}
	live.triples = triples[:n]
	for _, c := range live.triples {
		a, b, last := c.a, c.b, c.c
		if value[a]&value[b]&value[last] == sat.Unset {
			x, y, z := &cells[a>>1], &cells[b>>1], &cells[last>>1]
			x.frequency++
			y.frequency++
			z.frequency++
			if x.parent != y.parent || x.parent != z.parent {
				link(cells, link(cells, find(cells, a.Var()), b.Var()), last.Var())
			}
			continue
		}
		if value[a] == sat.False {
			a = last
		}
		if value[b] == sat.False {
			b = last
		}
		x, y := &cells[a>>1], &cells[b>>1]
		x.frequency++
		y.frequency++
		x.key = x.key.Xor(f.clauseKeys[c.id])
		if x.parent != y.parent {
			link(cells, find(cells, a.Var()), b.Var())
		}
	}
	live.longs = f.filterLongs(p.longs)
	return live
}

func (f *finder) filterLongs(longs []long) []long {
	value, cells, n := f.value, f.cells, 0
nextClause:
	for i, c := range longs {
		lits := f.literals[c.start:c.end]
		all := sat.Unset
		for _, l := range lits {
			if value[l] == sat.True {
				continue nextClause
			}
			all &= value[l]
		}
		longs[i], longs[n] = longs[n], c
		n++
		root := sat.Var(0)
		for _, l := range lits {
			if value[l] != sat.Unset {
				continue
			}
			if cells[l>>1].frequency++; root == 0 {
				root = find(cells, l.Var())
			} else {
				root = link(cells, root, l.Var())
			}
		}
		if all == sat.False {
			cells[root].key = cells[root].key.Xor(f.clauseKeys[c.id])
		}
	}
	return longs[:n]
}

// connect lists the groups of the filtered variables in f.groups. It moves the
// variables that are in no clause to the end, cuts them from live, and returns them.
func (f *finder) connect(live *part) (free []sat.Var) {
	cells, vars, n := f.cells, live.vars, 0
	f.groups = f.groups[:0]
	for i, v := range vars {
		c := &cells[v]
		if c.frequency == 0 {
			continue
		}
		vars[i], vars[n] = vars[n], v
		n++
		root := &cells[find(cells, v)]
		if root.group == 0 {
			f.groups = append(f.groups, group{})
			root.group = uint32(len(f.groups))
		}
		c.group = root.group
		g := &f.groups[c.group-1]
		g.key = g.key.Xor(c.key)
		g.vars++
		g.shown = g.shown || !f.hidden[v]
	}
	live.vars = vars[:n]
	return vars[n:]
}

// gather appends a part to parts for each wanted group.
func (f *finder) gather(live *part, parts []part) []part {
	if len(f.groups) == 1 {
		live.key = f.groups[0].key
		return append(parts, *live)
	}
	spare := &f.spare
	spare.copyFrom(live)
	for _, v := range spare.vars {
		f.groupOf(v).next[0]++
	}
	for _, c := range spare.pairs {
		f.groupOf(c.a.Var()).next[1]++
	}
	for _, c := range spare.triples {
		f.groupOfTriple(c).next[2]++
	}
	for _, c := range spare.longs {
		f.groupOfLong(c).next[3]++
	}
	var start [4]int32
	for i := range f.groups {
		g := &f.groups[i]
		end := [4]int32{start[0] + g.next[0], start[1] + g.next[1], start[2] + g.next[2], start[3] + g.next[3]}
		if g.wanted {
			parts = append(parts, part{live.vars[start[0]:end[0]], live.pairs[start[1]:end[1]], live.triples[start[2]:end[2]], live.longs[start[3]:end[3]], g.key})
		}
		g.next, start = start, end
	}
	for _, v := range spare.vars {
		live.vars[f.groupOf(v).take(0)] = v
	}
	for _, c := range spare.pairs {
		live.pairs[f.groupOf(c.a.Var()).take(1)] = c
	}
	for _, c := range spare.triples {
		live.triples[f.groupOfTriple(c).take(2)] = c
	}
	for _, c := range spare.longs {
		live.longs[f.groupOfLong(c).take(3)] = c
	}
	return parts
}

func (g *group) take(kind int) int32 {
	g.next[kind]++
	return g.next[kind] - 1
}

func (f *finder) groupOf(v sat.Var) *group { return &f.groups[f.cells[v].group-1] }

func (f *finder) groupOfTriple(c triple) *group {
	if f.value[c.a] == sat.False {
		c.a = c.b
	}
	return f.groupOf(c.a.Var())
}

func (f *finder) groupOfLong(c long) *group {
	for f.value[f.literals[c.start]] == sat.False {
		c.start++
	}
	return f.groupOf(f.literals[c.start].Var())
}

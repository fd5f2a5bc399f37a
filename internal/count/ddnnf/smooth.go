package ddnnf

import (
	"context"
	"slices"
)

// smoother builds the circuit of a graph, children first. It holds a gate's scope
// only until the gate's last parent is built.
type smoother struct {
	*graph
	builder *Builder
	built   []Node  // by gate
	scopes  []scope // by gate
	union   union
	decider decider
	trusted int

	set, free []int32
	children  []Node
	branches  []Node
}

// smooth checks the graph and returns its circuit, and the line of the first OR
// that is not plainly a decision.
func (g *graph) smooth(ctx context.Context, vars int) (c *Circuit, trusted int, err error) {
	order, err := g.childrenFirst()
	if err != nil {
		return nil, 0, err
	}
	s := smoother{
		graph: g, builder: NewBuilder(), built: make([]Node, len(g.gates)), scopes: make([]scope, len(g.gates)),
		union: union{words: make([]uint64, vars/64+1)},
	}
	for i, at := range order {
		if i%lookEvery == 0 && ctx.Err() != nil {
			return nil, 0, context.Cause(ctx)
		}
		if err := s.build(at); err != nil {
			return nil, 0, err
		}
	}
	return s.builder.Finish(s.built[g.root]), s.trusted, nil
}

// childrenFirst sorts the gates by a depth-first search, which also finds cycles.
func (g *graph) childrenFirst() ([]int32, error) {
	const open, done = 1, 2
	type frame struct{ gate, wire int32 }
	var stack []frame
	order, marks := make([]int32, 0, len(g.gates)), make([]uint8, len(g.gates))
	enter := func(at int32) {
		if at >= 0 && marks[at] == 0 {
			marks[at], stack = open, append(stack, frame{at, g.gates[at].first})
		}
	}
	for start := range g.gates {
		for enter(int32(start)); len(stack) > 0; {
			top := &stack[len(stack)-1]
			if top.wire < 0 {
				marks[top.gate], order, stack = done, append(order, top.gate), stack[:len(stack)-1]
				continue
			}
			w := g.wires[top.wire]
			if top.wire = w.next; w.to >= 0 && marks[w.to] == open {
				return nil, g.errorAt(int(w.line), "the edge from node %d to node %d closes a cycle", g.gates[top.gate].id, g.gates[w.to].id)
			}
			enter(w.to)
		}
	}
	return order, nil
}

func (s *smoother) build(at int32) error {
	g := s.gates[at]
	build := s.buildAnd
	if g.kind == or || g.kind == no {
		build = s.buildOr
	}
	if err := build(at); err != nil {
		return err
	}
	for w := g.first; w >= 0; w = s.wires[w].next {
		if child := s.wires[w].to; child >= 0 {
			if s.gates[child].users--; s.gates[child].users == 0 {
				s.scopes[child] = nil
			}
		}
	}
	return nil
}

func (s *smoother) isFalse(w wire) bool { return w.to >= 0 && s.built[w.to] == None }

// gather adds a wire's variables to the union, and returns one that was in it, or 0.
func (s *smoother) gather(w wire) (common int32) {
	for _, l := range s.lits[w.from:w.until] {
		common = max(common, s.union.add(single(variable(l))))
	}
	if w.to >= 0 {
		common = max(common, s.union.add(s.scopes[w.to]...))
	}
	return common
}

// join adds a wire to the product under way. A constant or a lone literal or free
// variable needs no node of its own.
func (s *smoother) join(at int32, w wire) error {
	if v := s.gather(w); v != 0 {
		where := "in two of the AND's children"
		if s.gates[at].kind == or {
			where = "on this edge, and again on it or below it"
		}
		return s.errorAt(int(w.line), "node %d is not decomposable: variable %d is %s", s.gates[at].id, v, where)
	}
	if s.set = append(s.set, s.lits[w.from:w.until]...); w.to < 0 {
		return nil
	}
	child := s.built[w.to]
	if set, free, children := s.builder.Parts(child); len(children) == 0 && len(set)+len(free) <= 1 {
		s.set, s.free = append(s.set, set...), append(s.free, free...)
	} else {
		s.children = append(s.children, child)
	}
	return nil
}

// product ends the product under way.
func (s *smoother) product(at int32) (Node, error) {
	n := s.builder.Product(s.set, s.free, s.children)
	if s.set, s.free, s.children = s.set[:0], s.free[:0], s.children[:0]; s.builder.Bytes() > MaxBytes {
		return None, s.errorAt(int(s.gates[at].line), "the circuit is too large once it is made smooth")
	}
	return n, nil
}

func (s *smoother) buildAnd(at int32) (err error) {
	first := s.gates[at].first
	for w := first; w >= 0; w = s.wires[w].next {
		if s.isFalse(s.wires[w]) {
			return nil
		}
	}
	for w := first; w >= 0; w = s.wires[w].next {
		if err := s.join(at, s.wires[w]); err != nil {
			return err
		}
	}
	s.scopes[at] = s.union.take()
	s.built[at], err = s.product(at)
	return err
}

// buildOr leaves free in each branch the variables that only others have.
func (s *smoother) buildOr(at int32) error {
	g := s.gates[at]
	for w := g.first; w >= 0; w = s.wires[w].next {
		if !s.isFalse(s.wires[w]) {
			s.gather(s.wires[w])
		}
	}
	s.scopes[at], s.branches = s.union.take(), s.branches[:0]
	for w := g.first; w >= 0; w = s.wires[w].next {
		if s.isFalse(s.wires[w]) {
			continue
		}
		if err := s.join(at, s.wires[w]); err != nil {
			return err
		}
		s.free = s.union.takeMissing(s.free, s.scopes[at])
		branch, err := s.product(at)
		if err != nil {
			return err
		}
		s.branches = append(s.branches, branch)
	}
	s.built[at] = s.sum(int(g.line))
	return nil
}

// sum unites the branches. If they are just v and ¬v, then v is free.
func (s *smoother) sum(line int) Node {
	v := s.decider.variable(&s.builder.store, s.branches)
	if v == 0 && len(s.branches) > 1 && (s.trusted == 0 || line < s.trusted) {
		s.trusted = line
	}
	if v != 0 && !slices.ContainsFunc(s.branches, func(n Node) bool {
		set, free, children := s.builder.Parts(n)
		return len(set) != 1 || len(free)+len(children) > 0
	}) {
		return s.builder.Product(nil, []int32{v}, nil)
	}
	return s.builder.Sum(s.branches...)
}

// decider finds the variable that a sum decides.
type decider struct{ lits [2][]int32 }

// variable returns one that two branches plainly set both ways, or else 0.
func (d *decider) variable(s *store, branches []Node) int32 {
	const depth = 3 // of products within products; it bounds the work
	if len(branches) != 2 {
		return 0
	}
	a, _, _ := s.Parts(branches[0])
	if b, _, _ := s.Parts(branches[1]); len(a) > 0 && len(b) > 0 && a[0] == -b[0] {
		return variable(a[0])
	}
	for i, n := range branches {
		d.lits[i] = s.appendImplied(d.lits[i][:0], n, depth)
	}
	slices.Sort(d.lits[1])
	for _, l := range d.lits[0] {
		if _, found := slices.BinarySearch(d.lits[1], -l); found {
			return variable(l)
		}
	}
	return 0
}

func (s *store) appendImplied(lits []int32, n Node, depth int) []int32 {
	if s.IsSum(n) || depth < 0 {
		return lits
	}
	set, _, children := s.Parts(n)
	lits = append(lits, set...)
	for _, child := range children {
		lits = s.appendImplied(lits, child, depth-1)
	}
	return lits
}

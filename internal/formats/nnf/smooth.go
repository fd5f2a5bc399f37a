package nnf

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// smoother builds the circuit of a graph, children first. It holds a gate's scope
// only until the gate's last parent is built, unless it may have to mend.
type smoother struct {
	*graph
	ctx     context.Context
	builder *ddnnf.Builder
	built   []ddnnf.Node // by gate
	scopes  []*scope     // by gate
	depth   int          // of the scopes
	given   map[assumption]int32
	decider decider
	trusted int  // the line of the first OR that is not plainly a decision
	padded  bool // the graph was not smooth

	set, free, vars    []int32
	children, branches []ddnnf.Node
	own                []*scope // of the branches
	lastPad            *scope   // the last set of many that was left free
}

func newSmoother(ctx context.Context, g *graph, vars int) *smoother {
	return &smoother{graph: g, ctx: ctx, builder: ddnnf.NewBuilder(), depth: depthFor(vars), given: map[assumption]int32{},
		built: make([]ddnnf.Node, len(g.gates)), scopes: make([]*scope, len(g.gates))}
}

// smooth checks what the root reaches, and returns its circuit.
func (s *smoother) smooth() (*ddnnf.Circuit, error) {
	order, err := s.childrenFirst()
	if err != nil {
		return nil, err
	}
	for _, at := range order {
		if err := s.build(at); err != nil {
			return nil, err
		}
		for _, w := range s.wiresOf(at) {
			if w.to >= 0 && !s.ganak {
				if s.gates[w.to].users--; s.gates[w.to].users == 0 {
					s.scopes[w.to] = nil
				}
			}
		}
	}
	return s.builder.Finish(s.built[s.root]), nil
}

// clash is a variable that a conjunction has twice, the second time by the given wire.
type clash struct{ variable, wire int32 }

func (s *smoother) build(at int32) error {
	g, try := s.gates[at], s.buildOr
	if g.conjoins() {
		try = s.buildAnd
	}
	for {
		const lookEvery = 256
		if at%lookEvery == 0 && s.ctx.Err() != nil {
			return context.Cause(s.ctx)
		}
		c := try(at)
		if s.builder.Bytes() > ddnnf.MaxBytes {
			return s.errorAt(g.line, "the circuit is too large once it is made smooth")
		}
		if c.variable == 0 {
			return nil
		}
		if err := s.mend(at, c); err != nil {
			return err
		}
	}
}

func (s *smoother) isFalse(w wire) bool { return w.to >= 0 && s.built[w.to] == ddnnf.None }

// gather returns the variables of the wires from first to last, which are a conjunction.
// Lone variables go in together, since a new trie for each would be slow.
func (s *smoother) gather(first, last int32) (all *scope, c clash) {
	var total int32
	s.vars = s.vars[:0]
	for i := first; i >= 0; i = s.wires[i].next {
		w := s.wires[i]
		s.vars = s.appendVariables(s.vars, w)
		if below := s.below(w); below.len() == 1 {
			s.vars = below.appendTo(s.vars)
		} else {
			all, total = all.union(below), total+below.len()
		}
		if total > all.len() || i == last {
			break
		}
	}
	slices.Sort(s.vars)
	if all = all.with(s.vars, s.depth); all.len() == total+int32(len(s.vars)) {
		return all, clash{}
	}
	seen := map[int32]bool{}
	for i := first; ; i = s.wires[i].next {
		for _, v := range s.appendVariables(s.below(s.wires[i]).appendTo(nil), s.wires[i]) {
			if seen[v] {
				return nil, clash{v, i}
			}
			seen[v] = true
		}
	}
}

func (s *smoother) below(w wire) *scope {
	if w.to < 0 {
		return nil
	}
	return s.scopes[w.to]
}

func (s *smoother) appendVariables(vars []int32, w wire) []int32 {
	for _, l := range s.lits[w.from:w.until] {
		vars = append(vars, variable(l))
	}
	return vars
}

// join adds a wire to the product under way. A constant or a lone literal or free
// variable needs no node of its own.
func (s *smoother) join(w wire) {
	if s.set = append(s.set, s.lits[w.from:w.until]...); w.to < 0 {
		return
	}
	child := s.built[w.to]
	if set, free, children := s.builder.Parts(child); len(children) == 0 && len(set)+len(free) <= 1 {
		s.set, s.free = append(s.set, set...), append(s.free, free...)
	} else {
		s.children = append(s.children, child)
	}
}

// listed is the most free variables that get no node of their own.
const listed = 32

// padBranch is pad, but tries first to add a few variables to the last branch's many.
// Along a chain of decisions, one node for each then does.
func (s *smoother) padBranch(vars *scope) {
	last := s.lastPad
	if more := vars.len() - last.len(); last != nil && more > 0 && more <= listed && vars.free == ddnnf.None && vars.union(last) == vars {
		vars.free = s.builder.Product(nil, vars.without(last).appendTo(nil), []ddnnf.Node{last.free})
	}
	if s.pad(vars); vars.len() > listed {
		s.lastPad = vars
	}
}

// pad leaves variables free in the product under way. Many get a node for each
// subtrie, which all the sets that have that subtrie share.
func (s *smoother) pad(vars *scope) {
	if vars.len() <= listed {
		s.free = vars.appendTo(s.free)
		return
	}
	if vars.free == ddnnf.None {
		free, children := len(s.free), len(s.children)
		if vars.bits != 0 {
			s.free = vars.appendTo(s.free)
		}
		for _, kid := range vars.kids {
			s.pad(kid)
		}
		vars.free = s.builder.Product(nil, s.free[free:], s.children[children:])
		s.free, s.children = s.free[:free], s.children[:children]
	}
	s.children = append(s.children, vars.free)
}

// product ends the product under way.
func (s *smoother) product() ddnnf.Node {
	n := s.builder.Product(s.set, s.free, s.children)
	s.set, s.free, s.children = s.set[:0], s.free[:0], s.children[:0]
	return n
}

func (s *smoother) buildAnd(at int32) clash {
	for _, w := range s.wiresOf(at) {
		if s.isFalse(w) {
			return clash{}
		}
	}
	all, c := s.gather(s.gates[at].first, s.gates[at].last)
	if c.variable != 0 {
		return c
	}
	for _, w := range s.wiresOf(at) {
		s.join(w)
	}
	s.scopes[at], s.built[at] = all, s.product()
	return clash{}
}

// buildOr leaves free in each branch the variables that only others have.
func (s *smoother) buildOr(at int32) clash {
	var all *scope
	s.own, s.branches = s.own[:0], s.branches[:0]
	for i, w := range s.wiresOf(at) {
		if !s.isFalse(w) {
			own, c := s.gather(i, i)
			if c.variable != 0 {
				return c
			}
			all, s.own = all.union(own), append(s.own, own)
		}
	}
	for _, w := range s.wiresOf(at) {
		if !s.isFalse(w) {
			missing := all.without(s.own[len(s.branches)])
			s.join(w)
			s.padBranch(missing)
			s.branches, s.padded = append(s.branches, s.product()), s.padded || missing != nil
		}
	}
	s.scopes[at], s.built[at] = all, s.sum(int(s.gates[at].line))
	return clash{}
}

// sum unites the branches. If they are just v and ¬v, then v is free.
func (s *smoother) sum(line int) ddnnf.Node {
	v := s.decider.variable(s.builder, s.branches)
	if v == 0 && len(s.branches) > 1 && (s.trusted == 0 || line < s.trusted) {
		s.trusted = line
	}
	if v != 0 && !slices.ContainsFunc(s.branches, func(n ddnnf.Node) bool {
		set, free, children := s.builder.Parts(n)
		return len(set) != 1 || len(free)+len(children) > 0
	}) {
		return s.builder.Product(nil, []int32{v}, nil)
	}
	return s.builder.Sum(s.branches...)
}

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

// extend returns a scope with a wire's variables, or else one that it would get twice.
func (s *smoother) extend(some *scope, w wire) (all *scope, twice int32) {
	var below *scope
	if w.to >= 0 {
		below = s.scopes[w.to]
	}
	s.vars = s.vars[:0]
	for _, l := range s.lits[w.from:w.until] {
		s.vars = append(s.vars, variable(l))
	}
	slices.Sort(s.vars)
	if all = some.union(below).with(s.vars, s.depth); all.len() == some.len()+below.len()+int32(len(s.vars)) {
		return all, 0
	}
	s.vars = below.appendTo(some.appendTo(s.vars))
	slices.Sort(s.vars)
	i := 1
	for s.vars[i] != s.vars[i-1] {
		i++
	}
	return nil, s.vars[i]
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

// pad leaves variables free in the product under way. Many get a node for each
// subtrie, which all the sets that have that subtrie share.
func (s *smoother) pad(vars *scope) {
	const listed = 32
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

func (s *smoother) buildAnd(at int32) (c clash) {
	for _, w := range s.wiresOf(at) {
		if s.isFalse(w) {
			return clash{}
		}
	}
	var all *scope
	for i, w := range s.wiresOf(at) {
		if all, c.variable = s.extend(all, w); c.variable != 0 {
			return clash{c.variable, i}
		}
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
			own, twice := s.extend(nil, w)
			if twice != 0 {
				return clash{twice, i}
			}
			all, s.own = all.union(own), append(s.own, own)
		}
	}
	for _, w := range s.wiresOf(at) {
		if !s.isFalse(w) {
			missing := all.without(s.own[len(s.branches)])
			s.join(w)
			s.pad(missing)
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

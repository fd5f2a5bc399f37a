// Package linear simplifies a problem by linear algebra over GF(2). It takes the
// XOR rows together with those that clauses spell out, and solves them for the
// variables that nothing else constrains.
package linear

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/base/unionfind"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// The techniques.
var (
	Gauss   = technique.New("gauss")
	Finding = technique.New("xor-finding") // of XORs among the clauses
)

// Options adjusts a reduction.
type Options struct {
	Off technique.Set
	// Define asks for the definitions of the variables that are solved for.
	Define bool
	// KeepShown keeps the models over the shown variables, and not only their count.
	KeepShown bool
	// Rows says that the caller can propagate rows, and wants as rows the XORs that
	// are hard as clauses: the long and the tangled ones.
	Rows bool
}

// kind orders the variables for elimination. A private variable is in no clause
// but those of equations, and has no weight.
type kind uint8

const (
	privateHidden kind = iota // can satisfy any one equation, which may then go
	hidden
	privateShown // is defined by any one equation of shown variables, which may then go
	shown
)

// reducer holds what all groups of equations share.
type reducer struct {
	ctx    context.Context
	define bool
	kinds  []kind  // by variable
	index  []int32 // by variable: scratch, 0 between uses
}

// Reduce returns a problem with the same variables and the same count. A shown
// variable that it has solved for is fixed to false, or else has a definition and is
// in no clause or row. Equations are rewritten
// only where that leaves much less, since elimination makes sparse ones dense.
// If the context ends, less is reduced.
func Reduce(ctx context.Context, m problem.Mixed, opts Options) (problem.Mixed, problem.Definitions) {
	if opts.Off.Has(Gauss) {
		return m, nil
	}
	var sources []source
	for row := range m.XORs.All() {
		sources = append(sources, source{equation: fromRow(row)})
	}
	if !opts.Off.Has(Finding) {
		sources = append(sources, find(&m.Rest.Clauses)...)
	}
	if !slices.ContainsFunc(sources, source.proper) {
		return m, nil
	}
	r := &reducer{ctx, opts.Define, classify(m.Rest, sources, opts.KeepShown), make([]int32, m.Rest.Vars+1)}
	var rows cnf.Rows
	var solved problem.Definitions
	replaced, changed := make([]bool, m.Rest.Clauses.Len()), false
	for _, group := range r.groups(sources) {
		reduced, ok := r.reduce(group, opts.Rows)
		if ok {
			solved, changed = append(solved, reduced.solved...), true
			for _, e := range reduced.equations {
				e.addTo(&rows)
			}
		}
		for _, s := range group {
			if !ok && s.clauses == nil {
				s.addTo(&rows)
			}
			for _, c := range s.clauses {
				replaced[c] = ok
			}
		}
	}
	if !changed {
		return m, nil
	}
	rest := &problem.Problem{Vars: m.Rest.Vars, Hidden: m.Rest.Hidden, Weights: m.Rest.Weights}
	for c, gone := range replaced {
		if !gone {
			rest.Clauses.Add(m.Rest.Clauses.At(c)...)
		}
	}
	for ; len(solved) > 0 && !opts.Define; solved = solved[1:] {
		rest.Clauses.Add(-cnf.Lit(solved[0].Lits[0].Var()))
	}
	return problem.Mixed{Rest: rest, XORs: rows}, solved
}

// proper reports more than a unit or an equivalence, which any simplifier handles.
func (s source) proper() bool { return len(s.vars) > 2 }

func classify(p *problem.Problem, sources []source, keepShown bool) []kind {
	linear, used := make([]bool, p.Clauses.Len()), make([]bool, p.Vars+1)
	for _, s := range sources {
		for _, c := range s.clauses {
			linear[c] = true
		}
	}
	for c := range linear {
		for _, l := range p.Clauses.At(c) {
			used[l.Var()] = used[l.Var()] || !linear[c]
		}
	}
	for v := range p.Weights {
		used[v] = true
	}
	kinds := make([]kind, p.Vars+1)
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			kinds[v] = privateShown
		}
		if used[v] || keepShown && p.Shown(v) {
			kinds[v]++
		}
	}
	return kinds
}

// groups parts the equations into sets that share no variable.
func (r *reducer) groups(sources []source) [][]source {
	sets := unionfind.New(len(sources))
	for i, s := range sources {
		for _, v := range s.vars {
			if r.index[v] != 0 {
				sets.Join(i, int(r.index[v]-1))
			}
			r.index[v] = int32(i + 1)
		}
	}
	clear(r.index)
	labels, n := sets.Labels()
	groups := make([][]source, n)
	for i, s := range sources {
		groups[labels[i]] = append(groups[labels[i]], s)
	}
	return groups
}

// system is a group of equations, with the shown variables that have left it.
type system struct {
	equations []equation
	solved    problem.Definitions
}

// solve returns an equation as the definition of one of its variables. Unless definitions
// are wanted, that holds only the variable.
func (r *reducer) solve(v int32, e func() equation) problem.Definition {
	d := problem.Definition{Lits: []cnf.Lit{cnf.Lit(v)}, Parity: true}
	if !r.define {
		return d
	}
	own := e()
	for _, other := range own.vars {
		if other != v {
			d.Lits = append(d.Lits, cnf.Lit(other))
		}
	}
	if !own.odd {
		d.Lits[0] = -d.Lits[0]
	}
	return d
}

// gates is about how many XOR gates the equations take.
func (s system) gates() (n int) {
	for _, e := range s.equations {
		n += max(len(e.vars)-2, 0)
	}
	return n
}

// long reports an equation that clauses could only hold as a chain.
func (s system) long() bool {
	return slices.ContainsFunc(s.equations, func(e equation) bool { return len(e.vars) > 2*maxFound })
}

// reduce reports false if the group is better left as it is.
func (r *reducer) reduce(group []source, preferRows bool) (system, bool) {
	if !slices.ContainsFunc(group, source.proper) {
		return system{}, false
	}
	var given system
	for _, s := range group {
		given.equations = append(given.equations, s.equation)
	}
	best := r.contract(r.contract(given, privateHidden), privateShown)
	if dense, ok := r.eliminate(best); ok && dense.gates() <= best.gates() {
		best = dense
	}
	return best, 3*best.gates() <= 2*given.gates() || preferRows && (best.long() || r.tangled(best))
}

// tangled reports that most equations remain if those with a variable of their own
// are taken away for as long as there are any. Of a circuit's gates none remain.
func (r *reducer) tangled(s system) bool {
	const many = 32
	holders := map[int32]int{} // by variable: the XOR of the places of its equations
	for i, e := range s.equations {
		for _, v := range e.vars {
			r.index[v]++
			holders[v] ^= i
		}
	}
	var lone []int32
	left := 0
	for _, e := range s.equations {
		for _, v := range e.vars {
			if r.index[v] == 1 {
				lone = append(lone, v)
			}
		}
		if len(e.vars) > 2 {
			left++
		}
	}
	for ; len(lone) > 0; lone = lone[1:] {
		if r.index[lone[0]] != 1 {
			continue
		}
		i := holders[lone[0]]
		for _, v := range s.equations[i].vars {
			holders[v] ^= i
			if r.index[v]--; r.index[v] == 1 {
				lone = append(lone, v)
			}
		}
		if len(s.equations[i].vars) > 2 {
			left--
		}
	}
	for v := range holders {
		r.index[v] = 0
	}
	return left >= many && 2*left >= len(s.equations)
}

// ends is a variable with the first and the last of the equations that have it.
type ends struct{ v, first, last, count int32 }

// contract adds up equations that are linked by a private variable of the given
// kind which is in no third one. That undoes chains, in linear time.
func (r *reducer) contract(s system, link kind) system {
	var links, forest []ends
	for i, e := range s.equations {
		// Hidden variables would keep an equation from defining a shown one.
		defines := link == privateHidden || !slices.ContainsFunc(e.vars, func(v int32) bool { return r.kinds[v] <= hidden })
		for _, v := range e.vars {
			if r.kinds[v] != link {
				continue
			}
			if r.index[v] == 0 {
				links = append(links, ends{v: v, first: int32(i)})
				r.index[v] = int32(len(links))
			}
			l := &links[r.index[v]-1]
			if l.last, l.count = int32(i), l.count+1; !defines {
				l.count += 2
			}
		}
	}
	sets, out := unionfind.New(len(s.equations)), system{solved: s.solved}
	for _, l := range links {
		if r.index[l.v] = 0; l.count == 2 && sets.Join(int(l.first), int(l.last)) && link == privateShown {
			forest = append(forest, l)
		}
	}
	out.solved = append(slices.Clip(out.solved), r.peel(s.equations, forest)...)
	labels, n := sets.Labels()
	out.equations = make([]equation, n)
	for i, e := range s.equations {
		sum := &out.equations[labels[i]]
		sum.vars, sum.odd = append(sum.vars, e.vars...), sum.odd != e.odd
	}
	for i, e := range out.equations {
		out.equations[i] = newEquation(e.vars, e.odd)
	}
	return out
}

// peel defines the links of a forest of equations. The equation at a leaf gives its one
// link, which leaves a smaller forest.
func (r *reducer) peel(equations []equation, forest []ends) (solved problem.Definitions) {
	degree, held := make([]int32, len(equations)), make([]int, len(equations)) // held is the XOR of its links' places
	for i, l := range forest {
		for _, e := range [2]int32{l.first, l.last} {
			degree[e], held[e] = degree[e]+1, held[e]^i
		}
	}
	for leaf := range int32(len(equations)) {
		for degree[leaf] == 1 {
			i := held[leaf]
			solved = append(solved, r.solve(forest[i].v, func() equation { return equations[leaf] }))
			degree[leaf] = 0
			leaf ^= forest[i].first ^ forest[i].last
			degree[leaf], held[leaf] = degree[leaf]-1, held[leaf]^i
		}
	}
	slices.Reverse(solved) // Each rests on those peeled before it.
	return solved
}

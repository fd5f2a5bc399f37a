package pogcheck

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// batch is a set of clauses, among the batchSize that one walk asks about.
type batch struct{ a, b, c, d uint64 }

const batchSize = 256

func only(i int) batch {
	var words [4]uint64
	words[i/64] = 1 << (i % 64)
	return batch{words[0], words[1], words[2], words[3]}
}

func (s batch) empty() bool           { return s.a|s.b|s.c|s.d == 0 }
func (s batch) or(t batch) batch      { return batch{s.a | t.a, s.b | t.b, s.c | t.c, s.d | t.d} }
func (s batch) and(t batch) batch     { return batch{s.a & t.a, s.b & t.b, s.c & t.c, s.d & t.d} }
func (s batch) without(t batch) batch { return batch{s.a &^ t.a, s.b &^ t.b, s.c &^ t.c, s.d &^ t.d} }

// answer is what a walk has found out about a node with several parents.
type answer struct {
	walk            int
	asked, entailed batch
}

type walker struct {
	*graph
	having  []batch // by index of a literal, counting variables by rank
	all     batch
	walk    int
	slot    []int32 // by node: one more than its place in answers, if it has one
	answers []answer
	spans   []span // by node
	wide    map[*node]*group
	ranks   []int32 // of the batch's literals, ascending
	span    span    // of those
}

// span holds the least and the greatest of some ranks.
type span struct{ least, greatest int32 }

var noSpan = span{least: math.MaxInt32}

func (s span) with(t span) span { return span{min(s.least, t.least), max(s.greatest, t.greatest)} }

// group holds the arguments of a wide product in a tree, so that a walk meets only
// those that may speak of its clauses.
type group struct {
	span
	args   []int32
	halves [2]*group // nil for few arguments
}

const fewArgs = 64

func (w *walker) spanOf(args ...int32) span {
	s := noSpan
	for _, l := range args {
		if v := abs(l); v <= w.vars {
			s = s.with(span{w.rank[v], w.rank[v]})
		} else {
			s = s.with(w.spans[v-w.vars-1])
		}
	}
	return s
}

func (w *walker) newGroup(args []int32) *group {
	if len(args) <= fewArgs {
		return &group{span: w.spanOf(args...), args: args}
	}
	a, b := w.newGroup(args[:len(args)/2]), w.newGroup(args[len(args)/2:])
	return &group{span: a.with(b.span), halves: [2]*group{a, b}}
}

func newWalker(g *graph) *walker {
	w := &walker{graph: g, having: make([]batch, 2*len(g.ranked)), slot: make([]int32, len(g.nodes)),
		spans: make([]span, len(g.nodes)), wide: map[*node]*group{}}
	var shared int32
	for _, v := range g.order {
		n, i := g.node(v), v-g.vars-1
		if n.parents > 1 {
			shared++
			w.slot[i] = shared
		}
		args := g.args.at(n.args)
		if w.spans[i] = w.spanOf(args...); len(args) > 4*fewArgs {
			slices.SortFunc(args, func(a, b int32) int { return cmp.Compare(w.spanOf(a).least, w.spanOf(b).least) })
			w.wide[n] = w.newGroup(args)
		}
	}
	w.answers = make([]answer, shared)
	return w
}

// goal is a clause of the formula, as ascending indexes of ranked literals.
type goal struct {
	id   int
	lits []int32
}

// entails checks that the root entails the given clauses of the formula. A literal
// entails the clauses that have it, a product those that some argument does, and a
// sum those that both do. Clauses that begin alike share a walk from the root, which
// turns back wherever all of them are settled, or none has a variable in the node's span.
func (g *graph) entails(ctx context.Context, ids []int) error {
	w := newWalker(g)
	for goals := range slices.Chunk(g.goals(ids), batchSize) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		w.walk, w.all, w.ranks, w.span = w.walk+1, batch{}, w.ranks[:0], noSpan
		for i, goal := range goals {
			w.all = w.all.or(only(i))
			for _, l := range goal.lits {
				w.having[l] = w.having[l].or(only(i))
				w.ranks, w.span = append(w.ranks, l/2), w.span.with(span{l / 2, l / 2})
			}
		}
		if len(w.wide) > 0 {
			slices.Sort(w.ranks)
		}
		entailed := w.visit(g.root, w.all)
		for i, goal := range goals {
			if entailed.and(only(i)).empty() {
				return reject(0, "the root is not shown to entail clause %d of the formula; is this the certificate of another?", goal.id)
			}
			for _, l := range goal.lits {
				w.having[l] = batch{}
			}
		}
	}
	return nil
}

func (g *graph) rankedIndex(l int32) int32 { return 2*g.rank[abs(l)] + int32(uint32(l)>>31) }

// goals returns the clauses in order, without tautologies and without the literals
// that the graph never speaks of.
func (g *graph) goals(ids []int) []goal {
	goals, storage := make([]goal, 0, len(ids)), make([]int32, 0, g.formula.Clauses.Literals())
	seenIn := make([]int32, 2*g.vars+2)
	for _, id := range ids {
		start, tautology := len(storage), false
		for _, lit := range g.formula.Clauses.At(id - 1) {
			l := int32(lit)
			seenIn[index(l)], tautology = int32(id), tautology || seenIn[index(-l)] == int32(id)
			if g.rank[abs(l)] != 0 {
				storage = append(storage, g.rankedIndex(l))
			}
		}
		if slices.Sort(storage[start:]); !tautology {
			goals = append(goals, goal{id, storage[start:]})
		}
	}
	slices.SortFunc(goals, func(a, b goal) int { return slices.Compare(a.lits, b.lits) })
	return goals
}

// visit returns those of the asked clauses that a literal or node entails. A node
// is worked out at most twice a walk: the second time for all the clauses.
func (w *walker) visit(l int32, asked batch) batch {
	switch {
	case abs(l) <= w.vars:
		return asked.and(w.having[w.rankedIndex(l)])
	case l < 0 || asked.empty(): // What a negated node entails takes d lines to show.
		return batch{}
	case w.spans[l-w.vars-1].least > w.span.greatest || w.spans[l-w.vars-1].greatest < w.span.least:
		return batch{}
	case w.slot[l-w.vars-1] == 0:
		return w.combine(w.node(l), asked)
	}
	known := &w.answers[w.slot[l-w.vars-1]-1]
	if known.walk != w.walk {
		*known = answer{w.walk, asked, w.combine(w.node(l), asked)}
	} else if !asked.without(known.asked).empty() {
		known.entailed = known.entailed.or(w.combine(w.node(l), w.all.without(known.asked)))
		known.asked = w.all
	}
	return asked.and(known.entailed)
}

func (w *walker) combine(n *node, asked batch) batch {
	args := w.args.at(n.args)
	if n.kind == sum {
		return w.visit(args[1], w.visit(args[0], asked))
	}
	if len(args) > 4*fewArgs {
		return w.search(w.wide[n], asked)
	}
	return w.some(args, asked)
}

// search is some for a group.
func (w *walker) search(g *group, asked batch) batch {
	switch i, _ := slices.BinarySearch(w.ranks, g.least); {
	case i == len(w.ranks) || w.ranks[i] > g.greatest || asked.empty():
		return batch{}
	case g.halves[0] == nil:
		return w.some(g.args, asked)
	}
	entailed := w.search(g.halves[0], asked)
	return entailed.or(w.search(g.halves[1], asked.without(entailed)))
}

// some returns those of the asked clauses that one of the arguments entails.
func (w *walker) some(args []int32, asked batch) batch {
	w.result.Visits += int64(len(args))
	open := asked
	for _, l := range args {
		if abs(l) <= w.vars {
			if open = open.without(w.having[w.rankedIndex(l)]); open.empty() {
				return asked
			}
		}
	}
	for _, l := range args {
		if l > w.vars {
			open = open.without(w.visit(l, open))
		}
	}
	return asked.without(open)
}

package pogcheck

import (
	"context"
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
}

// goal is a clause of the formula, as ascending indexes of ranked literals.
type goal struct {
	id   int
	lits []int32
}

// entails checks that the root entails the given clauses of the formula. A literal
// entails the clauses that have it, a product those that some argument does, and a
// sum those that both do. Clauses that begin alike share a walk from the root, which
// turns back wherever all of them are settled.
func (g *graph) entails(ctx context.Context, ids []int) error {
	w := &walker{graph: g, having: make([]batch, 2*len(g.ranked)), slot: make([]int32, len(g.nodes))}
	var shared int32
	for i, n := range g.nodes {
		if n.parents > 1 {
			shared++
			w.slot[i] = shared
		}
	}
	w.answers = make([]answer, shared)
	for goals := range slices.Chunk(g.goals(ids), batchSize) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		w.walk, w.all = w.walk+1, batch{}
		for i, goal := range goals {
			w.all = w.all.or(only(i))
			for _, l := range goal.lits {
				w.having[l] = w.having[l].or(only(i))
			}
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

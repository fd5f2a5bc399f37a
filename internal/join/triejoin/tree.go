package triejoin

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// tree is the elimination forest of an order: a variable's parent is the last of
// the earlier ones in its bag. Once a variable and its ancestors have values,
// its children's subtrees are independent. All workers share one tree.
type tree struct {
	options Options
	domain  int
	nodes   []*node // by variable
	roots   []*node
	lists   []*list
	memos   int // how many keys there are

	// To list the answers, the gates must have an extension, and then the chain is bound.
	gates []*node
	chain []link
}

// node is a variable, with the conditions in which it is the last.
type node struct {
	v        int
	children []*node        // those without a head variable first
	context  hypergraph.Set // the ancestors on which the subtree depends
	head     bool
	hasHead  bool // in the subtree

	within, outside []*list // the atoms, and the negated ones
	bounds          []bound
	differs         []int // variables that it must not equal

	counts, extensions *key   // where results are cached; nil for nowhere
	chain              []link // for listing the subtree, if the node projects
}

// projects reports a variable that is not in the head, above one that is.
func (n *node) projects() bool { return n.hasHead && !n.head }

// list is one level of an atom's trie: the values that a variable may take,
// given those of the atom's earlier variables.
type list struct {
	id, level int
	trie      *trie
	v         int
	above     *list // nil at level 0
}

// bound requires "this variable op other".
type bound struct {
	op    query.Op
	other int
}

// link is one step in listing: a variable with a head variable in its subtree.
type link struct {
	*node
	gates []*node // children that must have an extension before going on
	// seen is set where a variable stops mattering. It holds the values of those
	// that still do, so that what follows runs once for each.
	seen *key
}

// key says by which variables a memo is indexed.
type key struct {
	id int
	// scope is the last of the leading variables that all belong to the key, or
	// -1. Their values never return, so the memo is emptied when this one
	// changes, and only the other variables are looked up.
	scope int
	vars  []int
	// shared serves all workers where one variable is the whole key.
	shared []sharedSlot
}

func newTree(j *relation.Join, order []int, o Options) *tree {
	t := &tree{options: o, domain: j.Domain, nodes: make([]*node, j.Vars)}
	for v, bag := range j.Graph().Bags(order) {
		t.nodes[v] = &node{v: v, context: bag &^ (1 << v), head: j.Head.Has(v), hasHead: j.Head.Has(v)}
	}
	for i, v := range slices.Backward(order) {
		n, siblings := t.nodes[v], &t.roots
		for _, u := range slices.Backward(order[:i]) {
			if parent := t.nodes[u]; n.context.Has(u) {
				siblings, parent.hasHead = &parent.children, parent.hasHead || n.hasHead
				break
			}
		}
		at := 0
		for n.hasHead && at < len(*siblings) && !(*siblings)[at].hasHead {
			at++
		}
		*siblings = slices.Insert(*siblings, at, n)
	}
	t.addAtoms(j, order)
	t.addComparisons(j, order)
	for _, root := range t.roots {
		t.addCaches(root, nil)
	}
	for _, n := range t.nodes {
		if n.projects() {
			n.chain = t.newChain([]*node{n})
		}
	}
	t.gates, t.chain = gatesAmong(t.roots), t.newChain(t.roots)
	return t
}

func (t *tree) addAtoms(j *relation.Join, order []int) {
	type layout struct {
		rows    *relation.Relation
		columns string
	}
	tries := map[layout]*trie{}
	for _, atom := range j.Atoms {
		columns := atom.ColumnsBy(order)
		at := layout{atom.Rows, fmt.Sprint(columns)}
		if tries[at] == nil {
			tries[at] = newTrie(atom.Rows.Permuted(columns), j.Domain)
		}
		var above *list
		for level, column := range columns {
			n := t.nodes[atom.Vars[column]]
			l := &list{id: len(t.lists), level: level, trie: tries[at], v: n.v, above: above}
			t.lists, above = append(t.lists, l), l
			if !atom.Negated {
				n.within = append(n.within, l)
			} else if level == len(columns)-1 {
				n.outside = append(n.outside, l)
			}
		}
	}
}

func (t *tree) addComparisons(j *relation.Join, order []int) {
	for _, c := range j.Comparisons {
		if slices.Index(order, c.Left) < slices.Index(order, c.Right) {
			c = relation.Comparison{Left: c.Right, Right: c.Left, Op: c.Op.Flip()}
		}
		if n := t.nodes[c.Left]; c.Op == query.NotEqual {
			n.differs = append(n.differs, c.Right)
		} else {
			n.bounds = append(n.bounds, bound{c.Op, c.Right})
		}
	}
}

// addCaches gives a cache to each subtree that ignores one of its ancestors,
// unless its result is just the length of a list.
func (t *tree) addCaches(n *node, ancestors []int) {
	trivial := len(n.children) == 0 && len(n.within)+len(n.outside) == 1
	if !t.options.NoCache && !trivial && n.context.Len() < len(ancestors) {
		n.extensions = t.newCache(ancestors, n.context)
		// A count that depends on its parent's whole bag is asked for only once.
		if parent := t.nodes[ancestors[len(ancestors)-1]]; n.context != parent.context|1<<parent.v {
			n.counts = t.newCache(ancestors, n.context)
		}
	}
	for _, child := range n.children {
		t.addCaches(child, append(ancestors, n.v))
	}
}

func (t *tree) newCache(ancestors []int, by hypergraph.Set) *key {
	k := t.newKey(ancestors, by)
	if k.scope < 0 && len(k.vars) == 1 {
		k.shared = make([]sharedSlot, t.domain)
	}
	return k
}

// newKey indexes a memo by some of the variables bound so far, which are in order.
func (t *tree) newKey(bound []int, by hypergraph.Set) *key {
	k := &key{id: t.memos, scope: -1}
	t.memos++
	for ; len(bound) > 0 && by.Has(bound[0]); bound = bound[1:] {
		k.scope = bound[0]
	}
	k.vars = slices.DeleteFunc(slices.Clone(bound), func(v int) bool { return !by.Has(v) })
	return k
}

// newChain lines up, in preorder, the variables below tops that lead to the head.
func (t *tree) newChain(tops []*node) []link {
	var (
		chain []link
		visit func([]*node)
	)
	visit = func(nodes []*node) {
		for _, n := range nodes {
			if n.hasHead {
				chain = append(chain, link{node: n, gates: gatesAmong(n.children)})
				visit(n.children)
			}
		}
	}
	visit(tops)

	var (
		bound []int
		live  hypergraph.Set
	)
	for i, l := range chain {
		bound, live = append(bound, l.v), live|1<<l.v
		var needed hypergraph.Set
		for k, other := range chain {
			if k > i {
				needed |= other.context
			} else if other.head {
				needed |= 1 << other.v
			}
		}
		if live&^needed != 0 {
			live &= needed
			chain[i].seen = t.newKey(bound, live)
		}
	}
	return chain
}

// gatesAmong returns the siblings to test for an extension before any is listed,
// so that listing meets no dead end twice. An only child without a cache is its own test.
func gatesAmong(siblings []*node) []*node {
	if len(siblings) == 1 && siblings[0].hasHead && siblings[0].extensions == nil {
		return nil
	}
	return siblings
}

package triejoin

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/memo"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// tree is the forest of an order, with each variable's conditions and caches. All
// workers share one tree.
type tree struct {
	options Options
	domain  int
	nodes   []*node // by variable
	roots   []*node
	lists   []*list
	keys    []*key
	tries   []*trie
	// constants are the codes that filters name. They follow the variables' values.
	constants []uint32

	// To list the answers, the gates must have an extension, and then the chain is bound.
	gates []*node
	chain []link
}

// node is a variable, with the conditions in which it is the last.
type node struct {
	v        int
	children []*node // those without a head variable first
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
	seen  *key    // as in hypergraph.Link
}

// key says by which variables a memo is indexed.
type key struct {
	hypergraph.Key
	id int
	// shared serves all workers where one variable is the whole key.
	shared memo.Pages[sharedSlot]
}

func newTree(j *relation.Join, order []int, o Options) *tree {
	f := j.Graph().Forest(order, j.Head)
	t := &tree{options: o, domain: j.Domain, nodes: make([]*node, j.Vars)}
	for _, v := range slices.Backward(order) {
		t.nodes[v] = &node{v: v, children: t.nodesOf(f.Children[v]), head: j.Head.Has(v), hasHead: f.Leading.Has(v)}
	}
	t.roots = t.nodesOf(f.Roots)
	t.addAtoms(j, order)
	t.addComparisons(j, order)
	for _, n := range t.nodes {
		t.addCaches(f, n)
	}
	for _, n := range t.nodes {
		if n.projects() {
			n.chain = t.newChain(f.Chain([]int{n.v}))
		}
	}
	t.gates, t.chain = gatesAmong(t.roots), t.newChain(f.Chain(f.Roots))
	return t
}

func (t *tree) nodesOf(vars []int) (nodes []*node) {
	for _, v := range vars {
		nodes = append(nodes, t.nodes[v])
	}
	return nodes
}

func (t *tree) addAtoms(j *relation.Join, order []int) {
	tries := map[*relation.Trie]*trie{}
	for _, atom := range j.Atoms {
		columns := atom.ColumnsBy(order)
		at := atom.Rows.Trie(columns)
		if tries[at] == nil {
			tries[at] = newTrie(at, len(t.tries), atom.Rows.Len(), j.Domain)
			t.tries = append(t.tries, tries[at])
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
		t.nodes[c.Left].require(c.Op, c.Right)
	}
	for i, f := range j.Filters {
		t.constants = append(t.constants, f.Code)
		t.nodes[f.Var].require(f.Op, j.Vars+i)
	}
}

func (n *node) require(op query.Op, other int) {
	if op == query.NotEqual {
		n.differs = append(n.differs, other)
	} else {
		n.bounds = append(n.bounds, bound{op, other})
	}
}

// addCaches gives a cache to a subtree that recurs, unless its result is just the
// length of a list.
func (t *tree) addCaches(f *hypergraph.Forest, n *node) {
	trivial := len(n.children) == 0 && len(n.within)+len(n.outside) == 1
	if t.options.NoCache || trivial || !f.Recurs(n.v) {
		return
	}
	by := hypergraph.NewKey(f.Ancestors[n.v], f.Context[n.v])
	if n.extensions = t.newCache(by); f.CountRecurs(n.v) {
		n.counts = t.newCache(by)
	}
}

func (t *tree) newCache(by hypergraph.Key) *key {
	k := t.newKey(by)
	if k.Scope < 0 && len(k.Vars) == 1 {
		k.shared = memo.NewPages[sharedSlot](t.domain)
	}
	return k
}

func (t *tree) newKey(by hypergraph.Key) *key {
	t.keys = append(t.keys, &key{Key: by, id: len(t.keys)})
	return t.keys[len(t.keys)-1]
}

func (t *tree) newChain(links []hypergraph.Link) []link {
	chain := make([]link, len(links))
	for i, l := range links {
		n := t.nodes[l.Var]
		if chain[i] = (link{node: n, gates: gatesAmong(n.children)}); l.Seen != nil {
			chain[i].seen = t.newKey(*l.Seen)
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

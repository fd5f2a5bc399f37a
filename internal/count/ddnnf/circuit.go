// Package ddnnf holds a formula's models as a smooth d-DNNF (Darwiche and
// Marquis, JAIR 2002), on which a count, all marginals or a sample take one
// pass and no search.
package ddnnf

// Node is a set of assignments to some variables, its scope.
type Node = int32

// None is the node without models. Every other node has a model.
const None Node = 0

// Circuit is a list of nodes, each after its children, with the root last. It
// has no weights and never changes, so goroutines can share it.
//
// A product sets some literals, leaves some variables free, and joins children;
// no variable is in two of these. A sum unites children that have one scope and
// no model in common. The root's scope is the shown variables.
type Circuit struct {
	store
}

// store lays the nodes out flat. Node n owns items[heads[n].at:heads[n+1].at]:
// its literals, then its free variables, then its children.
type store struct {
	heads []head // and one more, for the end of the last node
	items []int32
}

type head struct {
	at        uint32
	set, free int32 // how many; set is isSum for a sum
}

const isSum = -1

// Len returns the number of nodes, with None.
func (s *store) Len() int { return len(s.heads) - 1 }

// IsSum tells a sum from a product. None is the empty sum.
func (s *store) IsSum(n Node) bool { return s.heads[n].set == isSum }

// Parts returns a node's literals, free variables and children, which the
// caller must not change. A sum has only children.
func (s *store) Parts(n Node) (set, free []int32, children []Node) {
	h := s.heads[n]
	items := s.items[h.at:s.heads[n+1].at]
	k := max(h.set, 0)
	return items[:k], items[k : k+h.free], items[k+h.free:]
}

// Children returns a node's children, which the caller must not change.
func (s *store) Children(n Node) []Node {
	h := s.heads[n]
	return s.items[h.at+uint32(max(h.set, 0)+h.free) : s.heads[n+1].at]
}

// Root returns the last node, which is None if there is no model.
func (c *Circuit) Root() Node { return Node(c.Len() - 1) }

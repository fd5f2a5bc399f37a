package nnf

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// d4Writer writes a circuit in the shape that d4 gives it. A product is an edge
// from an OR: its literals, and a target that stands for its children. Free
// variables go unsaid. The ids rise from 1 and are declared before use, and node 1
// is the root and an OR with one child.
type d4Writer struct {
	*ddnnf.Circuit
	out   *lineWriter
	last  int32   // id
	yes   int32   // the id of true, or 0
	inner []bool  // by node: a product that is written as part of its one parent
	bare  []bool  // by node: a product that is known to set no literal
	ids   []int32 // by node: of an OR that stands for it, or 0
	// targets has by product the id for its children, or 0 if it has none.
	targets []int32

	lits, parts []int32
	stack       []ddnnf.Node
	decider     decider
}

// writeD4 returns the id of the node below the seal.
func writeD4(out *lineWriter, f File, checksum uint32) (body int32) {
	c := f.Circuit
	w := &d4Writer{Circuit: c, out: out, inner: innerProducts(c), bare: make([]bool, c.Len()), ids: make([]int32, c.Len()), targets: make([]int32, c.Len())}
	seal := sealWhole
	if f.Projected {
		seal = sealProjected
	}
	w.declare("o")
	for range seal {
		w.declare("a")
	}
	bottom := w.last
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		if c.IsSum(n) {
			w.ids[n] = w.or(c.Children(n)...)
		} else if !w.inner[n] {
			w.targets[n] = w.and(w.childIDs(n))
		}
	}
	body = w.body(f)
	w.edge(bottom, out.links(f.Source.links(checksum), body, w.link), nil)
	for id := bottom; id > 1; id-- { // The root's edge comes last, so any cut shows.
		w.edge(id-1, id, nil)
	}
	return body
}

func (w *d4Writer) link(bit bool, below int32) int32 {
	kind := "a"
	if bit {
		kind = "o"
	}
	id := w.declare(kind)
	w.edge(id, below, nil)
	return id
}

// innerProducts marks the products whose only parent is a product.
func innerProducts(c *ddnnf.Circuit) []bool {
	inner, seen := make([]bool, c.Len()), make([]bool, c.Len())
	for n := range ddnnf.Node(c.Len()) {
		for _, child := range c.Children(n) {
			inner[child], seen[child] = !seen[child] && !c.IsSum(n) && !c.IsSum(child), true
		}
	}
	return inner
}

// body returns a node for the root that mentions the variables which the seal
// speaks of. One that is free in all models gets a decision of its own.
func (w *d4Writer) body(f File) int32 {
	if w.Root() == ddnnf.None {
		or, no := w.declare("o"), w.declare("f")
		w.edge(or, no, []int32{int32(f.Vars)}[:min(f.Vars, 1)])
		return or
	}
	root, uses := w.idOf(w.Root()), w.Uses(f.Vars)
	if !f.Projected && uses[f.Vars] == ddnnf.OnlyFree {
		// Above the rest, not beside it: cpog-gen wants clauses for each child of an AND.
		return w.either(int32(f.Vars), root)
	}
	var parts []int32
	if root != 0 {
		parts = append(parts, root)
	}
	for v, use := range uses {
		if use == ddnnf.OnlyFree && f.Projected {
			parts = append(parts, w.either(int32(v), 0))
		}
	}
	return w.orTrue(w.and(parts))
}

// either returns a decision on v with one target for both branches.
func (w *d4Writer) either(v, target int32) int32 {
	id, target := w.declare("o"), w.orTrue(target)
	w.edge(id, target, []int32{v})
	w.edge(id, target, []int32{-v})
	return id
}

func (w *d4Writer) declare(kind string) int32 {
	w.last++
	w.out.line(0, kind, []int32{w.last, 0})
	return w.last
}

func (w *d4Writer) edge(from, to int32, lits []int32) {
	w.out.line(0, "", []int32{from, to}, lits, []int32{0})
}

// orTrue turns the id 0 into that of true.
func (w *d4Writer) orTrue(id int32) int32 {
	if id != 0 {
		return id
	}
	if w.yes == 0 {
		w.yes = w.declare("t")
	}
	return w.yes
}

// each visits a product and the inner products under it.
func (w *d4Writer) each(n ddnnf.Node, visit func(set []int32, children []ddnnf.Node)) {
	base := len(w.stack)
	for w.stack = append(w.stack, n); len(w.stack) > base; {
		set, _, children := w.Parts(w.stack[len(w.stack)-1])
		w.stack = w.stack[:len(w.stack)-1]
		visit(set, children)
		for _, child := range children {
			if w.inner[child] {
				w.stack = append(w.stack, child)
			}
		}
	}
}

func (w *d4Writer) literals(n ddnnf.Node) []int32 {
	w.lits = w.lits[:0]
	w.each(n, func(set []int32, _ []ddnnf.Node) { w.lits = append(w.lits, set...) })
	return w.lits
}

func (w *d4Writer) childIDs(n ddnnf.Node) []int32 {
	w.parts = w.parts[:0]
	w.each(n, func(_ []int32, children []ddnnf.Node) {
		for _, child := range children {
			if w.inner[child] {
				continue
			}
			if id := w.idOf(child); id != 0 {
				w.parts = append(w.parts, id)
			}
		}
	})
	return w.parts
}

// idOf returns a node that stands for n, or 0 for true.
func (w *d4Writer) idOf(n ddnnf.Node) int32 {
	if w.ids[n] == 0 {
		if w.bare[n] = w.bare[n] || len(w.literals(n)) == 0; w.bare[n] {
			return w.targets[n]
		}
		w.ids[n] = w.or(n)
	}
	return w.ids[n]
}

func (w *d4Writer) and(parts []int32) int32 {
	switch len(parts) {
	case 0:
		return 0
	case 1:
		return parts[0]
	}
	id := w.declare("a")
	for _, part := range parts {
		w.edge(id, part, nil)
	}
	return id
}

// or puts the decided variable first on each edge, where cpog-gen looks for it.
func (w *d4Writer) or(branches ...ddnnf.Node) int32 {
	id, decided := w.declare("o"), w.decider.variable(w.Circuit, branches)
	for _, n := range branches {
		if w.IsSum(n) {
			w.edge(id, w.ids[n], nil)
			continue
		}
		lits := w.literals(n)
		if i := slices.IndexFunc(lits, func(l int32) bool { return variable(l) == decided }); i > 0 {
			lits[0], lits[i] = lits[i], lits[0]
		}
		w.edge(id, w.orTrue(w.targets[n]), lits)
	}
	return id
}

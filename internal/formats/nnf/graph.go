package nnf

import (
	"fmt"
	"iter"
	"math"

	"github.com/geosat-solver/geosat/cnf"
)

// graph is a circuit as a file has it: unchecked, and perhaps not smooth.
type graph struct {
	name  string
	gates []gate
	wires []wire
	lits  []int32
	root  int32
	ganak bool // the declarations are laid out as Ganak's are
}

// The kinds of gate. A constant is an AND or an OR that can have no wires.
const (
	and, or = 'a', 'o'
	yes, no = 't', 'f'
)

type gate struct {
	kind        byte
	id, line    int32 // in the file
	first, last int32 // of its wires, or −1
	users       int32
	sum         uint32 // of the hashes of its lines
}

func (g gate) conjoins() bool { return g.kind == and || g.kind == yes }
func (g gate) constant() bool { return g.kind == yes || g.kind == no }

// wire is one child of a gate, together with some literals.
type wire struct {
	to          int32 // a gate, or −1 for none
	from, until int32 // in lits
	next, line  int32
}

func variable(l int32) int32 { return max(l, -l) }

// full reports that more items would bring the graph's indexes near their limit.
func (g *graph) full(more int) bool { return len(g.lits)+len(g.wires)+more > math.MaxInt32/2 }

func (g *graph) addGate(kind byte, id, line int32) int32 {
	g.gates = append(g.gates, gate{kind: kind, id: id, line: line, first: -1, last: -1})
	return int32(len(g.gates) - 1)
}

func (g *graph) addWire(parent, child int32, lits []int32, line int32) {
	g.attach(parent, wire{to: child, from: int32(len(g.lits)), until: int32(len(g.lits) + len(lits)), line: line})
	g.lits = append(g.lits, lits...)
}

func (g *graph) attach(parent int32, w wire) {
	at, p := int32(len(g.wires)), &g.gates[parent]
	w.next = -1
	if g.wires = append(g.wires, w); p.first < 0 {
		p.first = at
	} else {
		g.wires[p.last].next = at
	}
	if p.last = at; w.to >= 0 {
		g.gates[w.to].users++
	}
}

// wiresOf yields a gate's wires with their places.
func (g *graph) wiresOf(at int32) iter.Seq2[int32, wire] {
	return func(yield func(int32, wire) bool) {
		for i := g.gates[at].first; i >= 0 && yield(i, g.wires[i]); {
			i = g.wires[i].next
		}
	}
}

// childrenFirst sorts the gates that the root reaches. It looks for cycles in all.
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
	reached := 0
	for i := range int32(len(g.gates)) {
		for enter((g.root + i) % int32(len(g.gates))); len(stack) > 0; {
			top := &stack[len(stack)-1]
			if top.wire < 0 {
				marks[top.gate], order, stack = done, append(order, top.gate), stack[:len(stack)-1]
				continue
			}
			w := g.wires[top.wire]
			if top.wire = w.next; w.to >= 0 && marks[w.to] == open {
				return nil, g.errorAt(w.line, "the edge from node %d to node %d closes a cycle", g.gates[top.gate].id, g.gates[w.to].id)
			}
			enter(w.to)
		}
		if i == 0 {
			reached = len(order)
		}
	}
	return order[:reached], nil
}

func (g *graph) errorAt(line int32, format string, args ...any) error {
	return &cnf.ParseError{Name: g.name, Line: int(line), Err: fmt.Errorf(format, args...)}
}

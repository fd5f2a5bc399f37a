package nnf

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
)

// parseC2D takes the header or a node, and returns −1 or that node's gate. The header's
// count of edges goes unchecked, as compilers differ on it and a cut shows in the count of nodes.
func (p *parser) parseC2D(key string, numbers []int32) (int32, error) {
	switch at := int32(len(p.gates)); {
	case p.nodes < 0:
		if len(numbers) != 3 || slices.Min(numbers) < 0 {
			return -1, errors.New(`the header is "nnf NODES EDGES VARS"`)
		}
		if p.nodes, p.vars = int(numbers[0]), int(numbers[2]); p.vars > cnf.MaxVars {
			return -1, fmt.Errorf("the header has %d variables, and the limit is %d", p.vars, cnf.MaxVars)
		}
		numbers[1] = 0 // Nor is it in the checksum, on which it depends.
		return -1, nil
	case len(p.gates) == p.nodes:
		return -1, fmt.Errorf("there are more nodes than the header's %d", p.nodes)
	case key == "l" && len(numbers) == 1:
		p.addWire(p.addGate(and, at, p.line), -1, numbers, p.line)
		return at, checkLiteral(numbers[0], p.vars)
	case key == "a" && len(numbers) >= 1:
		return at, p.parseChildren(and, numbers[0], numbers[1:])
	case key == "o" && len(numbers) >= 2:
		return at, p.parseChildren(or, numbers[1], numbers[2:])
	}
	return -1, errors.New(`a node is "L LITERAL", "A K CHILDREN…" or "O VARIABLE K CHILDREN…"`)
}

func (p *parser) parseChildren(kind byte, stated int32, children []int32) error {
	if int(stated) != len(children) {
		return fmt.Errorf("the node should have %d children and has %d; the file may have been cut", stated, len(children))
	}
	at := p.addGate(kind, int32(len(p.gates)), p.line)
	for _, child := range children {
		if child < 0 || child >= at {
			return fmt.Errorf("node %d has the child %d; a child must come before its parent, which rules out cycles", at, child)
		}
		p.addWire(at, child, nil, p.line)
	}
	return nil
}

// endC2D looks for a cut. If the text stops at a digit, the root's last child may
// have lost digits, and the true one is then left without a parent.
func (p *parser) endC2D(atDigit bool) error {
	if len(p.gates) < p.nodes {
		return p.errorAt(p.line, "the file ends after %d of the header's %d nodes; it may have been cut", len(p.gates), p.nodes)
	}
	if p.nodes == 0 { // dsharp's file for a formula that constrains nothing.
		p.addGate(yes, 0, p.line)
		p.doubt(p.line, "the circuit has no node, which is taken to mean true; --formula can check that")
	}
	p.root = int32(len(p.gates) - 1)
	if root := p.gates[p.root]; atDigit && root.first >= 0 && root.line == p.line {
		last := strconv.Itoa(int(p.wires[root.last].to))
		for _, g := range p.gates[:p.root] {
			if g.users == 0 && strings.HasPrefix(strconv.Itoa(int(g.id)), last) {
				return p.errorAt(p.line, "the file stops at %q without a line end, and node %d has no parent; it may have been cut", last, g.id)
			}
		}
	}
	return nil
}

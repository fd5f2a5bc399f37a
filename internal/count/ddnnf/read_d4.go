package ddnnf

import (
	"errors"
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
)

// parseD4 takes a declaration, whose first word is key, or an edge.
func (p *parser) parseD4(key string, numbers []int32) error {
	last := len(numbers) - 1
	switch {
	case key != "" && formatOf(key) != D4:
		return fmt.Errorf("a line of d4's format begins with o, a, t, f or a node's number, not %.40q", key)
	case last < 0 || numbers[last] != 0:
		return errors.New("the line does not end with 0; the file may have been cut")
	case key == "" && last >= 2:
		return p.parseEdge(numbers[0], numbers[1], numbers[2:last])
	case key == "":
		return errors.New(`an edge is "FROM TO LITERALS… 0"`)
	case last != 1 || numbers[0] < 0:
		return fmt.Errorf(`a node is "%s ID 0", with an ID that is not negative`, key)
	}
	id := numbers[0]
	if at, ok := p.ids[id]; ok {
		return fmt.Errorf("node %d was declared on line %d already", id, p.gates[at].line)
	}
	p.ids[id] = p.addGate(key[0], id, p.line)
	return nil
}

func (p *parser) parseEdge(from, to int32, lits []int32) error {
	var ends [2]int32
	for i, id := range [2]int32{from, to} {
		var ok bool
		if ends[i], ok = p.ids[id]; !ok {
			return fmt.Errorf("node %d has not been declared", id)
		}
	}
	if kind := p.gates[ends[0]].kind; kind == yes || kind == no {
		return fmt.Errorf("node %d is a constant, and can have no child", from)
	}
	for _, l := range lits {
		if err := checkLiteral(l, cnf.MaxVars); err != nil {
			return err
		}
	}
	p.addWire(ends[0], ends[1], lits, p.line)
	return nil
}

// endD4 finds the root. The format has no header, so a cut shows only in what it
// leaves behind: an AND or OR without children, or a second one without a parent.
func (p *parser) endD4() error {
	p.root = -1
	for at, g := range p.gates {
		switch {
		case g.kind == yes || g.kind == no:
		case g.first < 0:
			return p.errorAt(int(g.line), "node %d has no child; the file, which ends on line %d, may have been cut", g.id, p.line)
		case g.users == 0 && p.root >= 0:
			return p.errorAt(int(g.line), "neither node %d nor node %d has a parent; the file, which ends on line %d, may have been cut",
				p.gates[p.root].id, g.id, p.line)
		case g.users == 0:
			p.root = int32(at)
		}
	}
	if p.root < 0 && len(p.wires) == 0 && len(p.gates) > 1 {
		return p.errorAt(p.line, "there are several constants and no edge; the file may have been cut")
	}
	p.root = max(p.root, 0) // One constant, or else there is a cycle.
	return nil
}

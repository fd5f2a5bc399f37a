package nnf

import (
	"errors"
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
)

// parseD4 takes a declaration, whose first word is key, or an edge. It returns the
// gate that is declared, or that the edge leaves.
func (p *parser) parseD4(key string, numbers []int32) (int32, error) {
	last := len(numbers) - 1
	switch {
	case key != "" && formatOf(key) != D4:
		return -1, fmt.Errorf("a line of d4's format begins with o, a, t, f or a node's number, not %.40q", key)
	case last < 0 || numbers[last] != 0:
		return -1, errors.New("the line does not end with 0; the file may have been cut")
	case key == "" && last >= 2:
		return p.parseEdge(numbers[0], numbers[1], numbers[2:last])
	case key == "":
		return -1, errors.New(`an edge is "FROM TO LITERALS… 0"`)
	case last > 1:
		return -1, fmt.Errorf(`a node is "%s ID 0"; d4 adds more when it writes a proof, so run it without -drat`, key)
	case last != 1 || numbers[0] < 0:
		return -1, fmt.Errorf(`a node is "%s ID 0", with an ID that is not negative`, key)
	}
	id := numbers[0]
	if at, ok := p.find(id); ok {
		return -1, fmt.Errorf("node %d was declared on line %d already", id, p.gates[at].line)
	}
	at := p.addGate(key[0], id, p.line)
	if at != id-1 {
		p.ids[id] = at
	}
	return at, nil
}

// find returns the gate with an id. Most files number theirs 1, 2, 3, and need no map.
func (p *parser) find(id int32) (at int32, ok bool) {
	if id > 0 && int(id) <= len(p.gates) && p.gates[id-1].id == id {
		return id - 1, true
	}
	at, ok = p.ids[id]
	return at, ok
}

func (p *parser) parseEdge(from, to int32, lits []int32) (int32, error) {
	var ends [2]int32
	for i, id := range [2]int32{from, to} {
		var ok bool
		if ends[i], ok = p.find(id); !ok {
			return -1, fmt.Errorf("node %d has not been declared", id)
		}
	}
	if p.gates[ends[0]].constant() {
		return -1, fmt.Errorf("node %d is a constant, and can have no child", from)
	}
	for _, l := range lits {
		if err := checkLiteral(l, cnf.MaxVars); err != nil {
			return -1, err
		}
	}
	p.addWire(ends[0], ends[1], lits, p.line)
	return ends[0], nil
}

// endD4 finds the root, unless the user has named it. d4 and Ganak declare it first,
// and in other files it is the one AND or OR without a parent.
//
// The format has no header, so a cut shows only in what it leaves behind: an AND or OR
// without children, or a second one without a parent. Ganak leaves the latter too.
func (p *parser) endD4(named bool) error {
	var orphans []int32
	for at, g := range p.gates {
		switch {
		case g.constant():
		case g.first < 0:
			return p.errorAt(g.line, "node %d has no child; the file, which ends on line %d, may have been cut", g.id, p.line)
		case g.users == 0 && at > 0:
			orphans = append(orphans, int32(at))
		}
	}
	// Ganak's ids ascend from "f 0" and "t 1", but for the root, which it moves to the top.
	early := func(id int32, kind byte) bool {
		at, ok := p.find(id)
		return ok && at < 3 && p.gates[at].kind == kind
	}
	p.ganak = early(0, no) && early(1, yes)
	switch first := p.gates[0]; {
	case named || len(orphans) == 0:
	case first.users == 0 || p.ganak && first.id > 1:
		dead := p.gates[orphans[0]]
		p.doubt(dead.line, "node %d is taken for the root, being declared first, so node %d, which has no parent, is ignored; "+
			"Ganak leaves such nodes, but so does a cut; --root names another root, and --formula can check this one", first.id, dead.id)
	case len(orphans) == 1:
		p.root = orphans[0]
	default:
		a, b := p.gates[orphans[0]], p.gates[orphans[1]]
		return p.errorAt(b.line, "neither node %d nor node %d has a parent; name the root with --root, unless the file, which ends on line %d, was cut", a.id, b.id, p.line)
	}
	if !named && !p.ganak && len(p.wires) == 0 && len(p.gates) > 1 {
		p.doubt(p.line, "there are several constants and no edge, so the first is taken for the root; --root names another")
	}
	return nil
}

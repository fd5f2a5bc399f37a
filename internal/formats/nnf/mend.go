package nnf

import "github.com/geosat-solver/geosat/internal/count/ddnnf"

// Ganak's learned clauses set variables of other components, so its conjunctions can
// have a variable twice. One of their parts then implies a literal l, and
// A ∧ B = l ∧ A|l ∧ B|l has the same models and is decomposable.

// assumption is a gate in which a literal is taken to be true.
type assumption struct{ gate, literal int32 }

// mend rewrites the wires of a conjunction so that the clash is gone, or says why the file is bad.
func (s *smoother) mend(at int32, c clash) error {
	wires, where := []int32{c.wire}, "on this edge, and again on it or below it"
	if s.gates[at].conjoins() {
		wires, where = nil, "in two of the AND's children"
		for i := range s.wiresOf(at) {
			wires = append(wires, i)
		}
	}
	for i := 0; s.ganak && i < 2*len(wires); i++ {
		l := c.variable * int32(1-i%2*2)
		switch opposed, err := s.assume(s.wires[wires[i/2]], -l); {
		case err != nil:
			return err
		case s.isFalse(opposed):
			return s.factor(wires, l)
		}
	}
	return s.errorAt(s.wires[c.wire].line, "node %d is not decomposable: variable %d is %s", s.gates[at].id, c.variable, where)
}

// factor takes an implied literal out of the wires, and puts it on the last.
func (s *smoother) factor(wires []int32, l int32) error {
	for _, i := range wires {
		w, err := s.assume(s.wires[i], l)
		if err != nil {
			return err
		}
		s.wires[i] = w
	}
	s.lits = append(s.lits, l)
	s.wires[wires[len(wires)-1]].until++
	return nil
}

// assume returns what is left of a wire once l is true. Its literals end s.lits.
func (s *smoother) assume(w wire, l int32) (_ wire, err error) {
	if w.to, err = s.assumeBelow(w.to, l); err != nil {
		return w, err
	}
	from := len(s.lits)
	for _, other := range s.lits[w.from:w.until] {
		if other == -l {
			w.to = s.newGate(no, w.to)
		} else if other != l {
			s.lits = append(s.lits, other)
		}
	}
	w.from, w.until = int32(from), int32(len(s.lits))
	return w, nil
}

// assumeBelow is assume for a gate that is built, and so is the one that it returns.
func (s *smoother) assumeBelow(at, l int32) (int32, error) {
	if !s.scopes[at].has(variable(l), s.depth) {
		return at, nil
	}
	if known, ok := s.given[assumption{at, l}]; ok {
		return known, nil
	}
	if s.full(0) {
		return 0, s.errorAt(s.gates[at].line, "the circuit is too large once it is made decomposable")
	}
	left := s.newGate(s.gates[at].kind, at)
	for _, w := range s.wiresOf(at) {
		w, err := s.assume(w, l)
		if err != nil {
			return 0, err
		}
		s.attach(left, w)
	}
	s.given[assumption{at, l}] = left
	return left, s.build(left)
}

// newGate adds a gate that errors name as they do another. It is false until it is built.
func (s *smoother) newGate(kind byte, like int32) int32 {
	s.built, s.scopes = append(s.built, ddnnf.None), append(s.scopes, nil)
	return s.addGate(kind, s.gates[like].id, s.gates[like].line)
}

package scpog

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

var errTooManyNodes = errors.New("the certificate needs more nodes than a literal can name")

// Lemma is a node, with a clause that has the node and some literals of the
// formula: its premises. Wherever those are false, the clause is a hint that sets the node.
type Lemma struct {
	Node     cnf.Lit
	clause   ID
	mentions *big.Int
}

// Branch is literals and parts that share no variable, with the reasons why they hold.
type Branch struct {
	// Lits holds shown and hidden literals. In a decision the first is the decided one.
	Lits  []cnf.Lit
	Parts []Lemma
	// Hints, once the premises are false and the decided literal is true, set each
	// other shown literal and falsify the premises of the parts. Hidden literals are
	// a choice, and need no reason.
	Hints []ID
	// Premises does not have the decided variable.
	Premises []cnf.Lit
}

// conjunction is a branch whose node is defined.
type conjunction struct {
	node cnf.Lit
	id   ID // of its first defining clause; 0 if the node is a literal
	unit ID // of its Skolem node, if it has one
	*Branch
	padding []Lemma
}

func (w *Writer) define(command string, numbers int) (node cnf.Lit, id ID) {
	if w.lastNode < math.MaxInt32 {
		w.lastNode++
	} else if w.err == nil {
		w.err = errTooManyNodes
	}
	id = w.begin(command, numbers)
	w.literals(w.lastNode)
	return w.lastNode, id
}

// conjoin defines a branch's product, which is made to mention the wanted
// variables. With mayBeBare, a lone literal stands for itself.
func (w *Writer) conjoin(b *Branch, wanted *big.Int, mayBeBare bool) conjunction {
	c := conjunction{Branch: b}
	var hidden []cnf.Lit
	c.padding, hidden = w.pad(b, wanted)
	args := w.args[:0]
	for _, l := range b.Lits {
		if w.shown(l.Var()) {
			args = append(args, l)
		} else {
			hidden = append(hidden, l)
		}
	}
	if len(hidden) > 0 {
		var node cnf.Lit
		node, c.unit = w.define("t", 1+len(hidden))
		w.literals(hidden...)
		w.end()
		args = append(args, node)
	}
	for _, parts := range [2][]Lemma{b.Parts, c.padding} {
		for _, part := range parts {
			args = append(args, part.Node)
		}
	}
	if w.args = args; mayBeBare && len(args) == 1 {
		c.node = args[0]
		return c
	}
	c.node, c.id = w.define("p", 1+len(args))
	w.literals(args...)
	w.end()
	return c
}

// prove appends the hints that set the conjunction's node.
func (c *conjunction) prove(hints []ID) []ID {
	if c.id == 0 {
		return hints
	}
	if hints = append(hints, c.Hints...); c.unit != 0 {
		hints = append(hints, c.unit)
	}
	for _, parts := range [2][]Lemma{c.Parts, c.padding} {
		for _, part := range parts {
			if part.clause != 0 { // The next link of a chain has none.
				hints = append(hints, part.clause)
			}
		}
	}
	return append(hints, c.id)
}

// assert adds the clause of a node, its premises and further literals.
func (w *Writer) assert(c *conjunction, more ...cnf.Lit) ID {
	w.clause = append(append(append(w.clause[:0], c.node), more...), c.Premises...)
	w.hints = c.prove(w.hints[:0])
	return w.Add(w.clause, w.hints...)
}

// Product writes a branch that follows from its premises without a decision.
func (w *Writer) Product(b *Branch) Lemma {
	c := w.conjoin(b, nil, false)
	return Lemma{c.node, w.assert(&c), w.mentioned(b)}
}

// Decide writes the sum of two branches, whose first literals are shown and
// opposite. The premises are those of both together.
func (w *Writer) Decide(first, second *Branch, premises []cnf.Lit) Lemma {
	return w.Chain([]*Branch{first, second}, premises)
}

// Chain is Decide for several sums, given as pairs of branches. Each sum becomes one
// more part of the second branch before it, whose hints must also falsify the premises
// of that sum's first branch. No hint may set a literal that an earlier second branch's do.
//
// Only the first sum gets a lemma. Those of the others would repeat the decisions above
// them, which for a clause of n literals makes n² in all.
func (w *Writer) Chain(branches []*Branch, premises []cnf.Lit) (sum Lemma) {
	links := make([]link, 0, 4)
	for i := len(branches) - 2; i >= 0; i -= 2 {
		first, second := branches[i], branches[i+1]
		if sum.Node != 0 {
			second.Parts = append(second.Parts, sum)
		}
		sum.mentions = w.mentioned(first, second)
		a := w.conjoin(first, sum.mentions, true)
		k := link{second: w.conjoin(second, sum.mentions, a.id != 0)} // A sum needs a hint, so one side is a product.
		sum.Node, k.id = w.define("s", 3)
		w.literals(a.node, k.second.node)
		for _, id := range [2]ID{a.id, k.second.id} {
			if id != 0 {
				w.number(id + 1)
			}
		}
		if w.end(); a.id != 0 {
			k.half = w.assert(&a, -first.Lits[0])
		}
		links = append(links, k)
	}

	// Were a sum false, its first literal would be false. Its second branch would then be
	// true, or else the next sum false.
	w.hints = w.hints[:0]
	for _, k := range slices.Backward(links) {
		if w.hints = append(w.hints, k.id+1); k.half != 0 {
			w.hints = append(w.hints, k.half)
		}
		w.hints = k.second.prove(append(w.hints, k.id+2))
	}
	w.clause = append(append(w.clause[:0], sum.Node), premises...)
	sum.clause = w.Add(w.clause, w.hints...)
	for _, k := range links {
		if k.half != 0 {
			w.Delete(k.half)
		}
	}
	return sum
}

// link is a sum of a chain.
type link struct {
	id     ID // of its first defining clause
	half   ID // the lemma of its first branch; 0 if that is a literal
	second conjunction
}

// Retire lets a checker forget a lemma that no later branch has as a part.
func (w *Writer) Retire(l Lemma) { w.Delete(l.clause) }

// Root ends the certificate with a branch that has no premises.
func (w *Writer) Root(b *Branch) error {
	all := new(big.Int).Lsh(big.NewInt(1), uint(len(w.needed)))
	c := w.conjoin(b, all.Sub(all, big.NewInt(1)), false)
	w.name(c.node)
	w.assert(&c)
	return w.flush()
}

// tautologies serves cake_scpog, which sees that the root entails the clause "1 -1"
// only if every way through the graph gives variable 1 a value. So the two
// branches of a sum are padded to mention the same of these variables, and the root
// to mention all. A set of them has a bit for each place in needed; nil is empty.
type tautologies struct {
	needed []int         // a clashing variable of each tautology, ascending
	either map[int]Lemma // by variable: the sum of its two literals
}

func (t *tautologies) mentioned(branches ...*Branch) *big.Int {
	if len(t.needed) == 0 {
		return nil
	}
	set := new(big.Int)
	for _, b := range branches {
		for _, l := range b.Lits {
			if i, ok := slices.BinarySearch(t.needed, l.Var()); ok {
				set.SetBit(set, i, 1)
			}
		}
		for _, part := range b.Parts {
			set.Or(set, part.mentions)
		}
	}
	return set
}

// pad returns parts and hidden literals for the wanted variables that a branch lacks.
func (w *Writer) pad(b *Branch, wanted *big.Int) (parts []Lemma, hidden []cnf.Lit) {
	if wanted == nil || len(w.needed) == 0 {
		return nil, nil
	}
	missing := w.mentioned(b)
	for missing.AndNot(wanted, missing); missing.Sign() != 0; {
		i := missing.BitLen() - 1
		missing.SetBit(missing, i, 0)
		v := w.needed[i]
		if !w.shown(v) {
			hidden = append(hidden, cnf.Lit(v))
			continue
		}
		if _, ok := w.either[v]; !ok {
			if w.either == nil {
				w.either = map[int]Lemma{}
			}
			w.either[v] = w.Decide(&Branch{Lits: []cnf.Lit{cnf.Lit(v)}}, &Branch{Lits: []cnf.Lit{cnf.Lit(-v)}}, nil)
		}
		parts = append(parts, w.either[v])
	}
	return parts, hidden
}

// Package chance gives each answer of a join its probability, where rows are
// independent events.
//
// An atom's tuple is a fact, which holds if one of the rows that give it is present.
// If no row serves two facts and the order is safe, the values of each variable
// outside the head have independent subtrees, and a fold multiplies probabilities
// (Dalvi and Suciu, "Efficient query evaluation on probabilistic databases"). The
// queries that have a safe order are called hierarchical. Otherwise the fold builds
// each answer's lineage, the formula over rows under which it holds, and that is counted.
package chance

import (
	"context"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/decimal"
	"github.com/geosat-solver/geosat/internal/join/fold"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Atom is an atom over uncertain rows. One that is negated rules no answer out, so the join has only its tie.
type Atom struct {
	Vars    []int
	Negated bool
	// Rows has a column for each variable, and a last one with an event.
	Rows *relation.Relation
}

// Request is the uncertain part of a join.
type Request struct {
	Atoms []Atom
	// Event e has the probability Odds[OddsOf[e]].
	Odds   []decimal.Number
	OddsOf []uint32

	Rounded bool // to write floats
	// Count returns a formula's weighted count.
	Count func(context.Context, *cnf.Formula) (*big.Rat, error)
}

// Independent reports that no event serves two facts.
func (r *Request) Independent() bool {
	seen := make([]bool, len(r.OddsOf))
	for _, atom := range r.Atoms {
		for i := len(atom.Vars); i < len(atom.Rows.Cells); i += atom.Rows.Arity {
			if seen[atom.Rows.Cells[i]] {
				return false
			}
			seen[atom.Rows.Cells[i]] = true
		}
	}
	return true
}

// Safe reports whether a variable may be the top of a subtree: it is in the head,
// or in every uncertain atom that the subtree meets.
func (r *Request) Safe(head hypergraph.Set) func(v int, subtree hypergraph.Set) bool {
	var atoms []hypergraph.Set
	for _, atom := range r.Atoms {
		atoms = append(atoms, hypergraph.SetOf(atom.Vars...))
	}
	return func(v int, subtree hypergraph.Set) bool {
		return head.Has(v) || !slices.ContainsFunc(atoms, func(vars hypergraph.Set) bool { return vars&subtree != 0 && !vars.Has(v) })
	}
}

// Vars returns the variables of the uncertain atoms.
func (r *Request) Vars() (vars hypergraph.Set) {
	for _, atom := range r.Atoms {
		vars |= hypergraph.SetOf(atom.Vars...)
	}
	return vars
}

// Groups is [fold.Groups] with a probability for each answer that has one above 0.
// A head without variables has its one group in any case. The walkers count no variable.
// safe says that the facts are independent and the order is safe.
func (r *Request) Groups(ctx context.Context, p fold.Problem, safe bool, yield func(values []uint32, cells []string) bool) error {
	facts := make([]facts, len(r.Atoms))
	for i, atom := range r.Atoms {
		facts[i] = newFacts(atom, p.Order)
	}
	switch {
	case !safe:
		l := r.newLineages(facts)
		return groups(ctx, p, facts, l, l.literal, yield)
	case r.Rounded:
		return groups(ctx, p, facts, rounded{}, events(r, rounded{}.of), yield)
	}
	return groups(ctx, p, facts, exact{}, events(r, func(x decimal.Number) decimal.Number { return x }), yield)
}

func events[T any](r *Request, convert func(decimal.Number) T) func(event uint32) T {
	odds := make([]T, len(r.Odds))
	for i, x := range r.Odds {
		odds[i] = convert(x)
	}
	return func(event uint32) T { return odds[r.OddsOf[event]] }
}

// facts is an atom's rows in an order, with each fact's events below it.
type facts struct {
	trie    *relation.Trie
	vars    []int // by level
	negated bool
}

func newFacts(atom Atom, order []int) facts {
	f, columns := facts{negated: atom.Negated}, relation.Atom{Vars: atom.Vars}.ColumnsBy(order)
	for _, column := range columns {
		f.vars = append(f.vars, atom.Vars[column])
	}
	f.trie = atom.Rows.Trie(append(columns, len(columns)))
	return f
}

// starts returns where each fact's events begin, and where the last one's end.
func (f facts) starts() []uint32 {
	if len(f.vars) == 0 {
		return []uint32{0, f.trie.To}
	}
	return f.trie.Starts[len(f.vars)-1].Cells
}

func (f facts) allEvents() []uint32 { return f.trie.Values[len(f.vars)].Cells }

// events returns those of the fact that some values, by variable, make.
func (f facts) events(values []uint32) []uint32 {
	from, to := f.trie.From, f.trie.To
	for level, v := range f.vars {
		from, to = f.trie.Below(level, from, to, values[v])
	}
	return f.allEvents()[from:to]
}

// logic combines propositions: Add is or, and Mul is and. It has no state of its own.
type logic[T any] interface {
	truth(bool) T
	not(T) T
	Add(a, b T) T
	Mul(a, b T) T
	IsZero(T) bool
	Cells(context.Context, T) ([]string, error)
}

// semiring weighs the last variable of each atom by the atom's truth.
type semiring[T any] struct {
	logic[T]
	event   func(uint32) T
	endings [][]facts // by variable
}

func groups[T any](ctx context.Context, p fold.Problem, all []facts, l logic[T], event func(uint32) T, yield func([]uint32, []string) bool) error {
	s := &semiring[T]{l, event, make([][]facts, p.Join.Vars)}
	sum := fold.Sum[T]{Factor: l.truth(true), Semiring: func() fold.Semiring[T] { return s }, Idempotent: true}
	for _, f := range all {
		if len(f.vars) == 0 {
			sum.Factor = l.Mul(sum.Factor, s.holds(f, nil))
			continue
		}
		last := f.vars[len(f.vars)-1]
		s.endings[last], sum.Weighed = append(s.endings[last], f), sum.Weighed|1<<last
	}
	possible := false
	err := fold.Groups(ctx, p, sum, func(values []uint32, cells []string) bool {
		possible = true
		return yield(values, cells)
	})
	if err == nil && !possible && p.Join.Head == 0 {
		yield(nil, []string{"0"})
	}
	return err
}

func (s *semiring[T]) OfCount(n bignum.Nat) T { return s.truth(!n.IsZero()) }

func (s *semiring[T]) Weigh(v int, values []uint32) T {
	product := s.holds(s.endings[v][0], values)
	for _, f := range s.endings[v][1:] {
		product = s.Mul(product, s.holds(f, values))
	}
	return product
}

func (s *semiring[T]) holds(f facts, values []uint32) T {
	present := anyOf(s.logic, f.events(values), s.event)
	if f.negated {
		return s.not(present)
	}
	return present
}

// anyOf takes the disjunction in halves, which keeps long exact numbers of like length.
func anyOf[T, E any](l logic[T], items []E, of func(E) T) T {
	switch half := len(items) / 2; len(items) {
	case 0:
		return l.truth(false)
	case 1:
		return of(items[0])
	default:
		return l.Add(anyOf(l, items[:half], of), anyOf(l, items[half:], of))
	}
}

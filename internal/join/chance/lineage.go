package chance

import (
	"context"
	"maps"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/unionfind"
	"github.com/geosat-solver/geosat/internal/join/decimal"
)

// fewVariables is the most for which splitting on one after another is quicker than starting the counter.
const fewVariables = 10

// lineages is the logic of formulas. Events that serve just the same facts are one
// variable, which says that any of them is present.
type lineages struct {
	*Request
	variableOf []uint32         // by event
	odds       []decimal.Number // by variable
	literals   [][2]formula     // by variable: it and its negation
}

func (r *Request) newLineages(all []facts) *lineages {
	// Each fact splits the variables that it meets.
	l := &lineages{Request: r, variableOf: make([]uint32, len(r.OddsOf))}
	type split struct{ fact, into uint32 }
	splits, fact := make([]split, 1), uint32(0)
	for _, f := range all {
		starts := f.starts()
		for i, end := range starts[1:] {
			fact++
			for _, event := range f.allEvents()[starts[i]:end] {
				old := l.variableOf[event]
				if splits[old].fact != fact {
					splits[old] = split{fact, uint32(len(splits))}
					splits = append(splits, split{})
				}
				l.variableOf[event] = splits[old].into
			}
		}
	}
	members, number := make([][]uint32, 1), make([]uint32, len(splits))
	for event, v := range l.variableOf {
		if v == 0 {
			continue
		}
		if number[v] == 0 {
			number[v], members = uint32(len(members)), append(members, nil)
		}
		l.variableOf[event], members[number[v]] = number[v], append(members[number[v]], uint32(event))
	}
	l.odds, l.literals = make([]decimal.Number, len(members)), make([][2]formula, len(members))
	for v, events := range members {
		l.odds[v] = anyOf(exact{}, events, func(event uint32) decimal.Number { return r.Odds[r.OddsOf[event]] })
		l.literals[v] = [2]formula{{lit: cnf.Lit(v)}, {lit: -cnf.Lit(v)}}
	}
	return l
}

// literal returns the formula that stands for an event.
func (l *lineages) literal(event uint32) *formula {
	v := l.variableOf[event]
	if never := l.odds[v].Sign() == 0; never || l.odds[v].Complement().Sign() == 0 {
		return constant(!never)
	}
	return &l.literals[v][0]
}

func (*lineages) truth(holds bool) *formula  { return constant(holds) }
func (*lineages) Add(a, b *formula) *formula { return connect(true, a, b) }
func (*lineages) Mul(a, b *formula) *formula { return connect(false, a, b) }
func (*lineages) IsZero(f *formula) bool     { return f == falsum }

// not negates a fact, which is a constant or a disjunction of variables.
func (l *lineages) not(f *formula) *formula {
	switch {
	case f.lit != 0:
		return &l.literals[f.lit][1]
	case f.a == nil:
		return constant(f == falsum)
	}
	return connect(false, l.not(f.a), l.not(f.b))
}

func (l *lineages) Cells(ctx context.Context, f *formula) ([]string, error) {
	s := solver{lineages: l, ctx: ctx}
	switch p := s.probability(f); {
	case s.err != nil || p.Sign() == 0:
		return nil, s.err
	case l.Rounded:
		return []string{decimal.Rounded(p.Float())}, nil
	default:
		return []string{p.String()}, nil
	}
}

func (l *lineages) oddsOf(lit cnf.Lit) decimal.Number {
	if lit < 0 {
		return l.odds[-lit].Complement()
	}
	return l.odds[lit]
}

// solver finds one lineage's probability. Most lineages are small or fall into
// independent parts, so only what stays tangled goes to the counter.
type solver struct {
	*lineages
	ctx context.Context
	err error
}

func (s *solver) probability(f *formula) decimal.Number {
	if s.err == nil {
		s.err = context.Cause(s.ctx)
	}
	switch {
	case f.lit != 0:
		return s.oddsOf(f.lit)
	case f.a == nil || s.err != nil:
		return exact{}.truth(f == verum)
	}
	// A conjunction fails if any part does.
	flip := func(p decimal.Number) decimal.Number {
		if f.or {
			return p
		}
		return p.Complement()
	}
	return flip(anyOf(exact{}, independent(f.operands()), func(t tangle) decimal.Number { return flip(s.untangle(f.or, t)) }))
}

// tangle is operands that share variables.
type tangle struct {
	operands []*formula
	uses     map[int]int // by variable; nil for one operand
}

// independent parts the operands of a connective so that no two parts share a variable.
func independent(operands []*formula) (tangles []tangle) {
	sets := unionfind.New(len(operands))
	variables, owners, uses := map[int]int{}, map[*formula]int{}, map[int]int{}
	var visit func(f *formula, i int)
	visit = func(f *formula, i int) {
		if f.lit != 0 {
			v := f.lit.Var()
			if uses[v]++; uses[v] == 1 {
				variables[v] = i
			}
			sets.Join(i, variables[v])
		} else if owner, seen := owners[f]; seen {
			sets.Join(i, owner)
		} else {
			owners[f] = i
			visit(f.a, i)
			visit(f.b, i)
		}
	}
	for i, f := range operands {
		visit(f, i)
	}
	labels, n := sets.Labels()
	tangles = make([]tangle, n)
	for i, f := range operands {
		t := &tangles[labels[i]]
		if t.operands = append(t.operands, f); len(t.operands) == 2 {
			t.uses = map[int]int{}
		}
	}
	for v, i := range variables {
		if t := tangles[labels[i]]; t.uses != nil {
			t.uses[v] = uses[v]
		}
	}
	return tangles
}

// untangle returns the probability of a tangle's disjunction or conjunction.
func (s *solver) untangle(or bool, t tangle) decimal.Number {
	f := connectAll(or, t.operands)
	if len(t.operands) == 1 {
		return s.probability(f)
	}
	under := func(holds map[cnf.Lit]bool) decimal.Number {
		return s.probability(f.given(holds, map[*formula]*formula{}))
	}
	// The rest matters only where no operand that is a literal decides.
	undecided := map[cnf.Lit]bool{}
	var deciding []cnf.Lit
	for _, g := range t.operands {
		lit := g.lit
		if or {
			lit = -lit
		}
		if lit != 0 && undecided[-lit] {
			return exact{}.truth(or)
		} else if lit != 0 {
			undecided[lit], deciding = true, append(deciding, -lit)
		}
	}
	switch decided := anyOf(exact{}, deciding, s.oddsOf); {
	case deciding != nil && or:
		return exact{}.Add(decided, under(undecided))
	case deciding != nil:
		return decided.Complement().Mul(under(undecided))
	case len(t.uses) <= fewVariables:
		lit := cnf.Lit(slices.MaxFunc(slices.Sorted(maps.Keys(t.uses)), func(u, v int) int { return t.uses[u] - t.uses[v] }))
		return s.oddsOf(lit).Mul(under(map[cnf.Lit]bool{lit: true})).Add(s.oddsOf(-lit).Mul(under(map[cnf.Lit]bool{-lit: true})))
	}
	return s.count(f)
}

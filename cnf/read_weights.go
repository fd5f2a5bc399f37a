package cnf

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// weightSyntax is one way of writing weights. A file keeps to one, because they
// disagree on what a missing weight is.
type weightSyntax string

const (
	competitionWeights weightSyntax = "c p weight"
	bareWeights        weightSyntax = "w" // Cachet's under "p cnf", else the 2020 competition's
	listedWeights      weightSyntax = "c weights"
)

type givenWeight struct {
	lit   Lit
	value *big.Rat
	line  int
}

type weightLines struct {
	line   int // the first; 0 if there is none
	syntax weightSyntax
	given  []givenWeight
	index  map[Lit]int // into given
}

func (p *parser) useSyntax(syntax weightSyntax) error {
	w := &p.weights
	if w.line == 0 {
		w.line, w.syntax, w.index = p.line, syntax, map[Lit]int{}
	} else if w.syntax != syntax {
		return p.fail(fmt.Errorf("%q lines are mixed with the %q line on line %d", syntax, w.syntax, w.line))
	}
	return nil
}

func (p *parser) give(l Lit, word string) error {
	value, err := parseNumber(word)
	if err != nil {
		return p.fail(fmt.Errorf("weight %w", err))
	}
	w := &p.weights
	if i, ok := w.index[l]; !ok {
		w.index[l] = len(w.given)
		w.given = append(w.given, givenWeight{l, value, p.line})
	} else if w.given[i].value.Cmp(value) != 0 {
		return p.fail(fmt.Errorf("literal %d has another weight on line %d", l, w.given[i].line))
	}
	return nil
}

// readWeight reads "LIT W", with or without a final 0.
func (p *parser) readWeight(syntax weightSyntax) error {
	if err := p.useSyntax(syntax); err != nil {
		return err
	}
	l, err := p.mention(p.word())
	if err != nil {
		return p.fail(fmt.Errorf("in a weight line, %w", err))
	}
	if err := p.give(l, p.word()); err != nil {
		return err
	}
	return p.endOfDirective()
}

// readWeightList reads the weights of 1, -1, 2, -2 and so on.
func (p *parser) readWeightList() error {
	if err := p.useSyntax(listedWeights); err != nil {
		return err
	}
	for word := p.word(); word != ""; word = p.word() {
		n := len(p.weights.given)
		if n > 2*p.maxVar {
			break // Too many, which settleWeights reports.
		}
		if err := p.give(Lit((n/2+1)*(1-n%2*2)), word); err != nil {
			return err
		}
	}
	return nil
}

// settleWeights fills in what each dialect leaves unsaid.
func (p *parser) settleWeights() error {
	f, w := p.f, &p.weights
	if w.syntax == listedWeights && len(w.given) != 2*f.Vars {
		return p.errorAt(w.line, fmt.Errorf("\"c weights\" needs exactly %d numbers, two for each variable", 2*f.Vars))
	}
	cachet := w.syntax == bareWeights && !strings.Contains(p.header.format, "w")
	counted := func(v int) bool {
		_, shown := slices.BinarySearch(f.Shown, v)
		return shown || !f.Task.Projected()
	}
	f.Weights = make(map[int]Weight, len(w.given)/2)
	warned := false
	for _, g := range w.given {
		if !counted(g.lit.Var()) {
			if !warned {
				p.warn(g.line, fmt.Sprintf("variable %d is not shown; weights of hidden variables are ignored", g.lit.Var()))
			}
			warned = true
			continue
		}
		own, other, err := w.complete(g, cachet)
		if err != nil {
			return p.errorAt(g.line, err)
		}
		if g.lit < 0 {
			own, other = other, own
		}
		f.Weights[g.lit.Var()] = Weight{Pos: own, Neg: other}
	}
	for v := 1; cachet && v <= f.Vars; v++ {
		if _, ok := f.Weights[v]; !ok && counted(v) {
			f.Weights[v] = Weight{Pos: big.NewRat(1, 2), Neg: big.NewRat(1, 2)}
		}
	}
	return nil
}

// complete returns the weights of g's literal and of its negation.
func (w *weightLines) complete(g givenWeight, cachet bool) (own, other *big.Rat, err error) {
	one := big.NewRat(1, 1)
	if i, ok := w.index[-g.lit]; ok {
		return g.value, w.given[i].value, nil
	}
	switch {
	case cachet && g.lit < 0:
		return nil, nil, errors.New("under \"p cnf\" a \"w\" line takes a variable; weights of literals need \"p wcnf\"")
	case cachet && g.value.Cmp(big.NewRat(-1, 1)) == 0:
		return one, big.NewRat(1, 1), nil
	case !cachet && w.syntax == bareWeights:
		return g.value, one, nil
	case !cachet && (g.value.Sign() <= 0 || g.value.Cmp(one) > 0):
		return nil, nil, fmt.Errorf("literal %d needs a weight too: it is implied only when that of %d is above 0 and at most 1", -g.lit, g.lit)
	}
	return g.value, one.Sub(one, g.value), nil
}

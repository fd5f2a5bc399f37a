package cnf

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// WeightDialect says what a "w" line leaves unsaid. The dialects look alike.
type WeightDialect uint8

const (
	// AutoWeights is LiteralWeights under "p wcnf", and where a weight without its
	// opposite cannot be a probability. Otherwise it is CachetWeights.
	AutoWeights WeightDialect = iota
	// CachetWeights takes a weight without its opposite for a probability, or -1
	// for 1 and 1. A variable without a line weighs 1/2 either way.
	CachetWeights
	// LiteralWeights gives 1 to each literal without a line, as d4 does.
	LiteralWeights
)

// weightSyntax is one way of writing weights. A file keeps to one, because they
// disagree on what a missing weight is.
type weightSyntax string

const (
	competitionWeights weightSyntax = "c p weight"
	bareWeights        weightSyntax = "w" // in either WeightDialect
	listedWeights      weightSyntax = "c weights"
)

type givenWeight struct {
	lit   Lit
	value *big.Rat
	line  int

	imaginary *big.Rat // nil unless it is spelled as a complex number
}

type weightLines struct {
	line   int // the first; 0 if there is none
	syntax weightSyntax
	given  []givenWeight
	index  map[Lit]int // into given

	complexLine int // the first that has a complex weight or task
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

// give takes a literal's weight from the start of some words, and returns the rest.
func (p *parser) give(l Lit, words ...string) (rest []string, err error) {
	value, imaginary, rest, err := number(words, p.weights.syntax == competitionWeights)
	if err != nil {
		return nil, p.fail(fmt.Errorf("weight %w", err))
	}
	if imaginary != nil {
		p.weights.markComplex(p.line)
	}
	w := &p.weights
	if i, ok := w.index[l]; !ok {
		if w.given, err = withRoom(w.given); err != nil {
			return nil, p.fail(err)
		}
		w.index[l] = len(w.given)
		w.given = append(w.given, givenWeight{l, value, p.line, imaginary})
	} else if g, zero := w.given[i], new(big.Rat); g.value.Cmp(value) != 0 || cmp.Or(g.imaginary, zero).Cmp(cmp.Or(imaginary, zero)) != 0 {
		return nil, p.fail(fmt.Errorf("literal %d has another weight on line %d", l, g.line))
	}
	return rest, nil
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
	rest, err := p.give(l, p.lastWords()...)
	if err != nil {
		return err
	}
	return p.endOfDirective(rest)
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
		if _, err := p.give(Lit((n/2+1)*(1-n%2*2)), word); err != nil {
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
	cachet, explained := p.isCachet()
	f.Weights = make(map[int]Weight, len(w.given)/2)
	warned, units := false, sync.OnceValue(f.units)
	for _, g := range w.given {
		if !p.counted(g.lit.Var()) {
			if !warned {
				p.warn(g.line, fmt.Sprintf("variable %d is not shown; weights of hidden variables are ignored", g.lit.Var()))
			}
			warned = true
			continue
		}
		own, other, err := w.complete(g, cachet)
		if err != nil && !units()[g.lit] {
			return p.errorAt(g.line, err)
		} else if err != nil { // No model has the literal whose weight is missing.
			own, other = g.value, big.NewRat(1, 1)
		}
		if !explained && w.isInferred(g, cachet) {
			p.noteInferred(g, cachet)
			explained = true
		}
		if g.lit < 0 {
			own, other = other, own
		}
		f.Weights[g.lit.Var()] = Weight{Pos: own, Neg: other}
	}
	for v := 1; cachet && v <= f.Vars; v++ {
		if _, ok := f.Weights[v]; !ok && p.counted(v) {
			f.Weights[v] = Weight{Pos: big.NewRat(1, 2), Neg: big.NewRat(1, 2)}
		}
	}
	return nil
}

// units returns the literals that are clauses by themselves.
func (f *Formula) units() map[Lit]bool {
	units := map[Lit]bool{}
	for clause := range f.Clauses.All() {
		if len(clause) == 1 && !f.DNF {
			units[clause[0]] = true
		}
	}
	return units
}

// complete returns the weights of g's literal and of its negation.
func (w *weightLines) complete(g givenWeight, cachet bool) (own, other *big.Rat, err error) {
	one := big.NewRat(1, 1)
	if i, ok := w.index[-g.lit]; ok {
		return g.value, w.given[i].value, nil
	}
	switch {
	case g.imaginary != nil && g.imaginary.Sign() != 0 && (cachet || w.syntax != bareWeights):
		return nil, nil, fmt.Errorf("literal %d needs a weight too: none is implied by the complex weight of %d", -g.lit, g.lit)
	case cachet && g.value.Cmp(big.NewRat(-1, 1)) == 0:
		return one, big.NewRat(1, 1), nil
	case !cachet && w.syntax == bareWeights:
		return g.value, one, nil
	case !cachet && !isProbability(g.value):
		return nil, nil, fmt.Errorf("literal %d needs a weight too: it is implied only when that of %d is from 0 to 1", -g.lit, g.lit)
	}
	return g.value, ratio.Complement(g.value), nil
}

// isInferred reports whether complete takes the weight of g's negation to be 1 less g's.
func (w *weightLines) isInferred(g givenWeight, cachet bool) bool {
	_, paired := w.index[-g.lit]
	return !paired && isProbability(g.value) && (cachet || w.syntax != bareWeights)
}

func (p *parser) noteInferred(g givenWeight, cachet bool) {
	otherwise := "give both literals a weight if you mean another"
	if cachet {
		otherwise = "--weights cachet confirms that, and --weights literal makes it 1"
	}
	p.tell(p.opts.Note, g.line, fmt.Sprintf("literal %d has no weight, so it is taken to be 1 less that of %d, and so for any other such literal; %s", -g.lit, g.lit, otherwise))
}

func isProbability(r *big.Rat) bool { return r.Sign() >= 0 && r.Num().Cmp(r.Denom()) <= 0 }

// counted reports whether the weights of variable v matter.
func (p *parser) counted(v int) bool { return !p.f.Task.Projected() || p.task.shown.has(v) }

// isCachet chooses the dialect of the "w" lines, and warns where the choice is in doubt.
// explained says that the user has chosen it or has been told of it.
func (p *parser) isCachet() (cachet, explained bool) {
	w := &p.weights
	switch {
	case w.syntax != bareWeights:
		if w.line != 0 && p.opts.Weights != AutoWeights {
			p.warn(w.line, fmt.Sprintf(`--weights is about "w" lines, and changes nothing in %q lines`, w.syntax))
		}
		return false, false
	case p.opts.Weights != AutoWeights:
		return p.opts.Weights == CachetWeights, true
	case strings.Contains(p.header.format, "w"):
		return false, false
	}
	negativeLine, differ := 0, false
	for _, g := range w.given {
		if g.lit < 0 && negativeLine == 0 {
			negativeLine = g.line
		}
		if _, paired := w.index[-g.lit]; paired {
			continue // The dialects agree on it.
		}
		if !isProbability(g.value) && g.value.Cmp(big.NewRat(-1, 1)) != 0 {
			p.warn(g.line, fmt.Sprintf(`the weight of %d is no probability, so "w" lines are read as d4's, where a literal without one weighs 1; `+
				`--weights literal confirms that, and --weights cachet gives Cachet's reading`, g.lit))
			return false, true
		}
		differ = differ || g.value.Sign() != 0 && p.counted(g.lit.Var())
	}
	for v := 1; negativeLine != 0 && !differ && v <= p.f.Vars; v++ {
		_, pos := w.index[Lit(v)]
		_, neg := w.index[Lit(-v)]
		differ = !pos && !neg && p.counted(v)
	}
	if negativeLine != 0 && differ {
		p.warn(negativeLine, `"w" lines are read as Cachet's, where a missing weight is 1 less its opposite, or 1/2 if both are missing; `+
			`--weights cachet confirms that, and --weights literal gives d4's reading, where it is 1`)
		return true, true
	}
	return true, false
}

package opb

import (
	"maps"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

type weight struct {
	feature.Place
	value *big.Rat
}

// readTask obeys the comments "* p show", "* ind", "* w" and "* p weight". A comment
// that only begins with the word "w" or "ind" stays a comment.
func (p *parser) readTask(f *cnf.Formula) (err error) {
	var shown []int
	weights := map[cnf.Lit]weight{}
	for _, c := range p.comments {
		directive, rest := cutWord(c.text)
		if directive == "p" {
			directive, rest = cutWord(rest)
			directive = "p " + directive
		}
		first, _ := p.variables.cutLiteral(rest)
		meant := first != 0 || rest != "" && (isDigit(rest[0]) || rest[0] == '-' || rest[0] == '"')
		switch {
		case directive == "p show" || directive == "ind" && meant:
			f.Task = cnf.PMC
			shown, err = p.appendShown(shown, comment{c.Place, rest})
		case directive == "p weight" || directive == "w" && meant:
			err = p.readWeight(weights, comment{c.Place, rest})
		}
		if err != nil {
			return err
		}
	}
	f.Shown = slices.Compact(slices.Sorted(slices.Values(shown)))
	p.weigh(f, weights)
	return nil
}

func (p *parser) appendShown(shown []int, c comment) ([]int, error) {
	for rest := c.text; rest != "" && rest != "0"; {
		l, after := p.variables.cutLiteral(rest)
		if l <= 0 {
			word, _ := cutWord(rest)
			return nil, c.Errorf("%s is not a variable that can be shown", feature.Quote(word))
		}
		shown, rest = append(shown, l.Var()), after
	}
	return shown, nil
}

func (p *parser) readWeight(weights map[cnf.Lit]weight, c comment) error {
	l, rest := p.variables.cutLiteral(c.text)
	word, rest := cutWord(rest)
	if l == 0 || word == "" || rest != "" && rest != "0" && rest != ";" {
		return c.Errorf("%s is not a literal of this file and its weight", feature.Quote(c.text))
	}
	value, err := ratio.Parse(word)
	if err != nil {
		return c.Errorf("%w", err)
	}
	if first, given := weights[l]; given && first.value.Cmp(value) != 0 {
		return c.Errorf("this literal has another weight on line %d", first.Line)
	}
	weights[l] = weight{c.Place, value}
	return nil
}

// weigh completes the weights as PBCount does: where only one literal has a weight W,
// the other's is 1 − W if W is below 1, and otherwise 1.
func (p *parser) weigh(f *cnf.Formula, weights map[cnf.Lit]weight) {
	one, noted, warned := big.NewRat(1, 1), false, false
	for _, l := range slices.Sorted(maps.Keys(weights)) {
		w, other := weights[l], weights[-l].value
		if _, shown := slices.BinarySearch(f.Shown, l.Var()); f.Task.Projected() && !shown && !warned {
			warned = true
			w.Tell(p.opts.Warn, "the weight of a variable that is not shown does not count")
		}
		if other == nil {
			if other = new(big.Rat).Sub(one, w.value); other.Sign() <= 0 {
				other.Set(one)
			}
			if !noted {
				noted = true
				w.Tell(p.opts.Note, "the opposite literal has no weight, so it gets %s, as in PBCount", other.RatString())
			}
		}
		if l > 0 {
			f.Weigh(l.Var(), w.value, other)
		} else {
			f.Weigh(l.Var(), other, w.value)
		}
	}
}

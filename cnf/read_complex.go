package cnf

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// errComplex refuses complex weights where [ReadOptions] does not ask for them.
var errComplex = errors.New("complex weights (the task amc-complex) can only be counted exactly or in floats, from the formula itself")

// markComplex remembers the line until the task is known, since one without weights can ignore it.
func (w *weightLines) markComplex(line int) { w.complexLine = cmp.Or(w.complexLine, line) }

// isImaginary reports a word such as 2i, -i or 1/2+1/2i, or Python's (1+2j).
func isImaginary(word string) bool {
	word = strings.Trim(word, "()")
	last := len(word) - 1
	return last >= 0 && strings.IndexByte("iIjJ", word[last]) >= 0 && strings.Trim(word[:last], "0123456789.eE+-/*") == ""
}

// number reads the number that some words begin with: "RE", "RE+IMi" or "RE + IMi", and if
// pairs is set also "RE IM". A last word 0 ends the line, and is no part of a pair. Unless the
// number is spelled as a complex one, im is nil.
func number(words []string, pairs bool) (re, im *big.Rat, rest []string, err error) {
	if len(words) == 0 {
		words = []string{""}
	}
	if last := slices.IndexFunc(words, isImaginary); last == 0 || last > 0 && last <= 2 && strings.IndexAny(words[1], "+-") == 0 {
		re, im, err = parseComplex(strings.Join(words[:last+1], ""))
		return re, im, words[last+1:], err
	}
	if len(words) > 1 && isImaginary(words[1]) { // "RE IMi"
		re, im, err = parseComplex(words[0] + "+" + words[1])
		return re, im, words[2:], err
	}
	re, err = ratio.Parse(words[0])
	if rest = words[1:]; pairs && (len(rest) == 1 && rest[0] != "0" || len(rest) == 2 && rest[1] == "0") {
		if second, notNumber := ratio.Parse(rest[0]); notNumber == nil {
			return re, second, rest[1:], err
		}
	}
	return re, nil, rest, err
}

// parseComplex reads a word for which isImaginary holds.
func parseComplex(word string) (re, im *big.Rat, err error) {
	text := strings.Trim(word, "()")
	text = strings.ReplaceAll(strings.TrimSuffix(text[:len(text)-1], "*"), "+-", "-")
	cut := len(text) - 1
	for cut > 0 && (text[cut] != '+' && text[cut] != '-' || strings.IndexByte("eE/", text[cut-1]) >= 0) {
		cut--
	}
	first, imaginary := cmp.Or(text[:max(cut, 0)], "0"), text[max(cut, 0):]
	if len(imaginary) <= 1 && strings.Trim(imaginary, "+-") == "" {
		imaginary += "1"
	}
	if re, err = ratio.Parse(first); err == nil {
		im, err = ratio.Parse(imaginary)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s is not a complex number such as 1/2-0.25i: %w", quote(word), err)
	}
	return re, im, nil
}

// settleImaginary gives the formula the imaginary parts of the weights that it has kept.
func (p *parser) settleImaginary() {
	f := p.f
	f.Imaginary = &Imaginary{Weights: map[int]Weight{}}
	for _, g := range p.weights.given {
		if v := g.lit.Var(); g.imaginary != nil && g.imaginary.Sign() != 0 && p.counted(v) {
			w, ok := f.Imaginary.Weights[v]
			if !ok {
				w = Weight{new(big.Rat), new(big.Rat)}
			}
			if g.lit > 0 {
				w.Pos = g.imaginary
			} else {
				w.Neg = g.imaginary
			}
			f.Imaginary.Weights[v] = w
		}
	}
	if z := p.multiplier.complex; z != nil {
		others := cmp.Or(f.Multiplier, big.NewRat(1, 1))
		f.Multiplier, f.Imaginary.Multiplier = z[0].Mul(z[0], others), z[1].Mul(z[1], others)
	}
}

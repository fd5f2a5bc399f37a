package cnf

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// multiplierLines gathers the product of the multipliers, to be reduced once.
type multiplierLines struct {
	seen        bool
	top, bottom ratio.Product
	twos        int
}

func (p *parser) readMultiplier() error {
	m, word := &p.multiplier, p.word()
	if exponent, ok := strings.CutPrefix(word, "2**"); ok {
		k, err := strconv.Atoi(exponent)
		if err != nil || k < 0 || k > MaxVars {
			return p.fail(fmt.Errorf("multiplier %s: want an exponent from 0 to %d", quote(word), MaxVars))
		}
		m.twos += k
	} else {
		value, err := parseNumber(word)
		if err != nil {
			return p.fail(fmt.Errorf("multiplier %w", err))
		}
		m.top.Mul(value.Num())
		m.bottom.Mul(value.Denom())
	}
	if m.seen = true; m.top.BitLen()+m.bottom.BitLen()+m.twos > 2*MaxVars {
		return p.fail(errors.New("the product of the multipliers is too large"))
	}
	rest := p.lastWords()
	if slices.ContainsFunc(rest, isImaginary) {
		return p.fail(errComplex)
	}
	return p.endOfDirective(rest)
}

// value returns the product, or nil if there was no line.
func (m *multiplierLines) value() *big.Rat {
	if !m.seen {
		return nil
	}
	top := m.top.Int()
	return ratio.New(top.Lsh(top, uint(m.twos)), m.bottom.Int())
}

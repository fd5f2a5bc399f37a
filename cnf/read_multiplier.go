package cnf

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// multiplierLines gathers the product of the multipliers, to be reduced once.
type multiplierLines struct {
	seen        bool
	top, bottom ratio.Product
	twos        int
	complex     *[2]*big.Rat // the product of the complex ones, or nil
}

func (p *parser) readMultiplier() error {
	m, word, rest := &p.multiplier, p.word(), p.lastWords()
	if exponent, ok := strings.CutPrefix(word, "2**"); ok {
		k, err := strconv.Atoi(exponent)
		if err != nil || k < 0 || k > MaxVars {
			return p.fail(fmt.Errorf("multiplier %s: want an exponent from 0 to %d", quote(word), MaxVars))
		}
		m.twos += k
	} else {
		value, imaginary, after, err := number(append([]string{word}, rest...), false)
		switch rest = after; {
		case err != nil:
			return p.fail(fmt.Errorf("multiplier %w", err))
		case imaginary == nil:
			m.top.Mul(value.Num())
			m.bottom.Mul(value.Denom())
		case m.complex != nil:
			return p.fail(errors.New("a second complex multiplier; give their product on one line"))
		default:
			m.complex = &[2]*big.Rat{value, imaginary}
			p.weights.markComplex(p.line)
		}
	}
	if m.seen = true; m.top.BitLen()+m.bottom.BitLen()+m.twos > 2*MaxVars {
		return p.fail(errors.New("the product of the multipliers is too large"))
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

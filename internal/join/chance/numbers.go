package chance

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/join/decimal"
)

// exact is the logic of independent propositions, each known by its probability.
type exact struct{}

func (exact) truth(holds bool) decimal.Number {
	if holds {
		return decimal.One
	}
	return decimal.Number{}
}

func (exact) not(a decimal.Number) decimal.Number    { return a.Complement() }
func (exact) Mul(a, b decimal.Number) decimal.Number { return a.Mul(b) }
func (exact) IsZero(a decimal.Number) bool           { return a.Sign() == 0 }

func (exact) Add(a, b decimal.Number) decimal.Number {
	if a.Sign() == 0 {
		return b
	} else if b.Sign() == 0 {
		return a
	}
	return a.Add(a.Complement().Mul(b))
}

func (exact) Cells(_ context.Context, a decimal.Number) ([]string, error) {
	return []string{a.String()}, nil
}

// odds is the probability of a proposition and that of its negation. With both at
// hand nothing is ever subtracted, so a result near 0 keeps all its digits.
type odds struct{ yes, no wide.Float }

// rounded is exact in floats.
type rounded struct{}

func (rounded) of(x decimal.Number) odds { return odds{x.Float(), x.Complement().Float()} }

func (rounded) truth(holds bool) odds {
	if holds {
		return odds{yes: wide.One}
	}
	return odds{no: wide.One}
}

func (rounded) not(a odds) odds    { return odds{a.no, a.yes} }
func (rounded) Mul(a, b odds) odds { return odds{a.yes.Mul(b.yes), a.no.Add(a.yes.Mul(b.no))} }
func (rounded) Add(a, b odds) odds { return odds{a.yes.Add(a.no.Mul(b.yes)), a.no.Mul(b.no)} }
func (rounded) IsZero(a odds) bool { return a.yes.Sign() == 0 }

// Cells divides by the sum of both, so that no rounding leaves a probability above 1.
func (rounded) Cells(_ context.Context, a odds) ([]string, error) {
	return []string{decimal.Rounded(a.yes.Quo(a.yes.Add(a.no)))}, nil
}

package productline

import (
	"cmp"
	"context"
	"math"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/productline/suite"
)

// SuiteOptions adjusts [Model.Suite]. The zero value covers the pairs of all features.
type SuiteOptions struct {
	// Strength is the number of choices in a combination: 1, 2 or 3. 0 means 2.
	Strength int
	// Only, unless nil, lists the variables whose combinations are covered.
	Only []int
	// Assume holds in every configuration.
	Assume []cnf.Lit
	// Seed varies the search.
	Seed uint64
	// Persist goes on shrinking the suite until the context ends. Otherwise shrinking ends
	// when about a second's work has gained nothing, and a call repeats exactly.
	Persist bool
}

// Suite is a set of configurations that covers every possible combination of choices.
type Suite struct {
	// Configurations each have a literal for every feature. There are none only if none is possible.
	Configurations [][]cnf.Lit
	// Covered is the number of possible combinations.
	Covered *big.Int
	// LowerBound is a size below which no suite covers them all.
	LowerBound int
}

// Suite makes a suite and shrinks it, at most down to its lower bound. If ctx ends after
// the first suite is made, Suite returns the smallest so far and no error.
func (m *Model) Suite(ctx context.Context, opts SuiteOptions) (*Suite, error) {
	if err := m.Formula.Validate(); err != nil {
		return nil, err
	}
	options := suite.Options{Strength: cmp.Or(opts.Strength, 2), Vars: opts.Only, Assume: opts.Assume, Seed: opts.Seed, Patience: suite.DefaultPatience}
	if opts.Only == nil {
		options.Vars = space.Features(m.Formula)
	}
	if opts.Persist {
		options.Patience = math.MaxInt64
	}
	built, err := suite.Build(ctx, m.Formula, options)
	if err != nil {
		return nil, err
	}
	s, shown := &Suite{Covered: built.Tuples, LowerBound: built.LowerBound}, space.Shown(m.Formula)
	for i := range built.Len() {
		s.Configurations = append(s.Configurations, built.Configuration(i, shown))
	}
	return s, nil
}

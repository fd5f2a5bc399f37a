package staged

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/oracle"
	"github.com/geosat-solver/geosat/internal/problem"
)

func TestEveryStageKeepsTheCountOfACircuit(t *testing.T) {
	oracle.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		c, opts := oracle.SmallCircuit(r), anyOptions(r)
		opts.Circuit = r.IntN(3) == 0
		p, scale := problem.Lower(c.Formula)
		run := New(p, opts)
		for _, n := range r.Perm(3) {
			assume := c.Query(r, n)
			count, err := run.Count(t.Context(), assume)
			if errors.Is(err, ErrEliminated) && (!opts.Simplify.KeepFree || !opts.Simplify.KeepShown) {
				continue
			}
			require.NoError(t, err)
			c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
		}
	})
}

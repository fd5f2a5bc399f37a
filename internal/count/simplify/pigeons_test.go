package simplify

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestCountingPigeonsAddsOnlyWhatIsImplied(t *testing.T) {
	cases, gains := 0, 0
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		rows := 3 + r.IntN(2)
		c := testkit.BruteForce(testkit.WithTask(r, testkit.Choices(r, rows, max(rows-r.IntN(8)/7+r.IntN(8)/7*(4-rows), 3))))
		p, scale := problem.Lower(c.Formula)
		s := subject{c, Unchanged(p, false), scale}
		if cases++; s.simplified(t, pigeons).Problem.Implied.Len() > 0 {
			gains++
		}
		s.simplified(t, pigeons|techniques(r.Uint32())&everything)
		without, _ := s.start.Simplify(techniques(0).options(), true, budget.New(t.Context(), budget.Unlimited))
		require.Zero(t, without.Problem.Implied.Len())
	})
	require.Greater(t, gains, cases/5, "the technique seldom fires")
}

package enumerate

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func TestTallyEqualsTetrisOnAnyThreadsAndInstalments(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Dense(r, 10+r.IntN(16), 2.5+2*r.Float64()))
		if !f.Task.Projected() {
			f.Task, f.Shown = f.Task+1, testkit.Shown(f)
		}
		p, _ := problem.Lower(f)
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		job := methodtest.Job(t.Context(), p, 1+r.IntN(4), 1<<24)
		job.Off = methodtest.AnyOff(r, 3)
		got := methodtest.Count(methodtest.Finish(t.Context(), start(t.Context(), job), 1<<r.IntN(16)))
		require.Equal(t, want.Value.String(), got.Value.String())
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
}

package simplify

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// Each of these steps puts questions to the SAT kernel, and must take one that is
// left unanswered for no answer. Its cheap counterpart goes first, so that any
// gain is the kernel's.
func TestKernelStepsGainAndMayBeInterrupted(t *testing.T) {
	for _, step := range []struct {
		name        string
		cheap, deep func(*formula)
	}{
		{"backbone", (*formula).probe, (*formula).findBackbone},
		{"padoa", (*formula).showGates, (*formula).showByPadoa},
		{"definer", func(f *formula) { f.growth = hiddenGrowth; f.eliminate(false) }, func(f *formula) { f.eliminate(true) }},
		{"vivification", func(f *formula) { f.vivify(false) }, func(f *formula) { f.vivify(true) }},
	} {
		t.Run(step.name, func(t *testing.T) {
			gains := 0
			testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
				s := newSubject(testkit.SmallCircuit(r), false)
				run := func(ctx context.Context) (gained bool) {
					f := load(s.start.Problem, Options{Off: Equivalences}, budget.New(t.Context(), budget.Unlimited))
					f.patience = budget.Unlimited
					f.propagateUnits()
					for before := (size{}); !f.unsat && before != f.size(); f.propagateUnits() {
						before = f.size()
						step.cheap(f)
					}
					if f.unsat {
						return false
					}
					before := f.size()
					f.work = budget.New(ctx, budget.Unlimited)
					step.deep(f)
					f.propagateUnits()
					s.requireKept(t, s.start.then(f.result()))
					return !f.unsat && f.size() != before
				}
				if run(t.Context()) {
					gains++
				}
				for range 3 {
					run(testkit.Interrupted(t.Context(), r.IntN(8<<r.IntN(4))))
				}
			})
			require.Positive(t, gains, "the step never fires")
		})
	}
}

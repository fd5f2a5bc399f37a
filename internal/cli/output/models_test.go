package output

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// Lines are patched together from earlier ones, and must read as if spelled afresh.
func TestSpellingReusesTextFaithfully(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		const vars = 200
		asJSON := r.IntN(2) == 0
		// Literals past the formula's take the path of those whose text is not kept.
		format, model := NewModelFormat(&cnf.Formula{Vars: 1 + r.IntN(2*vars)}, false, asJSON), []cnf.Lit{}
		for range 30 {
			if r.IntN(6) == 0 {
				model = append(model[:0], testkit.Lits(r, vars, r.IntN(6))...)
			}
			want := "v "
			for i := range model {
				if r.IntN(3) == 0 {
					model[i] = testkit.Lit(r, vars)
				}
				want += fmt.Sprint(model[i], " ")
			}
			if want += "0\n"; asJSON {
				text, err := json.Marshal(map[string][]cnf.Lit{"model": model})
				require.NoError(t, err)
				want = string(text) + "\n"
			}
			require.Equal(t, want, string(format.Spell(model)))
		}
	})
}

package output

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

func TestAStoppedSearchClaimsNoOptimum(t *testing.T) {
	var out strings.Builder
	b := Best{Format: NewModelFormat(&cnf.Formula{Vars: 1}, false, false)}
	require.NoError(t, b.Print(&out, false, false))
	b.Models = []dpll.Ranked{{Model: []cnf.Lit{1}, Value: big.NewRat(5, 2)}}
	require.NoError(t, b.Print(&out, false, false))
	require.Equal(t, "s UNKNOWN\ns SATISFIABLE\nc o this is the best model that was found, and it is not proved best\no 2.5\nv 1 0\n", out.String())
}

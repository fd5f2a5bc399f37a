package cnf

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestStorageFollowsTheInputAndNotTheHeader(t *testing.T) {
	for clauses := 1000; clauses < 100_000; clauses *= 2 {
		f, err := Read(t.Context(), strings.NewReader("p cnf 3 200000000\n"+strings.Repeat("1 2 3 0\n", clauses)), ReadOptions{})
		require.NoError(t, err)
		require.LessOrEqual(t, cap(f.Clauses.lits), 2*f.Clauses.Literals())
	}
}

func TestStorageThatCannotBeHadIsAnError(t *testing.T) {
	_, err := resized[[1 << 15]byte](nil, math.MaxInt32)
	require.ErrorContains(t, err, "does not fit in memory")
}

package join

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// BenchmarkCount goes from the text of a random graph to a count.
func BenchmarkCount(b *testing.B) {
	const edges = 200_000
	var text bytes.Buffer
	r := rand.New(rand.NewPCG(1, 2))
	for range edges {
		fmt.Fprintln(&text, r.IntN(edges/10), r.IntN(edges/10))
	}
	for name, query := range map[string]string{"triangle": "E(a,b), E(b,c), E(a,c), a<b, b<c", "walk9": walk(9)} {
		b.Run(name, func(b *testing.B) {
			q, err := Parse(query)
			require.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				table, err := ReadTable(b.Context(), bytes.NewReader(text.Bytes()), TableOptions{})
				require.NoError(b, err)
				table, err = table.Undirected()
				require.NoError(b, err)
				plan, err := Prepare(b.Context(), q, map[string]*Table{"E": table}, Options{})
				require.NoError(b, err)
				_, err = plan.Count(b.Context())
				require.NoError(b, err)
			}
		})
	}
}

package ddnnf_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

func TestFinishKeepsWhatTheRootReaches(t *testing.T) {
	b := ddnnf.NewBuilder()
	b.Product([]int32{9}, nil, nil)
	high, low := b.Product([]int32{1}, []int32{2}, nil), b.Product([]int32{-1, 2}, nil, nil)
	require.Equal(t, high, b.Sum(ddnnf.None, high))
	require.Equal(t, high, b.Product(nil, nil, []ddnnf.Node{high}))
	require.Equal(t, ddnnf.None, b.Product([]int32{3}, nil, []ddnnf.Node{high, b.Sum()}))
	root := b.Product([]int32{-3}, []int32{4}, []ddnnf.Node{b.Sum(high, low)})
	b.Product([]int32{8}, nil, []ddnnf.Node{root})

	c := b.Finish(root)
	require.Equal(t, 5, c.Len())
	set, free, children := c.Parts(c.Root())
	require.Equal(t, [][]int32{{-3}, {4}, {3}}, [][]int32{set, free, children})
	require.True(t, c.IsSum(3))
	require.Equal(t, []ddnnf.Node{1, 2}, c.Children(3))
	require.Equal(t, ddnnf.None, b.Finish(ddnnf.None).Root())
}

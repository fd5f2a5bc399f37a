package main

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLeadOverTheQuickestPeerOnHeldOutFiles(t *testing.T) {
	const one = "c s exact arb int 1"
	odd := instance{count: big.NewRat(1, 1), task: "mc"}
	even, projected := odd, odd
	even.even, projected.task = true, "pmc"
	r := results{
		programs: []program{{ours: true}, {}, {plain: true}}, instances: []instance{odd, odd, odd, even}, heldOut: true,
		outcomes: [][]outcome{
			{printed(1, one), printed(9, one), printed(8, "c 7\ns 1\n")},
			{printed(2, one), printed(1, one), printed(0.1, "s 2")}, // The quickest is wrong.
			{printed(1, ""), printed(1, one), printed(1, "s SATISFIABLE")},
			{printed(1, one), printed(99, one), printed(99, one)},
		},
	}
	for _, row := range r.outcomes {
		judge(odd, row)
	}
	l := r.reported().lead("")
	require.Equal(t, []int{3, 1, 1}, []int{l.anyPeer, l.onlyPeers, l.behind})
	require.InDelta(t, 2, l.ratios.Mean(), 1e-9)

	spared := func(in instance) (spared []bool) {
		for _, p := range r.programs {
			spared = append(spared, r.spares(p, in, outcome{}))
		}
		return spared
	}
	require.Equal(t, []bool{false, false, false}, spared(odd))
	require.Equal(t, []bool{false, true, true}, spared(even))
	require.Equal(t, []bool{false, false, true}, spared(projected))
}

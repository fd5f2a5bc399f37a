package main

import (
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func printed(seconds float64, output string) outcome {
	var o outcome
	o.Seconds = seconds
	o.count, o.exact = parseCount(output)
	o.estimate = parseEstimate(output)
	return o
}

func TestJudge(t *testing.T) {
	third, rounded, nearly := "c s exact arb frac 1/3\n", "c s exact double prec-sci 3.33333333333e-1\n", "c s exact arb frac 333333333333/1000000000000\n"
	for _, c := range []struct {
		in      instance
		outputs []string
		want    []verdict
	}{
		{instance{count: big.NewRat(1, 3)}, []string{third + rounded, rounded, nearly, "s UNKNOWN\n"}, []verdict{right, near, wrong, failed}},
		{instance{log10: -0.477}, []string{third, "c s exact arb int 1\n"}, []verdict{near, wrong}},
		{instance{log10: -0.477}, []string{third, third}, []verdict{right, right}},
		{instance{log10: -0.477}, []string{third, nearly}, []verdict{wrong, wrong}},
		{instance{log10: -0.477}, []string{third, nearly, rounded}, []verdict{wrong, wrong, near}},
		{instance{log10: -0.477}, []string{third, rounded}, []verdict{near, near}},
		{instance{log10: -0.477}, []string{"c s exact arb frac -1/3\n"}, []verdict{wrong}},
		{instance{log10: math.Inf(-1)}, []string{"c s exact arb int 0\n", third}, []verdict{near, wrong}},
		{instance{log10: math.NaN()}, []string{third, ""}, []verdict{unconfirmed, failed}},
		{instance{log10: math.NaN()}, []string{third, nearly, third}, []verdict{right, wrong, right}},
		{instance{count: big.NewRat(100, 1)}, []string{"c s approx arb int 56", "c s approx arb int 55", "c s approx arb int 181"}, []verdict{estimated, off, off}},
		{instance{log10: math.NaN()}, []string{"c s approx arb int 20", "c s exact arb int 10"}, []verdict{off, unconfirmed}},
		{instance{log10: math.NaN()}, []string{"c s approx arb int 20", "c s approx arb int 10"}, []verdict{estimated, estimated}},
	} {
		var row []outcome
		for _, output := range c.outputs {
			row = append(row, printed(1, output))
		}
		judge(c.in, row)
		for k, o := range row {
			require.Equal(t, c.want[k], o.verdict, c.outputs[k])
		}
	}
}

func TestSummaryAndFaults(t *testing.T) {
	const one, two = "c s exact arb int 1", "c s exact arb int 2"
	in := instance{name: "f", count: big.NewRat(1, 1)}
	r := results{
		programs: []program{{name: "geosat", ours: true}, {name: "peer"}}, instances: []instance{in, in, in}, timeout: 10 * time.Second,
		outcomes: [][]outcome{{printed(1, one), printed(2, one)}, {printed(1, one), printed(8, one)}, {printed(1, one), printed(1, two)}},
	}
	for _, row := range r.outcomes {
		judge(in, row)
	}
	peer := r.summary("", 1)
	require.Equal(t, []int{2, 1}, []int{peer.solved, peer.wrong})
	require.InDelta(t, 10, peer.par2, 1e-9)
	require.InDelta(t, 4, peer.ratios.Mean(), 1e-9)
	r.memory, r.outcomes[1][0].PeakMiB, r.outcomes[1][1].PeakMiB = 100, 100, 900
	require.NoError(t, r.faults(3))
	r.outcomes[1][0].PeakMiB++
	require.ErrorContains(t, r.faults(3), "geosat on f: took 101 MiB of 100")
	r.outcomes[0][0].verdict = timedOut
	require.ErrorContains(t, r.faults(3), "finished 2 of 3 files")
	r.programs[1].ours = true
	require.ErrorContains(t, r.faults(0), "peer on f: WRONG")
}

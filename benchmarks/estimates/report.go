package main

import (
	"fmt"
	"math"
	"slices"
)

// summary describes ratios by their geometric mean and their range.
func summary(ratios []float64) string {
	if len(ratios) == 0 {
		return "no files"
	}
	sum := 0.0
	for _, x := range ratios {
		sum += math.Log(x)
	}
	return fmt.Sprintf("%.2f over %d files (%.2f to %.2f)", math.Exp(sum/float64(len(ratios))), len(ratios), slices.Min(ratios), slices.Max(ratios))
}

func reportSpeed(rows []row) {
	answers := func(name string, answered func(row) bool) {
		fmt.Printf("answers by %s: %d of %d\n", name, len(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !answered(r) })), len(rows))
	}
	answers("count --approx", func(r row) bool { return r.approx.answered })
	answers("count", func(r row) bool { return r.count.answered })
	answers("ApproxMC", func(r row) bool { return r.approxmc.answered })
	answers("Ganak", func(r row) bool { return r.ganak.answered })
	answers("ApproxMC or Ganak", func(r row) bool { return r.approxmc.answered || r.ganak.answered })
	answers("count but not count --approx", func(r row) bool { return r.count.answered && !r.approx.answered })
	var estimated, counted []float64
	for _, r := range rows {
		switch {
		case !r.approx.answered:
		case r.count.answered:
			counted = append(counted, r.approx.seconds/r.count.seconds)
		case !r.ganak.answered && r.approxmc.answered:
			estimated = append(estimated, r.approx.seconds/r.approxmc.seconds)
		}
	}
	fmt.Println("time over ApproxMC's, where only estimates answer and both do:", summary(estimated))
	fmt.Println("time over count's, where both answer:", summary(counted))
}

func reportAccuracy(rows []row) {
	const epsilon = 0.8
	var errs []float64
	within, exact, agreeing, sum := 0, 0, 0, 0.0
	for _, r := range rows {
		if !r.approx.answered {
			continue
		}
		off := 0.0
		if r.approx.log10 != r.log10 { // Both are -Inf for no model.
			off = math.Pow(10, math.Abs(r.approx.log10-r.log10)) - 1
		}
		if r.approx.exact {
			if exact++; off < 0.005 { // Published counts have few digits.
				agreeing++
			}
		} else if errs, sum = append(errs, off), sum+off; off <= epsilon {
			within++
		}
	}
	fmt.Printf("%d files; %d counted exactly, of which %d agree; %d estimated, of which %d are within the tolerance\n", len(rows), exact, agreeing, len(errs), within)
	if len(errs) > 0 {
		fmt.Printf("error of the estimates: mean %.3f, largest %.3f\n", sum/float64(len(errs)), slices.Max(errs))
	}
}

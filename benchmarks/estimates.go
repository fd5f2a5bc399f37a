package main

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"regexp"
	"slices"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// epsilon is the default tolerance of geosat and of ApproxMC.
const epsilon = 0.8

var estimateLine = regexp.MustCompile(`(?m)^(?:c s approx arb (?:int|frac)|s mc) (\S+)`)

// parseEstimate returns nil if there is none.
func parseEstimate(output string) (estimate *big.Rat) {
	if match := estimateLine.FindStringSubmatch(output); match != nil {
		estimate, _ = new(big.Rat).SetString(match[1])
	}
	return estimate
}

// judgeEstimate compares an estimate with the table's count, else with another
// program's, and else with the published logarithm.
func (o *outcome) judgeEstimate(in instance, row []outcome) {
	known := in.log10
	if in.count != nil {
		known = log10(in.count)
	} else if k := slices.IndexFunc(row, func(other outcome) bool { return other.count != nil && in.allows(other.count) }); k >= 0 {
		known = log10(row[k].count)
	}
	if o.verdict = estimated; log10(o.estimate) != known { // Both are -Inf for no model.
		o.miss = math.Pow(10, math.Abs(log10(o.estimate)-known)) - 1
	}
	if o.miss > epsilon {
		o.verdict = off
	}
}

// summarizeEstimates says how near each program's estimates came, and how count
// --approx did beside the others on the files that it was given.
func (r *results) summarizeEstimates(w io.Writer) {
	for k, p := range r.programs {
		checked, within, sum, worst := 0, 0, 0.0, 0.0
		for _, row := range r.outcomes {
			if o := row[k]; o.estimate != nil && !math.IsNaN(o.miss) {
				if checked, sum, worst = checked+1, sum+o.miss, max(worst, o.miss); o.verdict == estimated {
					within++
				}
			}
		}
		if checked > 0 {
			fmt.Fprintf(w, "%s: %d of %d estimates of known counts are within the tolerance; mean error %.3f, largest %.3f\n", p.name, within, checked, sum/float64(checked), worst)
		}
	}
	approx := slices.IndexFunc(r.programs, func(p program) bool { return p.ours && p.estimator })
	if approx < 0 {
		return
	}
	files, byPeers, answers, ratios := 0, 0, make([]int, len(r.programs)), make([]timed.Ratios, len(r.programs))
	for i, row := range r.outcomes {
		if !r.instances[i].estimated {
			continue
		}
		byPeer, counted := false, false
		for k, p := range r.programs {
			byPeer, counted = byPeer || !p.ours && row[k].answered(), counted || !p.estimator && row[k].solved()
		}
		if files++; byPeer {
			byPeers++
		}
		for k, p := range r.programs {
			if !row[k].answered() {
				continue
			}
			if answers[k]++; row[approx].answered() && (!p.estimator || !counted) {
				ratios[k] = append(ratios[k], row[k].Seconds/row[approx].Seconds)
			}
		}
	}
	fmt.Fprintf(w, "Of the %d files to estimate, some peer answers %d. An estimator's time is compared where no exact counter finishes.\n", files, byPeers)
	for k, p := range r.programs {
		fmt.Fprintf(w, "%s answers %d; time over approx's: %v\n", p.name, answers[k], ratios[k])
	}
}

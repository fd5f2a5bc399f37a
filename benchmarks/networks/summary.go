package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// row is a question with how geosat did, and how its rival did.
type row struct {
	question
	ours, theirs outcome
}

var rivals = [][2]string{{"PR", "toulbar2"}, {"MAR", "pyAgrum"}, {"MPE", "toulbar2"}, {"BIF", "pyAgrum"}, {"complex", ""}, {"wmc", "exact arithmetic"}}

// summarise prints a line for each kind of question, and returns an error if an answer of geosat's is wrong.
func summarise(w io.Writer, all []row) error {
	mistakes := 0
	for _, pair := range rivals {
		kind, rival := pair[0], pair[1]
		ours, theirs, asked := map[string]int{}, map[string]int{}, 0
		var times, passes timed.Ratios
		for _, r := range all {
			if r.kind != kind {
				continue
			}
			asked++
			ours[r.ours.verdict]++
			theirs[r.theirs.verdict]++
			if r.ours.verdict == right && r.theirs.verdict == right && (kind != "wmc" || r.theirs.seconds > 1) {
				times = append(times, r.ours.seconds/r.theirs.seconds)
			}
			total := slices.IndexFunc(all, func(other row) bool { return other.kind == "PR" && other.path == r.path && other.ours.verdict == right })
			if kind == "MAR" && r.ours.verdict == right && total >= 0 {
				passes = append(passes, r.ours.seconds/all[total].ours.seconds)
			}
		}
		if asked == 0 {
			continue
		}
		fmt.Fprintf(w, "%s: of %d, geosat has %d right and %d wrong", kind, asked, ours[right], ours[wrong])
		if theirs[notRun] < asked {
			fmt.Fprintf(w, ", and %s %d right and %d wrong; geosat's time over theirs is %v", rival, theirs[right], theirs[wrong], times)
		}
		if passes != nil {
			fmt.Fprintf(w, "; over the partition function's it is %v", passes)
		}
		fmt.Fprintln(w)
		if mistakes += ours[wrong]; kind == "wmc" {
			mistakes += theirs[wrong]
		}
	}
	if mistakes > 0 {
		return fmt.Errorf("%d answers are wrong", mistakes)
	}
	return nil
}

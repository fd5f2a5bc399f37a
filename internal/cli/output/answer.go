// Package output prints what the commands have to say: answers, models, reports,
// warnings and the progress line.
package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// Answer is the outcome of a count, as it is printed.
type Answer struct {
	Status  string   `json:"status"`
	Type    string   `json:"type"`
	Count   *string  `json:"count"` // null if unknown or estimated
	Log10   *float64 `json:"log10"` // of the magnitude; null for 0, since JSON has no -inf
	Decimal string   `json:"decimal,omitempty"`
	// ErrorBound is the greatest relative error of a count that is a float.
	ErrorBound *float64 `json:"relative_error_bound,omitempty"`

	Engine  string  `json:"engine"`
	Seconds float64 `json:"seconds"`

	Estimate *Estimate `json:"estimate,omitempty"`

	Stats dpll.Stats `json:"stats"`

	// Of a split job.
	Missing     string  `json:"missing,omitempty"`
	LowerBound  string  `json:"lower_bound,omitempty"`
	LongestPart float64 `json:"longest_part_seconds,omitempty"`
}

// Unknown is the status of a count that did not finish.
const Unknown = "UNKNOWN"

func satisfiability(satisfiable bool) string {
	if satisfiable {
		return "SATISFIABLE"
	}
	return "UNSATISFIABLE"
}

// NewAnswer returns the answer for a finished count.
func NewAnswer(task cnf.Task, satisfiable bool, value *big.Rat) Answer {
	a := Answer{Status: satisfiability(satisfiable), Type: task.String()}
	text := value.RatString()
	if a.Count = &text; value.Sign() != 0 {
		log := log10(value)
		a.Log10 = &log
	}
	if task.Weighted() || !value.IsInt() {
		a.Decimal = decimal(value)
	}
	return a
}

// Print writes the competition's lines, or one JSON object.
func (a *Answer) Print(w io.Writer, asJSON, withStats bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(a)
	}
	out := bufio.NewWriter(w)
	for _, line := range [][2]string{{"engine", a.Engine}, {"missing", a.Missing}, {"lower-bound", a.LowerBound}} {
		if line[1] != "" {
			fmt.Fprintln(out, "c o", line[0], line[1])
		}
	}
	if withStats {
		PrintStats(out, dpll.Engine(a.Engine), a.Stats, a.Seconds, false)
	}
	fmt.Fprintln(out, "s", a.Status)
	value, kind := a.Count, "exact"
	if a.Estimate != nil {
		value, kind = &a.Estimate.Value, "approx"
	}
	if value == nil {
		return out.Flush()
	}
	estimate, log := "log10-estimate", "-inf"
	if a.Log10 != nil {
		log = strconv.FormatFloat(*a.Log10, 'g', 15, 64)
	}
	if (*value)[0] == '-' && a.Type != complexTask {
		estimate = "neg" + estimate
	}
	fmt.Fprintf(out, "c s type %s\nc s %s %s\n", a.Type, estimate, log)
	if a.Estimate != nil {
		a.Estimate.printGuarantee(out)
	}
	switch {
	case a.ErrorBound != nil:
		fmt.Fprintf(out, "c o relative-error-bound %g\nc s exact double prec-sci %s\n", *a.ErrorBound, *value)
	case a.Decimal == "":
		fmt.Fprintln(out, "c s", kind, "arb int", *value)
	default:
		fmt.Fprintf(out, "c o decimal %s\nc s %s arb frac %s\n", a.Decimal, kind, *value)
	}
	return out.Flush()
}

// PrintStats leaves out the simplification and the cache for a listing, which has neither.
func PrintStats(w io.Writer, engine dpll.Engine, s dpll.Stats, seconds float64, listing bool) {
	line := func(name string, n int64) { fmt.Fprintln(w, "c o", name, n) }
	switch engine {
	case dpll.Tetris:
		line("nodes", s.Nodes)
		line("resolutions", s.Resolutions)
		line("boxes-learned", s.BoxesLearned)
		line("cache-hits", s.CacheHits)
	case dpll.Components:
		line("decisions", s.Decisions)
		if line("conflicts", s.Conflicts); listing {
			break
		}
		line("simplified-variables", int64(s.Vars))
		line("simplified-clauses", int64(s.Clauses))
		line("width", int64(s.Width))
		line("cache-lookups", s.CacheLookups)
		line("cache-hits", s.CacheHits)
		line("cache-stores", s.CacheStores)
		fmt.Fprintf(w, "c o collision-bound %.2g\n", s.CollisionBound)
	}
	fmt.Fprintf(w, "c o seconds %.3f\n", seconds)
}

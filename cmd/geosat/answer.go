package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// answer is the outcome of a count, as it is printed.
type answer struct {
	Status  string   `json:"status"`
	Type    string   `json:"type"`
	Count   *string  `json:"count"` // null if unknown
	Log10   *float64 `json:"log10"` // of the magnitude; null for 0, since JSON has no -inf
	Decimal string   `json:"decimal,omitempty"`
	Engine  string   `json:"engine"`
	Seconds float64  `json:"seconds"`

	Stats dpll.Stats `json:"stats"`

	// Of a split job.
	Missing     string  `json:"missing,omitempty"`
	LowerBound  string  `json:"lower_bound,omitempty"`
	LongestPart float64 `json:"longest_part_seconds,omitempty"`
}

const unknown = "UNKNOWN"

func newAnswer(task cnf.Task, satisfiable bool, value *big.Rat) answer {
	a := answer{Status: "UNSATISFIABLE", Type: task.String()}
	if satisfiable {
		a.Status = "SATISFIABLE"
	}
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

// precision is the bits that estimates are worked out to.
const precision = 192

// rounded returns top/bottom, in time that does not grow with their length.
func rounded(top, bottom *big.Int) *big.Float {
	x := new(big.Float).SetPrec(precision).SetInt(top)
	return x.Quo(x, new(big.Float).SetPrec(precision).SetInt(bottom))
}

// log10 returns the logarithm of a value's magnitude, which may lie far outside float64.
func log10(value *big.Rat) float64 {
	var mantissa big.Float
	exponent := rounded(value.Num(), value.Denom()).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	switch {
	case exponent == 0 || exponent == 1: // Near 1 the digits are in the difference from 1.
		top := new(big.Int).Abs(value.Num())
		difference, _ := rounded(top.Sub(top, value.Denom()), value.Denom()).Float64()
		if difference == 0 {
			return 0 // Not -0.
		}
		return math.Log1p(difference) / math.Ln10
	case -1000 < exponent && exponent < 1000:
		return math.Log10(math.Ldexp(math.Abs(m), exponent))
	}
	return math.Log10(math.Abs(m)) + float64(exponent)*(math.Ln2/math.Ln10)
}

// decimal returns a value to 16 digits. big.Float takes quadratic time to print a
// large exponent, so a power of ten is taken out first.
func decimal(value *big.Rat) string {
	x := rounded(value.Num(), value.Denom())
	if exponent := x.MantExp(nil); -1000 < exponent && exponent < 1000 {
		return x.Text('g', 16)
	}
	power := int64(math.Floor(log10(value)))
	scale, square := new(big.Float).SetPrec(precision).SetInt64(1), new(big.Float).SetPrec(precision).SetInt64(10)
	for n := max(power, -power); n > 0; n >>= 1 {
		if n&1 == 1 {
			scale.Mul(scale, square)
		}
		square.Mul(square, square)
	}
	if power < 0 {
		x.Mul(x, scale)
	} else {
		x.Quo(x, scale)
	}
	// The logarithm may have been rounded across a whole number, so x has an exponent of its own.
	digits, own, _ := strings.Cut(x.Text('e', 15), "e")
	shift, _ := strconv.ParseInt(own, 10, 64)
	return fmt.Sprintf("%se%+d", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), power+shift)
}

// print writes the competition's lines, or one JSON object.
func (a *answer) print(w io.Writer, asJSON, withStats bool) error {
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
		printStats(out, dpll.Engine(a.Engine), a.Stats, a.Seconds, false)
	}
	fmt.Fprintln(out, "s", a.Status)
	if a.Count == nil {
		return out.Flush()
	}
	estimate, log := "log10-estimate", "-inf"
	if a.Log10 != nil {
		log = strconv.FormatFloat(*a.Log10, 'g', 15, 64)
	}
	if (*a.Count)[0] == '-' {
		estimate = "neg" + estimate
	}
	fmt.Fprintf(out, "c s type %s\nc s %s %s\n", a.Type, estimate, log)
	if a.Decimal == "" {
		fmt.Fprintln(out, "c s exact arb int", *a.Count)
	} else {
		fmt.Fprintf(out, "c o decimal %s\nc s exact arb frac %s\n", a.Decimal, *a.Count)
	}
	return out.Flush()
}

// printStats leaves out the simplification and the cache for a listing, which has neither.
func printStats(w io.Writer, engine dpll.Engine, s dpll.Stats, seconds float64, listing bool) {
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

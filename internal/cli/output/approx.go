package output

import (
	"cmp"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// Estimate is a value that is not exact, with its guarantee.
type Estimate struct {
	Value   string  `json:"value"`
	Epsilon float64 `json:"epsilon"`
	Delta   float64 `json:"delta"`
}

// NewEstimate returns the answer for a finished estimate. Unless that is exact the
// answer has no count, so that nothing can read it as one.
func NewEstimate(task cnf.Task, e dpll.Estimate, tolerance dpll.Tolerance) Answer {
	a := NewAnswer(task, e.Satisfiable, e.Value)
	if a.Engine, a.Stats = cmp.Or(string(e.Engine), "approx"), e.Stats; !e.Exact {
		a.Count, a.Estimate = nil, &Estimate{*a.Count, tolerance.Epsilon, tolerance.Delta}
	}
	return a
}

func (e *Estimate) printGuarantee(w io.Writer) {
	fmt.Fprintf(w, "c s pac guarantees epsilon: %v delta: %v\n", e.Epsilon, e.Delta)
}

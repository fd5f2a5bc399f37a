package output

import (
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/internal/productline/suite"
)

// SuiteSummary prints a suite's size, coverage and lower bound on w, which stands for standard error.
func SuiteSummary(w io.Writer, s *suite.Suite) {
	if s.Len() == 0 {
		Note(w, `there is no configuration, so the suite is empty; "geosat explain" says why`)
	}
	tuples, verdict := [...]string{"tuples", "choices", "pairs", "triples"}[s.Strength], ""
	if s.Len() == s.LowerBound {
		verdict = " (no suite is smaller)"
	}
	fmt.Fprintf(w, "c o configurations %d\nc o coverage %v of %[2]v possible %s\nc o lower bound %d%s\n", s.Len(), s.Tuples, tuples, s.LowerBound, verdict)
}

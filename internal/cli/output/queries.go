package output

import (
	"encoding/json"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// PrintQueryAnswer writes one line in one call: a bare count, or a JSON object.
func PrintQueryAnswer(w io.Writer, assume []cnf.Lit, result dpll.Result, asJSON bool) error {
	count := Count(result)
	if !asJSON {
		_, err := io.WriteString(w, count+"\n")
		return err
	}
	var bound *float64
	if result.Rounded {
		bound = new(errorBound(result))
	}
	return json.NewEncoder(w).Encode(struct {
		Assume []cnf.Lit `json:"assume"`
		Status string    `json:"status"`
		Count  string    `json:"count"`
		Bound  *float64  `json:"relative_error_bound,omitempty"`
	}{append([]cnf.Lit{}, assume...), satisfiability(result.Satisfiable), count, bound})
}

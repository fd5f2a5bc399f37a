package output

import (
	"encoding/json"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// PrintQueryAnswer writes one line in one call: a bare count, or a JSON object.
func PrintQueryAnswer(w io.Writer, assume []cnf.Lit, result dpll.Result, asJSON bool) error {
	count := result.Value.RatString()
	if !asJSON {
		_, err := io.WriteString(w, count+"\n")
		return err
	}
	status := "UNSATISFIABLE"
	if result.Satisfiable {
		status = "SATISFIABLE"
	}
	return json.NewEncoder(w).Encode(struct {
		Assume []cnf.Lit `json:"assume"`
		Status string    `json:"status"`
		Count  string    `json:"count"`
	}{append([]cnf.Lit{}, assume...), status, count})
}

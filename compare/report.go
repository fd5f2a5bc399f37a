package compare

import (
	"encoding/json"
	"io"
	"slices"
)

// Report holds the outcome of a run.
type Report struct {
	// Title, if the caller sets it, heads the page and each plot of [Report.WriteDir].
	Title  string   `json:"-"`
	Series []Series `json:"series"`
}

// Series is one engine on the members of one family, or on one [Instance].
type Series struct {
	// Family is the family's name or the instance's.
	Family string `json:"family"`
	// N is the family's n, or the number of the instance's attributes. A
	// formula has one for each variable.
	N      int    `json:"n"`
	Engine string `json:"engine"`
	// Exponent is the growth of resolutions in the number of boxes, and
	// ConflictExponent that of conflicts. Each is nil without two sizes to fit.
	Exponent         *float64 `json:"exponent"`
	ConflictExponent *float64 `json:"conflict_exponent"`
	// RoughFit is set if either exponent rests on fewer than four sizes.
	RoughFit bool `json:"rough_fit"`
	// Bound is nil for an instance, and then Verdict is empty.
	Bound   *Bound  `json:"bound"`
	Verdict string  `json:"verdict"`
	Points  []Point `json:"points"`
}

// Status says how one run ended.
type Status string

// The statuses. A point with any but OK carries a note and no figures.
const (
	OK        Status = "ok"
	Missing   Status = "missing"   // the program could not be started
	Failed    Status = "failed"    // it gave no answer
	TimedOut  Status = "timeout"   // it, or the check of its proof, overran
	Skipped   Status = "skipped"   // it was not tried
	Rejected  Status = "rejected"  // its proof or model did not check
	Wrong     Status = "wrong"     // its answer contradicts a checked one
	Disagreed Status = "disagreed" // answers differ, and none could be checked
)

// Point is one run of one engine. A nil figure is one that it could not report.
type Point struct {
	K         int    `json:"k"` // 0 for an instance
	Boxes     int    `json:"boxes"`
	Variables int    `json:"variables"`
	Status    Status `json:"status"`
	// Answer is "satisfiable" or "unsatisfiable", and Count the number of models
	// in decimal. Either is empty if unknown.
	Answer string `json:"answer"`
	Count  string `json:"count"`
	// Checked is "proof" or "model" if one was verified, and otherwise empty.
	Checked string `json:"checked"`
	// Resolutions is the number that a built-in engine made, or for a solver the
	// number in its trimmed proof. Trimmed is the latter for both.
	Resolutions *int64   `json:"resolutions"`
	Trimmed     *int64   `json:"trimmed_resolutions"`
	Conflicts   *int64   `json:"conflicts"`
	Seconds     *float64 `json:"seconds"`
	// Order is the best attribute order, counted from 1, if orders were searched.
	Order []int  `json:"order,omitempty"`
	Note  string `json:"note,omitempty"`
}

// mark withdraws the point's figures.
func (p *Point) mark(status Status, note string) {
	*p = Point{K: p.K, Boxes: p.Boxes, Variables: p.Variables, Status: status, Note: note}
}

// lastMeasured returns the largest point that has figures, or nil.
func (s *Series) lastMeasured() *Point {
	for i, p := range slices.Backward(s.Points) {
		if p.Status == OK {
			return &s.Points[i]
		}
	}
	return nil
}

// WriteJSON writes the report as one object.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

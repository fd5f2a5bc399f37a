package compare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// BoundKind says how a bound limits an engine.
type BoundKind string

// The kinds of bound.
const (
	Lower BoundKind = "lower" // no proof of the engine's kind grows more slowly
	Upper BoundKind = "upper" // the engine grows no faster, logarithms aside
	Tight BoundKind = "tight" // both
	// Reference is the family's lower bound for a weaker kind of resolution. It
	// does not bind the engine, and is there to be beaten.
	Reference BoundKind = "reference"
)

// Bound is what the paper proves of an engine's resolutions on a family: they
// grow as the number of boxes to the power Exponent.
type Bound struct {
	Kind     BoundKind `json:"kind"`
	Exponent float64   `json:"exponent"`
	// System is the kind of resolution that the theorem speaks of: tree,
	// ordered, geometric or general.
	System string `json:"system"`
	// Source is the theorem's label in the paper's LaTeX source.
	Source string `json:"source"`
}

// String returns the bound as the table shows it.
func (b Bound) String() string {
	if b.Kind == Reference {
		return fmt.Sprintf("(%s ≥ %g)", b.System, b.Exponent)
	}
	return fmt.Sprintf("%s %g", map[BoundKind]string{Lower: "≥", Upper: "≤", Tight: "="}[b.Kind], b.Exponent)
}

// hardness returns the lower bound that the family was built to show.
func (f Family) hardness(n int) Bound {
	switch f {
	case ParityPath:
		return Bound{Lower, float64(n) / 2, "tree", "thm:N^{n/2}-lowerbound"}
	case OrderedHard:
		return Bound{Lower, float64(n - 1), "ordered", "thm:C^{n-1}-lowerbound"}
	case TreewidthHard:
		return Bound{Lower, float64(n + 1), "ordered", "thm:C^{w+1}-lowerbound"}
	case PigeonClique:
		return Bound{Lower, float64(n) / 2, "geometric", "thm:C^{n/2}-lowerbound"}
	}
	return Bound{Lower, 1, "geometric", "sec:cnf-dnf"}
}

// bound returns the paper's word on one engine; a solver's name is none of the cases.
func (f Family) bound(n int, engine Engine) Bound {
	b := f.hardness(n)
	switch {
	case engine == Ordered && f == ParityPath:
		return Bound{Upper, 1, "ordered", "thm yan"}
	case engine == Tree, engine == Ordered:
	case engine == Balanced && b.System == "geometric":
		b.Kind = Tight
	case engine == Balanced:
		return Bound{Upper, float64(f.attributes(n).Int64()) / 2, "geometric", "thm:app offline as"}
	case engine == General && f == PigeonClique:
		return Bound{Upper, 1, "general", "lem:gen-res>geo-res"}
	default:
		b.Kind = Reference
	}
	return b
}

// speaksOf reports whether the family's lower bound holds under an attribute
// order that a search for the best one has chosen. The proof for ParityPath
// takes the path from one end; starting in the middle does better.
func (f Family) speaksOf(order []int) bool {
	if f != ParityPath {
		return true
	}
	backward := slices.Clone(order)
	slices.Reverse(backward)
	return slices.IsSorted(order) || slices.IsSorted(backward)
}

// tolerance is how far, as a share of the bound, an exponent fitted over a few
// small sizes may be from it and still match. Lower-order terms account for that much.
const tolerance = 0.1

// soundSizes is the fewest sizes whose fit is not marked as rough. On fewer, the
// fixed costs of the smallest member can decide the slope.
const soundSizes = 4

// judge compares a fitted exponent with the bound.
func (b Bound) judge(exponent float64) string {
	near := math.Abs(exponent-b.Exponent) <= tolerance*b.Exponent
	below := exponent < b.Exponent
	switch {
	case b.Kind == Reference && below && !near:
		return "beats " + b.System
	case b.Kind == Reference:
		return "does not beat " + b.System
	case near:
		return "matches"
	case b.Kind == Lower && !below, b.Kind == Upper && below:
		return "consistent"
	case below:
		return "under at these sizes"
	}
	return "over at these sizes"
}

func resolutions(p Point) *int64 { return p.Resolutions }

func conflicts(p Point) *int64 { return p.Conflicts }

// fittable returns the points that have a positive measure.
func fittable(points []Point, measure func(Point) *int64) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return value(measure(p)) <= 0 })
}

// rough reports whether there is a fit, and on too few sizes to trust.
func rough(points []Point, measure func(Point) *int64) bool {
	sizes := len(fittable(points, measure))
	return 2 <= sizes && sizes < soundSizes
}

// fit returns the least-squares slope of log measure against log boxes, or nil
// without two sizes that have a positive measure.
func fit(points []Point, measure func(Point) *int64) *float64 {
	var xs, ys []float64
	for _, p := range fittable(points, measure) {
		xs, ys = append(xs, math.Log(float64(p.Boxes))), append(ys, math.Log(float64(*measure(p))))
	}
	if len(xs) < 2 {
		return nil
	}
	_, slope := stat.LinearRegression(xs, ys, nil, false)
	// Rounding hides the last bits, which differ between processors.
	return new(math.Round(slope*1e4) / 1e4)
}

// conclude fits the series' exponents and gives its verdict.
func (s *Series) conclude(f Family) {
	s.Exponent, s.ConflictExponent = fit(s.Points, resolutions), fit(s.Points, conflicts)
	s.RoughFit = rough(s.Points, resolutions) || rough(s.Points, conflicts)
	s.Bound = new(f.bound(s.N, Engine(s.Engine)))
	last := s.lastMeasured()
	switch {
	case last == nil && len(s.Points) > 0:
		s.Verdict = string(s.Points[0].Status)
	case last != nil && last.Resolutions == nil:
		s.Verdict = "no resolution proof"
	case s.Exponent == nil:
		s.Verdict = "too few sizes"
	case s.Bound.Kind == Lower && slices.ContainsFunc(s.Points, func(p Point) bool { return !f.speaksOf(p.Order) }):
		s.Verdict = "order outside the theorem"
	default:
		s.Verdict = s.Bound.judge(*s.Exponent)
	}
}

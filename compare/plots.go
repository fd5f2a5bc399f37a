package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/chart"
)

// section is the series that share axes: one family and n, or all instances.
type section struct {
	Title, About string
	Plots        []picture
	Runs         *table
	Notes        []string
}

type picture struct {
	file string
	svg  []byte
}

// measure is a quantity that gets plots of its own. Conflicts never share an
// axis with resolutions.
type measure struct {
	name, suffix string
	of           func(Point) float64 // 0 if absent
}

func measures() []measure {
	return []measure{
		{"resolutions", "", func(p Point) float64 { return value(p.Resolutions) }},
		{"conflicts", "-conflicts", func(p Point) float64 { return value(p.Conflicts) }},
		{"seconds", "-seconds", func(p Point) float64 { return value(p.Seconds) }},
	}
}

func value[T int64 | float64](x *T) float64 { return float64(*cmp.Or(x, new(T))) }

func (f Family) about() string {
	return map[Family]string{
		ParityPath:    "Caching matters. Without it, Tetris derives the same boxes again and again, even on an acyclic query.",
		OrderedHard:   "Leaving the order matters. Whichever attribute comes last, one part is hard for ordered resolution; load balancing gets round it.",
		TreewidthHard: "The bound for treewidth n is tight. Under each order of that width, ordered resolution needs the power n+1.",
		PigeonClique:  "General resolution beats geometry. Every geometric proof needs the power n/2, while resolving the leading bits first takes linear size.",
		Interleaving:  "Each point is a gap box of its own, so every proof is as large as the input.",
	}[f]
}

func (r *Report) sections() ([]section, error) {
	families, instances := r.split()
	var sections []section
	for len(families) > 0 {
		first := families[0]
		differs := func(s Series) bool { return s.Family != first.Family || s.N != first.N }
		group := slices.DeleteFunc(slices.Clone(families), differs)
		families = slices.DeleteFunc(families, func(s Series) bool { return !differs(s) })
		s, err := r.section(fmt.Sprintf("%s, n = %d", first.Family, first.N), fmt.Sprintf("%s-n%d", slug(first.Family), first.N), group)
		if err != nil {
			return nil, err
		}
		s.About = Family(first.Family).about()
		sections = append(sections, s)
	}
	if instances == nil {
		return sections, nil
	}
	s, err := r.section("Files", "files", instances)
	return append(sections, s), err
}

func (r *Report) section(title, stem string, group []Series) (section, error) {
	s := section{Title: title, Runs: details(group), Notes: notes(group)}
	for _, m := range measures() {
		c := chart.Chart{Title: printable(title), X: "boxes (clauses)", Y: m.name}
		for _, series := range group {
			r.draw(&c, series, m)
		}
		if c.Curves == nil {
			continue
		}
		svg, err := c.SVG()
		if err != nil {
			return section{}, err
		}
		s.Plots = append(s.Plots, picture{stem + m.suffix + ".svg", svg})
	}
	return s, nil
}

// draw adds a series to a chart. Instances have no curve; each engine's points
// are gathered under one label.
func (r *Report) draw(c *chart.Chart, s Series, m measure) {
	curve := chart.Curve{Label: printable(s.Engine), Style: r.style(s.Engine), Joined: s.Bound != nil}
	if name := []rune(curve.Label); len(name) > 30 {
		curve.Label = string(name[:29]) + "…"
	}
	for _, p := range s.Points {
		if y := m.of(p); y > 0 && p.Boxes > 0 {
			curve.Points = append(curve.Points, chart.Point{X: float64(p.Boxes), Y: y})
		}
	}
	same := slices.IndexFunc(c.Curves, func(other chart.Curve) bool { return other.Style == curve.Style })
	switch {
	case curve.Points == nil:
		return
	case same >= 0 && !curve.Joined:
		c.Curves[same].Points = append(c.Curves[same].Points, curve.Points...)
		return
	case m.name == "conflicts" && s.ConflictExponent != nil:
		curve.Label += ": slope " + decimal(s.ConflictExponent, 2)
	case m.name == "resolutions" && s.Exponent != nil:
		curve.Label += ": slope " + decimal(s.Exponent, 2)
		if s.Bound.Kind != Reference {
			curve.Label += ", proved " + s.Bound.String()
			curve.Slope = s.Bound.Exponent
			c.SlopeLabel = "slope of the proved bound"
		}
	}
	c.Curves = append(c.Curves, curve)
}

// style gives an engine the same colour and mark in every plot.
func (r *Report) style(engine string) int {
	names := engines()
	for _, s := range r.Series {
		if !slices.Contains(names, Engine(s.Engine)) {
			names = append(names, Engine(s.Engine))
		}
	}
	return slices.Index(names, Engine(engine))
}

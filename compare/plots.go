package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/picture"
	"github.com/geosat-solver/geosat/internal/lab/chart"
)

// section is the series that share axes: one family and n, or all instances.
type section struct {
	Title, About string
	Readings     []string // each verdict in words
	Plots        []plot
	Runs         *table
	Notes        []string
}

type plot struct {
	stem     string // the files' name without its extension
	svg, pdf []byte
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
		s, err := r.newSection(fmt.Sprintf("%s, n = %d", first.Family, first.N), fmt.Sprintf("%s-n%d", slug(first.Family), first.N), group, r.growthChart)
		if err != nil {
			return nil, err
		}
		s.About, s.Readings = Family(first.Family).about(), readings(group)
		sections = append(sections, s)
	}
	if instances == nil {
		return sections, nil
	}
	s, err := r.newSection("Files", "files", instances, r.filesChart)
	return append(sections, s), err
}

func (r *Report) newSection(title, stem string, group []Series, draw func([]Series, measure) chart.Chart) (section, error) {
	s := section{Title: title, Runs: details(group), Notes: notes(group)}
	for _, m := range measures() {
		c := draw(group, m)
		if c.Curves == nil {
			continue
		}
		c.Title = printable(title)
		svg, err := c.SVG()
		if err == nil {
			svg, err = picture.Titled(svg, r.Title)
		}
		if err != nil {
			return section{}, err
		}
		pdf, err := picture.PDF(svg)
		if err != nil {
			return section{}, err
		}
		s.Plots = append(s.Plots, plot{stem + m.suffix, svg, pdf})
	}
	return s, nil
}

// growthChart has a curve for each engine on one family.
func (r *Report) growthChart(group []Series, m measure) chart.Chart {
	c := chart.Chart{X: "boxes (clauses)", Y: m.name}
	var bounded, marked bool
	for _, s := range group {
		curve := r.curve(s.Engine)
		curve.Joined = true
		for _, p := range s.Points {
			if y := m.of(p); y > 0 && p.Boxes > 0 {
				curve.Points = append(curve.Points, chart.Point{X: float64(p.Boxes), Y: y})
			}
		}
		if curve.Points == nil {
			continue
		}
		slope := map[string]*float64{"resolutions": s.Exponent, "conflicts": s.ConflictExponent}[m.name]
		if slope != nil {
			curve.Label += ": slope " + decimal(slope, 2)
			if len(curve.Points) < soundSizes {
				curve.Label, marked = curve.Label+roughMark, true
			}
		}
		if slope != nil && m.name == "resolutions" && s.Bound.Kind != Reference {
			curve.Label, bounded = curve.Label+", proved "+s.Bound.String(), true
			if s.Bound.Kind != Upper {
				curve.Floor = s.Bound.Exponent
			}
			if s.Bound.Kind != Lower {
				curve.Ceiling = s.Bound.Exponent
			}
		}
		c.Curves = append(c.Curves, curve)
	}
	if bounded {
		c.Caption = []string{
			fmt.Sprintf("A bound holds as sizes grow without end. At these sizes, a slope within %s of it matches it.", percent(tolerance)),
			"Only a bound's slope is proved, so its line is moved until it touches the points.",
		}
	}
	if marked {
		c.Caption = append(c.Caption, roughFootnote())
	}
	return c
}

// filesChart has a labelled row for each instance, since files of one size
// would share a place on an axis of sizes.
func (r *Report) filesChart(group []Series, m measure) chart.Chart {
	c := chart.Chart{X: m.name}
	for i, s := range group {
		p := s.Points[0]
		// Every instance meets the same engines in the same order.
		if i == 0 || s.Engine == group[0].Engine {
			c.Rows = append(c.Rows, fmt.Sprintf("%s\nboxes: %s", shortened(s.Family, 32), grouped(new(int64(p.Boxes)))))
		}
		if m.of(p) <= 0 {
			c.Caption = []string{"A run has no mark if its " + m.name + " are 0 or were not reported."}
			continue
		}
		curve := r.curve(s.Engine)
		at := slices.IndexFunc(c.Curves, func(other chart.Curve) bool { return other.Style == curve.Style })
		if at < 0 {
			at, c.Curves = len(c.Curves), append(c.Curves, curve)
		}
		c.Curves[at].Points = append(c.Curves[at].Points, chart.Point{X: m.of(p), Y: float64(len(c.Rows))})
	}
	return c
}

func (r *Report) curve(engine string) chart.Curve {
	return chart.Curve{Label: shortened(engine, 24), Style: r.style(engine)}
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

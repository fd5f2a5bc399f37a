package chart

import "math"

// boundTraces returns the curves' floors and ceilings, and a line of the legend for
// each of the two kinds that occurs.
func boundTraces(curves []Curve) (lines, legend []trace) {
	for _, kind := range []struct {
		label, dashes string
		ends          func(Curve) []Point
	}{
		{"slope of a lower bound", ` stroke-dasharray="5 3"`, Curve.floor},
		{"slope of an upper bound", ` stroke-dasharray="1.2 2"`, Curve.ceiling},
	} {
		before := len(lines)
		for _, c := range curves {
			if ends := kind.ends(c); ends != nil {
				lines = append(lines, trace{points: ends, pen: pen(colour(c.Style), 1) + kind.dashes})
			}
		}
		if len(lines) > before {
			legend = append(legend, trace{label: kind.label, pen: pen("#5a5a5a", 1) + kind.dashes})
		}
	}
	return lines, legend
}

func (c Curve) floor() []Point { return touching(c.Points, c.Floor, math.Min) }

func (c Curve) ceiling() []Point { return touching(c.Points, c.Ceiling, math.Max) }

// touching returns the ends of a line of the given slope, or nil for 0. Of the
// lines through each point, pick chooses the lowest or the highest.
func touching(points []Point, slope float64, pick func(a, b float64) float64) []Point {
	if slope == 0 {
		return nil
	}
	// In logarithms the line is y = slope·x + height.
	heightAt := func(p Point) float64 { return math.Log(p.Y) - slope*math.Log(p.X) }
	height, low, high := heightAt(points[0]), points[0].Y, points[0].Y
	for _, p := range points {
		height, low, high = pick(height, heightAt(p)), min(low, p.Y), max(high, p.Y)
	}
	// Running a little past the points shows the line even where it hides under
	// the curve. Stopping a decade away keeps a steep one from flattening the plot.
	first, last := math.Log(points[0].X), math.Log(points[len(points)-1].X)
	overhang := 0.08 * (last - first)
	from := max(first-overhang, (math.Log(low/10)-height)/slope)
	to := min(last+overhang, (math.Log(high*10)-height)/slope)
	at := func(x float64) Point { return Point{X: math.Exp(x), Y: math.Exp(slope*x + height)} }
	return []Point{at(from), at(to)}
}

package chart

import (
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/picture"
)

// inLane moves a curve's points to its own height within their rows, so that
// equal values do not hide each other. Row r lies around −r.
func inLane(points []Point, lane, lanes int) []Point {
	points = slices.Clone(points)
	for i := range points {
		points[i].Y = 0.35 - points[i].Y - 0.7*(float64(lane)+0.5)/float64(lanes)
	}
	return points
}

// rowsWidth leaves room for the longest line of any row's label.
func rowsWidth(rows []string) (widest float64) {
	for line := range strings.SplitSeq(strings.Join(rows, "\n"), "\n") {
		widest = max(widest, picture.Width(line, smallSize))
	}
	return widest * picture.Slack
}

// labelRows names the rows, and draws a rule between each two.
func (f *frame) labelRows(rows []string) {
	const pitch = smallSize + 1.5
	for i, row := range rows {
		centre, rule := f.y.place(-float64(i+1)), f.y.place(-float64(i)-0.5)
		f.line(pen("#aaa", 0.5), Point{f.x.from, rule}, Point{f.x.to, rule})
		lines := strings.Split(row, "\n")
		for k, line := range lines {
			f.text(Point{f.x.from - tickLength, centre + pitch*(float64(k)+0.8-float64(len(lines))/2)}, smallSize, end, line)
		}
	}
}

package output

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// The chart's measures, in pixels.
const (
	chartWidth, chartTop, chartRight = 760, 64, 660
	barPitch, profileHeight          = 20, 300
	// maxBars is how many variables get a named bar each. More are drawn as a profile.
	maxBars = 100
)

var statusColours = map[string]string{"core": "#12436d", "": "#5694ca", "dead": "#c4532d"}

// bar is one variable in the chart.
type bar struct {
	label, status string
	share         float64
}

// length keeps a bar in the chart although negative weights can take a share anywhere.
func (b bar) length() float64 { return min(max(b.share, 0), 1) }

// Draw writes an SVG chart of the probabilities, from the largest to the smallest.
func (s *Shares) Draw(w io.Writer) error {
	bars := s.bars()
	height, draw := chartTop+barPitch*len(bars)+36, drawBars
	switch {
	case len(bars) == 0:
		height, draw = chartTop, func(io.Writer, []bar) {}
	case len(bars) > maxBars:
		height, draw = chartTop+profileHeight+56, drawProfile
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="#222">
<rect width="%[1]d" height="%[2]d" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">Share of the models in which each variable is true</text>
`, chartWidth, height)
	drawText(out, 16, 46, "start", s.Summary())
	draw(out, bars)
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

func (s *Shares) bars() (bars []bar) {
	for _, m := range s.marginals {
		if p := s.probability(m); p != nil {
			share, _ := rounded(p.Num(), p.Denom()).Float64()
			bars = append(bars, bar{cmp.Or(s.name(m), strconv.Itoa(m.Var)), status(m), share})
		}
	}
	rank := map[string]int{"core": -1, "dead": 1}
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Or(rank[a.status]-rank[b.status], cmp.Compare(b.share, a.share)) })
	return bars
}

func drawText(w io.Writer, x, y float64, anchor, text string) {
	fmt.Fprintf(w, `<text x="%.1f" y="%.1f" text-anchor="%s">`, x, y, anchor)
	_ = xml.EscapeText(w, []byte(text)) // The buffer keeps the error.
	fmt.Fprintln(w, "</text>")
}

func drawRect(w io.Writer, x, y, width, height float64, colour string) {
	fmt.Fprintf(w, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`+"\n", x, y, width, height, colour)
}

func drawBars(w io.Writer, bars []bar) {
	const longest, letterWidth = 36, 8.5
	letters := 0
	for i, b := range bars {
		if label := []rune(b.label); len(label) > longest { // Names tend to differ at their ends.
			bars[i].label = string(label[:longest/3]) + "…" + string(label[len(label)-2*longest/3+1:])
		}
		letters = max(letters, len([]rune(bars[i].label)))
	}
	left := 28 + letterWidth*float64(letters)
	width, height := chartRight-left, float64(barPitch*len(bars))
	for percent := 0; percent <= 100; percent += 25 {
		x := left + width*float64(percent)/100
		drawRect(w, x, chartTop, 1, height, "#ddd")
		drawText(w, x, chartTop+height+18, "middle", strconv.Itoa(percent)+"%")
	}
	for i, b := range bars {
		y := float64(chartTop + barPitch*i)
		drawText(w, left-8, y+14, "end", b.label)
		drawRect(w, left, y+3, max(width*b.length(), 2), barPitch-6, statusColours[b.status])
		percent := strconv.FormatFloat(100*b.share, 'g', 3, 64)
		if percent == "100" && b.share < 1 {
			percent = ">99.9"
		}
		drawText(w, left+width*b.length()+8, y+14, "start", strings.TrimSpace(percent+"% "+b.status))
	}
}

// drawProfile has a column for each pixel, so its size does not grow with the variables.
func drawProfile(w io.Writer, bars []bar) {
	const left, width, bottom = 56, chartRight - 56, chartTop + profileHeight
	for percent := 0; percent <= 100; percent += 25 {
		y := bottom - profileHeight*float64(percent)/100
		drawRect(w, left, y, width, 1, "#ddd")
		drawText(w, left-8, y+4, "end", strconv.Itoa(percent)+"%")
	}
	fmt.Fprintln(w, `<g shape-rendering="crispEdges">`)
	for x := range width {
		b := bars[x*(len(bars)-1)/(width-1)]
		height := profileHeight * b.length()
		drawRect(w, float64(left+x), bottom-height, 1, height+3, statusColours[b.status])
	}
	fmt.Fprintln(w, "</g>")
	for quarter := range 5 {
		drawText(w, float64(left+width*quarter/4), bottom+20, "middle", strconv.Itoa(max(len(bars)*quarter/4, 1)))
	}
	drawText(w, left+width/2, bottom+42, "middle", "variables, by falling share")
	for i, status := range []string{"core", "", "dead"} {
		y := float64(chartTop + barPitch*i)
		drawRect(w, chartRight+16, y, 12, 12, statusColours[status])
		drawText(w, chartRight+34, y+10, "start", cmp.Or(status, "optional"))
	}
}

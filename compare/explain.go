package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// roughMark follows a slope that rests on too few sizes.
const roughMark = "†"

func roughFootnote() string {
	return fmt.Sprintf("%s A rough fit, on fewer than %d sizes: the smallest member's fixed costs can decide it.", roughMark, soundSizes)
}

func toleranceLine() string {
	return fmt.Sprintf("Bounds hold as sizes grow without end, so an exponent within %s of one, either side, matches it.\n", percent(tolerance))
}

// roughFits has a line for each family and n with a rough fit, after a blank one.
func roughFits(series []Series) string {
	var places []string
	engines := map[string][]string{}
	for _, s := range series {
		if !s.RoughFit {
			continue
		}
		place := fmt.Sprintf("%s n=%d", s.Family, s.N)
		if engines[place] == nil {
			places = append(places, place)
		}
		engines[place] = append(engines[place], s.Engine)
	}
	if places == nil {
		return ""
	}
	var text strings.Builder
	for _, place := range places {
		text.WriteString("\n" + printable(fmt.Sprintf("rough fit, on fewer than %d sizes: %s (%s)", soundSizes, place, strings.Join(engines[place], ", "))))
	}
	return text.String() + "\n"
}

// readings puts in words how far each fitted slope is from its bound.
func readings(series []Series) []string {
	var lines []string
	for _, s := range series {
		if s.Exponent == nil {
			continue
		}
		points := fittable(s.Points, resolutions)
		line := fmt.Sprintf("%s: %s. The slope over %d sizes is %.2f, %s.", s.Engine, s.Verdict, len(points), *s.Exponent, s.Bound.distance(*s.Exponent))
		if len(points) > 2 {
			line += fmt.Sprintf(" Between the two largest it is %s.", decimal(fit(points[len(points)-2:], resolutions), 2))
		}
		lines = append(lines, printable(line))
	}
	return lines
}

// distance says where a slope lies from the bound.
func (b Bound) distance(slope float64) string {
	name := fmt.Sprintf("the %s bound of %g", b.Kind, b.Exponent)
	if b.Kind == Reference {
		name = fmt.Sprintf("the %g that %s resolution needs", b.Exponent, b.System)
	}
	off := slope/b.Exponent - 1
	switch {
	case math.Abs(off) < 0.01:
		return "within 1% of " + name
	case off < 0:
		return percent(-off) + " under " + name
	}
	return percent(off) + " over " + name
}

type definition struct{ Term, Meaning string }

// glossary explains each engine and solver that took part.
func (r *Report) glossary() []definition {
	meanings := map[Engine]string{
		Tree:      "Tetris that forgets each box it derives. Its proofs are tree-ordered resolution, the weakest kind here.",
		Ordered:   "Tetris that remembers the boxes it derives, and splits the attributes in one fixed order: ordered resolution.",
		Balanced:  "Tetris with load balancing, which first cuts the attributes into layers and so leaves the fixed order: geometric resolution.",
		General:   "Tetris free to take single bits in any order. What it derives are clauses but need not be boxes: general resolution.",
		Gophersat: "An independent CDCL solver, built in. Its resolutions are counted by replaying its proof.",
	}
	const other = "A solver given with --solver. If it writes a proof, its resolutions are counted by replaying that."
	var all []definition
	for _, s := range slices.SortedStableFunc(slices.Values(r.Series), func(a, b Series) int { return r.style(a.Engine) - r.style(b.Engine) }) {
		all = append(all, definition{printable(s.Engine), cmp.Or(meanings[Engine(s.Engine)], other)})
	}
	return slices.Compact(all)
}

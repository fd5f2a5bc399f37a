package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

const tickLength = 6

// axis maps the values from low to high onto the page.
type axis struct {
	low, high   float64
	from, to    float64
	logarithmic bool
	ticks       []tick
}

// tick is short and has no line of the grid if it has no label.
type tick struct {
	value float64
	label string
}

func (a *axis) place(value float64) float64 {
	fraction := (value - a.low) / (a.high - a.low)
	if a.logarithmic {
		fraction = math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return a.from + fraction*(a.to-a.from)
}

// logarithmic leaves room around the values. It labels the powers of ten, and their
// doubles and quintuples too if the axis is short.
func logarithmic(values []float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	room := max(math.Pow(high/low, 0.04), math.Sqrt(6*low/high))
	a := axis{low: low / room, high: high * room, logarithmic: true}
	labelled := []float64{1}
	if a.high/a.low < 300 {
		labelled = append(labelled, 2, 5)
	}
	for power := int(math.Floor(math.Log10(a.low))); math.Pow10(power) <= a.high; power++ {
		for digit := 1.0; digit < 10; digit++ {
			t := tick{value: digit * math.Pow10(power)}
			if slices.Contains(labelled, digit) {
				t.label = short(digit, power)
			}
			if a.low <= t.value && t.value <= a.high {
				a.ticks = append(a.ticks, t)
			}
		}
	}
	return a
}

// short writes digit × 10^power as 0.05, 200 or 5M.
func short(digit float64, power int) string {
	thousands := min(max(power/3, 0), 4)
	power -= 3 * thousands
	return strconv.FormatFloat(digit*math.Pow10(power), 'f', max(-power, 0), 64) + []string{"", "k", "M", "G", "T"}[thousands]
}

// linear counts from 0 in at most eight whole, round steps.
func linear(most float64) axis {
	a, step := axis{high: 1.06 * max(most, 1)}, 1.0
	for i := 0; 8*step < a.high; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	for value := 0.0; value <= a.high; value += step {
		a.ticks = append(a.ticks, tick{value, strconv.FormatFloat(value, 'f', 0, 64)})
	}
	return a
}

// axes draws the grid, and both axes with their ticks and names.
func (f *frame) axes(xName, yName string) {
	ink, grid := pen("#000", 0.5), pen("#d7d7d7", 0.5)
	left, bottom := f.x.from, f.y.from
	for _, t := range f.x.ticks {
		x, length := f.x.place(t.value), tickLength/2.0
		if t.label != "" {
			length = tickLength
			f.line(grid, Point{x, bottom}, Point{x, f.y.to})
			f.text(Point{x, bottom + tickLength + textSize + 1}, textSize, middle, t.label)
		}
		f.line(ink, Point{x, bottom}, Point{x, bottom + length})
	}
	for _, t := range f.y.ticks {
		y, length := f.y.place(t.value), tickLength/2.0
		if t.label != "" {
			length = tickLength
			f.line(grid, Point{left, y}, Point{f.x.to, y})
			f.text(Point{left - tickLength - 3, y + 4}, textSize, end, t.label)
		}
		f.line(ink, Point{left, y}, Point{left - length, y})
	}
	f.line(ink, Point{left, f.y.to}, Point{left, bottom}, Point{f.x.to, bottom})
	f.text(Point{(left + f.x.to) / 2, bottom + axisRoom - margin}, labelSize, middle, xName)
	f.text(Point{}, labelSize, middle+fmt.Sprintf(` transform="translate(%d %g) rotate(-90)"`, margin+labelSize-2, (bottom+f.y.to)/2), yName)
}

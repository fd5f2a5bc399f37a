package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
)

// size is that of a circuit in d4's format.
type size struct {
	lines int // nodes and edges
	total int // with the literals
}

func measure(path string) (s size, err error) {
	f, err := os.Open(path)
	if err != nil {
		return s, err
	}
	defer f.Close()
	lines := bufio.NewScanner(f)
	lines.Buffer(nil, math.MaxInt32)
	for lines.Scan() {
		// A node has three words, and an edge three besides its literals.
		if words := bytes.Count(bytes.TrimSpace(lines.Bytes()), []byte(" ")) + 1; words >= 3 {
			s.lines, s.total = s.lines+1, s.total+words-2
		}
	}
	return s, lines.Err()
}

func (r result) String() string {
	switch {
	case !r.finished:
		return fmt.Sprintf("%-26s", "     -")
	case r.count == "":
		return fmt.Sprintf("%6.2fs %14.0f MiB", r.seconds, r.peakMiB)
	}
	return fmt.Sprintf("%6.2fs %8d %9d", r.seconds, r.lines, r.total)
}

// summarize compares each entrant with the first, on the files that both finish.
func summarize(w io.Writer, entrants []*entrant) {
	first := entrants[0]
	for _, e := range entrants {
		finished := 0
		var seconds, lines, total []float64
		for i, r := range e.results {
			if !r.finished {
				continue
			}
			if finished++; e == first || !first.results[i].finished {
				continue
			}
			base := first.results[i]
			if seconds = append(seconds, r.seconds/base.seconds); r.lines > 0 {
				lines, total = append(lines, float64(r.lines)/float64(base.lines)), append(total, float64(r.total)/float64(base.total))
			}
		}
		fmt.Fprintf(w, "%s finishes %d of %d", e.name, finished, len(e.results))
		if n := len(seconds); n > 0 {
			slices.Sort(seconds)
			fmt.Fprintf(w, "; on %d, times %s's: time %.2f (median %.2f)", n, first.name, geometricMean(seconds), (seconds[n/2]+seconds[(n-1)/2])/2)
		}
		if len(lines) > 0 {
			fmt.Fprintf(w, ", nodes and edges %.2f, with literals %.2f", geometricMean(lines), geometricMean(total))
		}
		fmt.Fprintln(w)
	}
}

func geometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}

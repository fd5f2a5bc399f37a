package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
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
	if !r.finished {
		return fmt.Sprintf("%-26s", "     -")
	}
	return fmt.Sprintf("%6.2fs %8d %9d", r.seconds, r.lines, r.total)
}

// summarize compares each entrant with the first, on the files that both finish.
func summarize(w io.Writer, entrants []*entrant) {
	first := entrants[0]
	fastest := make([]float64, len(first.results)) // of the others, over the first's time
	for _, e := range entrants {
		finished := 0
		var seconds, lines, total timed.Ratios
		for i, r := range e.results {
			if !r.finished {
				continue
			}
			base := first.results[i]
			if finished++; e == first || !base.finished {
				continue
			}
			ratio := r.seconds / base.seconds
			if seconds = append(seconds, ratio); fastest[i] == 0 || ratio < fastest[i] {
				fastest[i] = ratio
			}
			lines, total = append(lines, float64(r.lines)/float64(base.lines)), append(total, float64(r.total)/float64(base.total))
		}
		if fmt.Fprintf(w, "%s finishes %d of %d\n", e.name, finished, len(e.results)); e != first {
			fmt.Fprintf(w, "  time over %s's: %v\n  nodes and edges: %v\n  with literals: %v\n", first.name, seconds, lines, total)
		}
	}
	fmt.Fprintln(w, "the faster peer's time on each file:", timed.Ratios(slices.DeleteFunc(fastest, func(x float64) bool { return x == 0 })))
}

package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// overrun is a file that a program has not finished within the time.
type overrun struct{ file, program string }

// readOverruns returns those of a results.tsv, where the program had at least as long as
// the limit. No name means none.
func readOverruns(name string, limit time.Duration) (map[overrun]bool, error) {
	if name == "" {
		return nil, nil
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	overruns := map[overrun]bool{}
	for i, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		if len(cells) != 6 {
			return nil, fmt.Errorf("%s:%d: want the six columns of a results.tsv", name, i+2)
		}
		seconds, err := strconv.ParseFloat(cells[4], 64)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %q is not a number of seconds", name, i+2, cells[4])
		}
		if verdict(cells[3]) == timedOut && seconds >= limit.Seconds() {
			overruns[overrun{cells[1], cells[2]}] = true
		}
	}
	return overruns, nil
}

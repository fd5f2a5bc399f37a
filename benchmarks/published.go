package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

// readPublished returns a program for each solver of a table of published times. Its
// columns instance, solver, solved and seconds are found by their headers.
func readPublished(name string, text io.Reader) (programs []program, err error) {
	reader := csv.NewReader(text)
	header, err := reader.Read()
	var columns [4]int
	for i, want := range []string{"instance", "solver", "solved", "seconds"} {
		if columns[i] = slices.Index(header, want); err != nil || columns[i] < 0 {
			return nil, fmt.Errorf("%s:1: want a header with the comma-separated columns instance, solver, solved and seconds", name)
		}
	}
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return programs, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		line, _ := reader.FieldPos(0)
		file, solver := stem(row[columns[0]]), strings.Join(strings.Fields(row[columns[1]]), " ")+" (published)"
		seconds, err := publishedSeconds(row[columns[2]], row[columns[3]])
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
		k := slices.IndexFunc(programs, func(p program) bool { return p.name == solver })
		if k < 0 {
			k, programs = len(programs), append(programs, program{name: solver, published: map[string]float64{}})
		}
		if _, twice := programs[k].published[file]; twice {
			return nil, fmt.Errorf("%s:%d: %s has a second row for %s", name, line, solver, file)
		}
		programs[k].published[file] = seconds
	}
}

// publishedSeconds is infinite for a file that was not solved.
func publishedSeconds(solved, seconds string) (float64, error) {
	const resolution = 0.005 // A time that was rounded to 0 must not spoil the ratios.
	switch x, err := strconv.ParseFloat(seconds, 64); {
	case solved == "no":
		return math.Inf(1), nil
	case solved != "yes":
		return 0, fmt.Errorf("solved is %q; want yes or no", solved)
	case err != nil || !(x >= 0) || math.IsInf(x, 0):
		return 0, fmt.Errorf("%q is not a number of seconds", seconds)
	default:
		return max(x, resolution), nil
	}
}

// stem is a file's name without its folders, and without .cnf and what follows that.
func stem(file string) string {
	name, _, _ := strings.Cut(path.Base(file), ".cnf")
	return name
}

// publishedPeers returns those of the table's solvers that have a row for one of the files.
func publishedPeers(table string, instances []instance) ([]program, error) {
	f, err := os.Open(table)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	programs, err := readPublished(table, f)
	programs = slices.DeleteFunc(programs, func(p program) bool {
		return !slices.ContainsFunc(instances, func(in instance) bool { return p.lookUp(in, 0).verdict != spared })
	})
	if err == nil && len(programs) == 0 {
		err = fmt.Errorf("%s names none of the files", table)
	}
	return programs, err
}

// lookUp stands in for a run, under the same limit.
func (p *program) lookUp(in instance, limit time.Duration) (o outcome) {
	seconds, listed := p.published[stem(in.name)]
	switch o.Seconds = min(seconds, limit.Seconds()); {
	case !listed:
		o.verdict = spared
	case seconds > limit.Seconds():
		o.TimedOut = true
	default:
		o.verdict = published
	}
	return o
}

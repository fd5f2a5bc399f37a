package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// entrant counts a query's answers and says how long that took.
type entrant func(context.Context) (count string, took time.Duration, err error)

// overrun is the time of an entrant that did not finish.
const overrun = math.MaxFloat64

// whole times a whole process that prints a count.
func whole(program string, arguments ...string) entrant {
	return func(ctx context.Context) (string, time.Duration, error) {
		cmd := exec.CommandContext(ctx, program, arguments...)
		start := time.Now()
		out, err := cmd.Output()
		took := time.Since(start)
		if failed, ok := errors.AsType[*exec.ExitError](err); ok {
			err = fmt.Errorf("%w: %s", err, failed.Stderr)
		}
		return strings.TrimSpace(string(out)), took, err
	}
}

func (c config) joinArguments(query string, flags []string) []string {
	return append([]string{"join", query, "--count", "--threads", strconv.Itoa(c.threads)}, flags...)
}

func (c config) join(program, query string, flags ...string) entrant {
	return whole(program, c.joinArguments(query, flags)...)
}

// rows times a join that prints rows, and gives what a function makes of their lines, without the header.
func (c config) rows(query string, digest func(lines []string) (string, error), flags ...string) entrant {
	run := whole(c.geosat, append([]string{"join", query, "--threads", strconv.Itoa(c.threads)}, flags...)...)
	return func(ctx context.Context) (string, time.Duration, error) {
		out, took, err := run(ctx)
		if err == nil {
			out, err = digest(strings.Split(out, "\n")[1:])
		}
		return out, took, err
	}
}

// compete runs the entrants in turn, round after round, and returns each one's
// median in seconds, which is 0 for a nil entrant. All that give a count must give
// the same: want, unless that is "".
func (c config) compete(want string, entrants []entrant) (medians []float64, count string, err error) {
	times := make([][]float64, len(entrants))
	for range c.runs {
		for i, run := range entrants {
			if run == nil || len(times[i]) > 0 && times[i][0] >= 1 {
				continue
			}
			ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
			count, took, err := run(ctx)
			late := ctx.Err() != nil
			cancel()
			switch {
			case err != nil && late:
				times[i] = append(times[i], overrun)
			case err != nil:
				return nil, "", fmt.Errorf("entrant %d: %w", i+1, err)
			case want != "" && count != "" && count != want:
				return nil, "", fmt.Errorf("entrant %d counted %s, want %s", i+1, count, want)
			default:
				times[i], want = append(times[i], took.Seconds()), cmp.Or(count, want)
			}
		}
	}
	medians = make([]float64, len(entrants))
	for i, runs := range times {
		if slices.Sort(runs); len(runs) > 0 {
			medians[i] = runs[len(runs)/2]
		}
	}
	return medians, want, nil
}

// ratio divides two times, and takes an overrun for the timeout.
func (c config) ratio(a, b float64) float64 {
	return min(a, c.timeout.Seconds()) / min(b, c.timeout.Seconds())
}

// cells writes times in milliseconds, as part of a table's row.
func (c config) cells(times []float64) string {
	cells := make([]string, len(times))
	for i, seconds := range times {
		switch {
		case seconds == overrun:
			cells[i] = fmt.Sprintf("over %d", c.timeout.Milliseconds())
		case seconds >= 0.1:
			cells[i] = fmt.Sprintf("%.0f", 1000*seconds)
		case seconds > 0:
			cells[i] = fmt.Sprintf("%.1f", 1000*seconds)
		}
	}
	return strings.Join(cells, " | ")
}

// prepare runs a step that is not timed.
func (c config) prepare(step entrant) error {
	ctx, cancel := context.WithTimeout(context.Background(), 30*c.timeout)
	defer cancel()
	_, _, err := step(ctx)
	return err
}

var certificateLine = regexp.MustCompile(`(?m)^certificate size: (\d+)$`)

// certificate returns the boxes that Tetris uses.
func (c config) certificate(query string, flags ...string) (int, error) {
	ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
	defer cancel()
	out, err := exec.CommandContext(ctx, c.geosat, c.joinArguments(query, append(flags, "--engine", "tetris", "--stats"))...).CombinedOutput()
	match := certificateLine.FindSubmatch(out)
	if err != nil || match == nil {
		return 0, fmt.Errorf("no certificate size for %s: %s", query, out)
	}
	return strconv.Atoi(string(match[1]))
}

// unchecked times an entrant whose answer is not that of the others.
func unchecked(run entrant) entrant {
	return func(ctx context.Context) (string, time.Duration, error) {
		_, took, err := run(ctx)
		return "", took, err
	}
}

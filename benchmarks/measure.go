package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// program is a counter that prints the competition's lines. The file's path is
// its last argument.
type program struct {
	name      string
	argv      []string
	ours      bool
	plain     bool // it runs only on files without weights or a projection
	estimator bool // it runs only on the files that are to be estimated
	// published, unless nil, stands in for running it: the seconds by the stem of a file's name.
	published map[string]float64
}

// outcome is one program's run on one instance.
type outcome struct {
	timed.Usage
	count    *big.Rat // nil if none was printed
	exact    bool
	estimate *big.Rat // in place of a count
	miss     float64  // of the estimate, as a factor less 1; NaN if the count is unknown
	verdict  verdict
}

func (o *outcome) solved() bool {
	return o.verdict == right || o.verdict == near || o.verdict == unconfirmed || o.verdict == published
}

func (o *outcome) answered() bool { return o.solved() || o.verdict == estimated || o.verdict == off }

type results struct {
	programs  []program
	instances []instance
	timeout   time.Duration
	memory    int  // geosat's limit in MiB, or 0
	spare     bool // run no other exact counter where geosat overruns and the count is unknown
	heldOut   bool // run other exact counters only on the odd files
	apart     bool // report the odd files again by themselves
	overruns  map[overrun]bool
	outcomes  [][]outcome // by instance, then program
}

// measure runs the programs on each file back to back, so that they meet the
// same noise, and prints a line a file.
func (r *results) measure(ctx context.Context, w io.Writer, scratch string, jobs int) error {
	r.outcomes = make([][]outcome, len(r.instances))
	var paths []string
	for _, in := range r.instances {
		paths = append(paths, in.path)
	}
	return timed.EachFile(ctx, w, scratch, jobs, paths, func(ctx context.Context, i int, path string) (_ string, err error) {
		in, row := r.instances[i], make([]outcome, len(r.programs))
		for k, p := range r.programs {
			switch {
			case p.published != nil:
				row[k] = p.lookUp(in, r.timeout)
			case r.spares(p, in, row[0]):
				row[k].verdict = spared
			case r.overruns[overrun{in.name, p.name}]:
				row[k].TimedOut, row[k].Seconds = true, r.timeout.Seconds()
			default:
				if row[k], err = p.run(ctx, path, in.task, r.timeout); err != nil {
					return "", fmt.Errorf("%s: %w", p.name, err)
				}
			}
		}
		judge(in, row)
		r.outcomes[i] = row
		line := fmt.Sprintf("%-56s", in.name)
		for k, o := range row {
			line += fmt.Sprintf("  %s %6.2fs %-7s", r.programs[k].name, o.Seconds, o.verdict)
		}
		return line, nil
	})
}

// spares reports that a program is not to run on a file, given geosat's outcome.
func (r *results) spares(p program, in instance, ours outcome) bool {
	if p.estimator {
		return !in.estimated
	}
	return r.spare && ours.TimedOut && in.count == nil || r.heldOut && in.even && !p.ours || p.plain && in.task != "mc"
}

func (p *program) run(ctx context.Context, path, task string, limit time.Duration) (outcome, error) {
	weighted := "0"
	if strings.Contains(task, "w") {
		weighted = "1"
	}
	fill := strings.NewReplacer("{task}", task, "{weighted}", weighted)
	var argv []string
	for _, arg := range p.argv {
		argv = append(argv, fill.Replace(arg))
	}
	var out strings.Builder
	usage, err := timed.Run(ctx, limit, &out, append(argv, path))
	o := outcome{Usage: usage}
	if !usage.TimedOut {
		if o.count, o.exact = parseCount(out.String()); o.count == nil {
			o.estimate = parseEstimate(out.String())
		}
	}
	return o, err
}

// parseCount finds "c s exact PRECISION NOTATION VALUE", or d4's "s COUNT", and prefers
// an integer or a fraction to a rounded value.
func parseCount(output string) (count *big.Rat, exact bool) {
	for line := range strings.Lines(output) {
		words := strings.Fields(line)
		if len(words) == 2 && words[0] == "s" && !exact {
			if value, ok := new(big.Int).SetString(words[1], 10); ok {
				count, exact = new(big.Rat).SetInt(value), true
			}
		}
		if len(words) != 6 || !strings.HasPrefix(line, "c s exact") || exact {
			continue
		}
		if value, ok := new(big.Rat).SetString(words[5]); ok {
			count, exact = value, words[4] == "int" || words[4] == "frac"
		}
	}
	return count, exact
}

// faults names each file on which geosat was wrong, outgrew its memory or gave no
// answer before its time was up, and says if it finished fewer than floor files.
func (r *results) faults(floor int) error {
	var faults []error
	if s := r.summary("", 0); s.solved < floor {
		faults = append(faults, fmt.Errorf("geosat finished %d of %d files, and at least %d are required", s.solved, s.files, floor))
	}
	for i, row := range r.outcomes {
		for k, o := range row {
			if r.programs[k].ours && (o.verdict == wrong || o.verdict == failed) {
				faults = append(faults, fmt.Errorf("%s on %s: %s", r.programs[k].name, r.instances[i].name, o.verdict))
			}
			if r.programs[k].ours && r.memory > 0 && o.PeakMiB > float64(r.memory) {
				faults = append(faults, fmt.Errorf("%s on %s: took %.0f MiB of %d", r.programs[k].name, r.instances[i].name, o.PeakMiB, r.memory))
			}
		}
	}
	return errors.Join(faults...)
}

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/lab/chart"
)

// summary is one program's record on one set.
type summary struct {
	files, solved, wrong int
	exact                int     // of those solved: equal to an exact count
	par2                 float64 // mean seconds, with twice the timeout for an unsolved file
	peakMiB              float64
	ratios               timed.Ratios // its time over geosat's, on the files that both solved
}

// summary covers a set, or all files if set is empty.
func (r *results) summary(set string, program int) summary {
	var s summary
	for i, row := range r.outcomes {
		if set != "" && r.instances[i].set != set {
			continue
		}
		o := &row[program]
		if o.verdict == spared && r.programs[program].published != nil {
			continue
		}
		s.files++
		s.peakMiB = max(s.peakMiB, o.PeakMiB)
		if o.verdict == wrong {
			s.wrong++
		}
		if !o.solved() {
			s.par2 += 2 * r.timeout.Seconds()
			continue
		}
		if s.solved++; o.verdict == right {
			s.exact++
		}
		s.par2 += o.Seconds
		if row[0].solved() {
			s.ratios = append(s.ratios, o.Seconds/row[0].Seconds)
		}
	}
	s.par2 /= float64(s.files)
	return s
}

// sets lists the sets, and after several "" for all files.
func (r *results) sets() (sets []string) {
	for _, in := range r.instances {
		if !slices.Contains(sets, in.set) {
			sets = append(sets, in.set)
		}
	}
	if len(sets) > 1 {
		sets = append(sets, "")
	}
	return sets
}

// print writes the tables.
func (r *results) print(w io.Writer) error {
	tables := func(part *results) error { return errors.Join(part.summarize(w), part.summarizeLead(w)) }
	if !r.apart {
		return tables(r.reported())
	}
	fmt.Fprintln(w, "\nAll files")
	err := tables(r)
	fmt.Fprintln(w, "\nThe files not tuned on (the odd ones)")
	return errors.Join(err, tables(r.odd()))
}

func (r *results) summarize(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nset\tprogram\tsolved\tchecked exactly\twrong\tPAR-2 s\tpeak MiB\ttime over geosat's")
	for _, set := range r.sets() {
		for k, p := range r.programs {
			s, name, ratio := r.summary(set, k), set, ""
			if p.estimator || s.files == 0 {
				continue
			}
			if set == "" {
				name = "all"
			}
			if k > 0 && len(s.ratios) > 0 {
				ratio = fmt.Sprintf("%.2f on %d files", s.ratios.Mean(), len(s.ratios))
			}
			checks, peak := fmt.Sprintf("%d\t%d", s.exact, s.wrong), fmt.Sprintf("%.0f", s.peakMiB)
			if p.published != nil {
				checks, peak = "-\t-", "-"
			}
			fmt.Fprintf(table, "%s\t%s\t%d of %d\t%s\t%.2f\t%s\t%s\n", name, p.name, s.solved, s.files, checks, s.par2, peak, ratio)
		}
	}
	fmt.Fprintf(table, "Where no exact comparison is possible, log10 may be off by %g from a rounded count's, or by %g from a published one.\n", roundedTolerance, publishedTolerance)
	return table.Flush()
}

// save writes every run, and a plot of files solved against time.
func (r *results) save(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	err := atomicfile.Write(filepath.Join(dir, "results.tsv"), func(w io.Writer) error {
		fmt.Fprintln(w, "set\tfile\tprogram\tverdict\tseconds\tpeak_mib")
		for i, row := range r.outcomes {
			for k, o := range row {
				if o.verdict == spared {
					continue
				}
				fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%.3f\t%.0f\n", r.instances[i].set, r.instances[i].name, r.programs[k].name, o.verdict, o.Seconds, o.PeakMiB)
			}
		}
		return nil
	})
	if r.apart {
		odd := r.odd().cactus()
		odd.Title += " not tuned on"
		err = errors.Join(err, odd.Save(filepath.Join(dir, "cactus-odd.svg")))
	}
	cactus := r.reported().cactus()
	return errors.Join(err, cactus.Save(filepath.Join(dir, "cactus.svg")))
}

func (r *results) cactus() chart.Chart {
	plot := chart.Chart{Title: fmt.Sprintf("Files counted, of %d", len(r.instances)), X: "seconds a file", Y: "files counted within that time", LinearY: true}
	for k, p := range r.programs {
		curve := chart.Curve{Label: p.name, Style: k, Joined: true}
		var times []float64
		for _, row := range r.outcomes {
			if row[k].solved() {
				times = append(times, row[k].Seconds)
			}
		}
		slices.Sort(times)
		for n, seconds := range times {
			curve.Points = append(curve.Points, chart.Point{X: seconds, Y: float64(n + 1)})
		}
		if !p.estimator {
			plot.Curves = append(plot.Curves, curve)
		}
	}
	return plot
}

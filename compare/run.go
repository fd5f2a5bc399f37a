package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
)

// ErrDisagreement reports answers that differ with no proof to settle it, or a
// built-in Tetris engine whose answer or proof is wrong.
var ErrDisagreement = errors.New("the engines do not agree")

// Run measures every engine and solver on every experiment and instance, one
// run at a time so that none slows another. One that is missing, fails or
// overruns gets a marked [Point], and the rest go on.
//
// If ctx ends, or with [ErrDisagreement], Run returns the report so far along
// with the error.
func Run(ctx context.Context, o Options) (*Report, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	var own []*subject
	for i, instance := range o.Instances {
		s, err := ownSubject(instance, i+1)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", instance.Name, err)
		}
		own = append(own, s)
	}
	if o.ProofDir != "" {
		if err := os.MkdirAll(o.ProofDir, 0o777); err != nil {
			return nil, err
		}
	}
	scratch, err := os.MkdirTemp("", "geosat-compare-")
	if err != nil {
		return nil, err
	}
	defer atomicfile.Unfinished(scratch)()
	defer os.RemoveAll(scratch)
	o.RunTimeout = cmp.Or(o.RunTimeout, DefaultRunTimeout)
	r := &runner{Options: o, scratch: scratch, report: &Report{Series: []Series{}}}

	for _, e := range o.Experiments {
		if err := r.experiment(ctx, e); err != nil {
			return r.report, err
		}
	}
	for _, s := range own {
		entrants, series := r.enter(s.name, s.attributes(), engines())
		if err := r.round(ctx, s, entrants, series); err != nil {
			return r.report, err
		}
	}
	return r.report, r.fault
}

// runner is the state of one call of Run.
type runner struct {
	Options
	scratch string
	report  *Report
	fault   error // the first disagreement
}

// entrant is an engine or a solver; program is nil for those that run in this process.
type entrant struct {
	name    string
	program *peersolver.Program
	slug    string // stands for the name in file names
}

// enter lists the entrants and opens a series in the report for each.
func (r *runner) enter(family string, n int, usual []Engine) ([]entrant, []Series) {
	if r.Engines != nil {
		usual = r.Engines
	}
	var entrants []entrant
	for _, e := range usual {
		var program *peersolver.Program
		if e == Gophersat {
			program = peersolver.New(peersolver.Gophersat, r.Geosat, nil)
		}
		entrants = append(entrants, entrant{string(e), program, string(e)})
	}
	for i, s := range r.Solvers {
		entrants = append(entrants, entrant{s.Name, peersolver.New(s.Name, s.Path, s.Args), fmt.Sprintf("solver%d-%s", i+1, slug(s.Name))})
	}
	first := len(r.report.Series)
	for _, e := range entrants {
		r.report.Series = append(r.report.Series, Series{Family: family, N: n, Engine: e.name, Points: []Point{}})
	}
	return entrants, r.report.Series[first:]
}

func (r *runner) experiment(ctx context.Context, e Experiment) error {
	entrants, series := r.enter(string(e.Family), e.N, e.Family.engines())
	defer func() {
		for i := range series {
			series[i].conclude(e.Family)
		}
	}()
	for k := e.MinK; k <= e.MaxK; k++ {
		s, err := familySubject(e.Family, e.N, k)
		if err != nil {
			return err
		}
		if err := r.round(ctx, s, entrants, series); err != nil {
			return err
		}
	}
	return nil
}

// round runs each entrant on s and adds a point to its series.
func (r *runner) round(ctx context.Context, s *subject, entrants []entrant, series []Series) error {
	var points []Point
	defer func() {
		r.reconcile(s, entrants, points)
		for i, p := range points {
			series[i].Points = append(series[i].Points, p)
		}
	}()
	for i, e := range entrants {
		p := Point{K: s.k, Boxes: s.formula.Clauses.Len(), Variables: s.formula.Vars, Status: OK}
		hopeless := func(q Point) bool { return q.Status == Missing || q.Status == TimedOut }
		if earlier := slices.IndexFunc(series[i].Points, hopeless); earlier >= 0 {
			p.mark(Skipped, fmt.Sprintf("not tried after k=%d", series[i].Points[earlier].K))
		} else if err := r.measure(ctx, s, e, &p); err != nil {
			return err
		}
		points = append(points, p)
	}
	return nil
}

// reconcile holds the answers on one subject against each other. What was
// checked overrules what was only said.
func (r *runner) reconcile(s *subject, entrants []entrant, points []Point) {
	truth := ""
	if s.family != "" {
		truth = string(peersolver.Unsatisfiable)
	}
	for _, p := range points {
		if p.Checked != "" {
			truth = p.Answer
		}
	}
	var answers, counts []string
	for i := range points {
		p := &points[i]
		if p.Status == OK && truth != "" && p.Answer != truth {
			p.mark(Wrong, fmt.Sprintf("it answered %s, but the instance is %s", p.Answer, truth))
		}
		if (p.Status == Wrong || p.Status == Rejected) && entrants[i].program == nil {
			r.disagree(s, entrants[i].name+": "+p.Note)
		}
		if p.Status == OK {
			answers = append(answers, p.Answer)
		}
		if p.Count != "" {
			counts = append(counts, p.Count)
		}
	}
	if len(slices.Compact(answers)) < 2 && len(slices.Compact(counts)) < 2 {
		return
	}
	r.disagree(s, "their counts differ")
	for i, p := range points {
		if p.Status == OK {
			points[i].mark(Disagreed, "it answered "+cmp.Or(p.Count, p.Answer))
		}
	}
}

func (r *runner) disagree(s *subject, how string) {
	if r.fault == nil {
		r.fault = fmt.Errorf("%w on %s: %s", ErrDisagreement, s.title(), how)
	}
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/compare"
	"github.com/geosat-solver/geosat/internal/cli/limits"
)

// compareFlags is the command line of compare.
type compareFlags struct {
	limitFlags
	families, engines   []string
	solvers, solverArgs []string
	n                   int
	k                   string
	allOrders, asJSON   bool
	runTimeout          limits.Duration
	weights             weightsFlag
	output, proofs      string
	title               string
}

func newCompare() *cobra.Command {
	flags := compareFlags{runTimeout: limits.Duration(compare.DefaultRunTimeout)}
	cmd := &cobra.Command{
		Use:   "compare [FILE]...",
		Short: "Measure the paper's separations, beside CDCL solvers",
		Long: `Refute the paper's hard families at growing sizes, check every proof, and set
the growth in resolutions beside the proved bound. Given DIMACS or box files,
run the engines on those instead, and check that their counts agree.

` + familiesHelp + `

Engines:
  tree       Tetris without caching
  ordered    Tetris
  balanced   Tetris with load balancing
  general    Tetris free to reorder bits: the paper's short refutation
  gophersat  an independent CDCL solver, built in

--solver has presets for cadical, clasp, cryptominisat, gini, kissat, minisat and
picosat. Any other program is given the path of a DIMACS file. A solver that is
missing, fails or overruns gets a marked row, and the run goes on.`,
		Example: `  geosat compare -o report
  geosat compare --family pigeon-clique -n 3 -k 3..6 --solver cadical
  geosat compare mine.cnf --solver new=./solver --solver-arg new={cnf} --solver-arg new={proof}`,
		RunE: func(cmd *cobra.Command, files []string) error {
			options, err := flags.options(cmd, len(files) > 0)
			if err != nil {
				return refusal(err)
			}
			return flags.run(cmd, func(ctx context.Context) error { return flags.compare(ctx, cmd, options, files) })
		},
	}
	f := cmd.Flags()
	f.StringSliceVar(&flags.families, "family", nil, "a family to measure; repeatable (default: the first four)")
	f.IntVarP(&flags.n, "dimension", "n", 0, "attributes; for treewidth-hard, the treewidth (default: the family's usual ones)")
	f.StringVarP(&flags.k, "bits", "k", "", "free leading bits, as a range such as 3..6; a fit on fewer than four is marked as rough (default: sizes that take seconds)")
	f.StringSliceVar(&flags.engines, "engine", nil, "an engine to run, or all; repeatable (default: those a family tells apart; all on a file)")
	f.StringArrayVar(&flags.solvers, "solver", nil, "another solver, as `NAME[=PATH]`; repeatable")
	f.StringArrayVar(&flags.solverArgs, "solver-arg", nil, "one argument for a solver, as `NAME=ARG`; {cnf} and {proof} stand for files; repeatable")
	f.BoolVar(&flags.allOrders, "all-orders", false, "have tree and ordered try every attribute order and report the best")
	f.Var(&flags.runTimeout, "run-timeout", "time for one engine or solver on one instance")
	f.BoolVar(&flags.asJSON, "json", false, "print one JSON object")
	f.StringVarP(&flags.output, "output", "o", "", "write CSV, JSON, plots as SVG and PDF, and an HTML page into `DIR`")
	f.StringVar(&flags.title, "title", "", "put `TEXT` above the page and each plot")
	f.StringVar(&flags.proofs, "proofs", "", "keep each checked proof, and its formula, in `DIR`")
	flags.weights.register(cmd)
	flags.register(cmd)
	return cmd
}

func (c *compareFlags) options(cmd *cobra.Command, hasFiles bool) (compare.Options, error) {
	o := compare.Options{AllOrders: c.allOrders, RunTimeout: time.Duration(c.runTimeout), ProofDir: c.proofs}
	if o.RunTimeout == 0 {
		return o, errors.New("--run-timeout must be more than 0")
	}
	if cmd.Flags().Changed("dimension") && c.n < 1 {
		return o, errors.New("-n must be at least 1")
	}
	if hasFiles && c.families == nil && (c.n != 0 || c.k != "") {
		return o, errors.New("-n and -k size a family; name one with --family")
	}
	if slices.Contains(c.engines, "all") {
		c.engines = []string{"tree", "ordered", "balanced", "general", "gophersat"}
	}
	if c.output == "" {
		ignore(cmd, "nothing is drawn without -o", "title")
	}
	if !hasFiles {
		ignore(cmd, "no file is read", "weights")
	}
	if c.engines != nil && !slices.Contains(c.engines, "tree") && !slices.Contains(c.engines, "ordered") {
		ignore(cmd, "it applies to the engines tree and ordered only", "all-orders")
	}
	for _, name := range c.engines {
		o.Engines = append(o.Engines, compare.Engine(name))
	}
	var err error
	if o.Experiments, err = c.experiments(hasFiles); err != nil {
		return o, err
	}
	if o.Solvers, err = c.otherSolvers(); err != nil {
		return o, err
	}
	return o, o.Validate()
}

func (c *compareFlags) experiments(hasFiles bool) ([]compare.Experiment, error) {
	families := c.families
	if families == nil && !hasFiles {
		for _, e := range compare.Defaults() {
			families = append(families, string(e.Family))
		}
	}
	var experiments []compare.Experiment
	for i, name := range families {
		if !slices.Contains(families[:i], name) {
			experiments = append(experiments, compare.Family(name).Experiments(c.n)...)
		}
	}
	if c.k == "" {
		return experiments, nil
	}
	low, high, isRange := strings.Cut(c.k, "..")
	if !isRange {
		high = low
	}
	minK, lowErr := strconv.Atoi(low)
	maxK, highErr := strconv.Atoi(high)
	if lowErr != nil || highErr != nil {
		return nil, fmt.Errorf("-k is a number or a range such as 3..6, not %q", c.k)
	}
	for i := range experiments {
		experiments[i].MinK, experiments[i].MaxK = minK, maxK
	}
	return experiments, nil
}

func (c *compareFlags) otherSolvers() ([]compare.Solver, error) {
	var solvers []compare.Solver
	for _, flag := range c.solvers {
		name, path, _ := strings.Cut(flag, "=")
		solvers = append(solvers, compare.Solver{Name: name, Path: path})
	}
	for _, flag := range c.solverArgs {
		name, arg, found := strings.Cut(flag, "=")
		i := slices.IndexFunc(solvers, func(s compare.Solver) bool { return s.Name == name })
		if !found || i < 0 {
			return nil, fmt.Errorf("--solver-arg %q: want NAME=ARG, with a NAME that --solver gave", flag)
		}
		solvers[i].Args = append(solvers[i].Args, arg)
	}
	return solvers, nil
}

func (c *compareFlags) compare(ctx context.Context, cmd *cobra.Command, o compare.Options, files []string) error {
	for _, path := range files {
		instance, err := readInstance(ctx, cmd, path, c.weights)
		if err != nil {
			return err
		}
		o.Instances = append(o.Instances, instance)
	}
	if c.output != "" {
		// Better to fail now than after the measurements.
		if err := os.MkdirAll(c.output, 0o777); err != nil {
			return err
		}
	}
	o.Geosat, _ = os.Executable() // Failing that, it is looked up by name.
	status := func(string) {}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		status = func(run string) { fmt.Fprintf(os.Stderr, "\r%-70.70s\r", run) }
	}
	o.Progress = status
	report, err := compare.Run(ctx, o)
	status("")
	if report == nil {
		return err
	}
	report.Title = c.title
	// What was measured is reported even if the run was stopped.
	write := report.WriteTable
	if c.asJSON {
		write = report.WriteJSON
	}
	if err = errors.Join(err, write(cmd.OutOrStdout())); c.output != "" {
		err = errors.Join(err, report.WriteDir(c.output))
	}
	return err
}

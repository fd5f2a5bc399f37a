package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/cluster"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

type workFlags struct {
	engine engineFlags
	part   int
	offset int
	dimacs bool
}

func newWork() *cobra.Command {
	var w workFlags
	cmd := &cobra.Command{
		Use:   "work DIR [--part I]",
		Short: "Count parts of a split job",
		Long: `Count one part of a job made by "geosat split", or all that are unfinished, and
store each result in the job folder. A finished part is skipped, so the command
can be stopped, killed and run again at any time.`,
		Example: `  geosat work job
  seq 0 63 | parallel -j 8 geosat work job --threads 1 --memory 2GiB --part {}
  geosat work job --part 3 --dimacs > part3.cnf`,
		Args: cobra.ExactArgs(1),
		RunE: w.run,
	}
	w.engine.register(cmd)
	cmd.Flags().IntVar(&w.part, "part", 0, "count only part `I`, from 0")
	cmd.Flags().IntVar(&w.offset, "offset", 0, "add `N` to --part, for parts past Slurm's largest array index")
	cmd.Flags().BoolVar(&w.dimacs, "dimacs", false, "print the part as DIMACS for another counter, and do not count it")
	return cmd
}

func (w *workFlags) run(cmd *cobra.Command, args []string) error {
	if w.dimacs && !cmd.Flags().Changed("part") {
		return usageError{errors.New("--dimacs needs --part")}
	}
	if w.offset < 0 || w.offset > 0 && (w.part < 0 || !cmd.Flags().Changed("part")) {
		return usageError{errors.New("--offset needs --part, and neither can be negative")}
	}
	w.part += w.offset
	if w.dimacs {
		ignore(cmd, "--dimacs counts nothing", "engine", "order", "check", "disable", "seed", "threads")
	}
	if err := w.engine.validate(cmd); err != nil {
		return err
	}
	return w.engine.run(cmd, func(ctx context.Context) error {
		j, err := openJob(ctx, args[0], w.part)
		if err != nil {
			return err
		}
		if w.dimacs {
			f, err := j.Standalone(ctx, w.part)
			if err != nil {
				return err
			}
			return cnf.Write(cmd.OutOrStdout(), f)
		}
		parts := []int{w.part}
		if !cmd.Flags().Changed("part") {
			tally, err := j.Tally(ctx)
			if parts = tally.Missing; err != nil {
				return err
			}
		}
		return w.countAll(ctx, cmd, j, parts)
	})
}

func (w *workFlags) countAll(ctx context.Context, cmd *cobra.Command, j *jobdir.Job, parts []int) error {
	f, err := j.Formula(ctx)
	if err != nil {
		return err
	}
	opts, err := w.engine.options(ctx, f)
	if err != nil {
		return err
	}
	count := func(ctx context.Context, cube []cnf.Lit) (bool, *big.Rat, error) {
		meter := output.StartEngineProgress(true)
		defer meter.Stop()
		opts.Assume, opts.Progress = cube, meter.Update
		result, err := dpll.Count(ctx, f, opts)
		return result.Satisfiable, result.Value, err
	}
	return cluster.Work(ctx, j, parts, count, func(part int, state string) {
		// The stored result is the output, so a closed pipe must not end the work.
		fmt.Fprintf(cmd.OutOrStdout(), "c o part %d %s\n", part, state)
	})
}

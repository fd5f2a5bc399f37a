package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

func init() { commands = append(commands, newWork) }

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
	opts, err := w.engine.options(ctx, cmd, f)
	if err != nil {
		return err
	}
	for _, i := range parts {
		state, err := countPart(ctx, j, i, f, opts)
		if err != nil {
			return err
		}
		// The stored result is the output, so a closed pipe must not end the work.
		fmt.Fprintf(cmd.OutOrStdout(), "c o part %d %s\n", i, state)
	}
	return nil
}

// countPart counts a part unless that is needless, and says what became of it.
func countPart(ctx context.Context, j *jobdir.Job, i int, f *cnf.Formula, opts dpll.Options) (string, error) {
	if _, err := j.Result(ctx, i); err == nil {
		return "was already counted", nil
	}
	if into := j.Into(i); len(into) > 0 {
		return "was split into " + jobdir.Ranges(into), nil
	}
	cube, ok := j.Cube(i)
	if !ok {
		return "is empty", j.Record(i, false, new(big.Rat), 0)
	}
	meter := startProgress(true)
	opts.Assume, opts.Progress = cube, meter.update
	result, err := dpll.Count(ctx, f, opts)
	_, elapsed := meter.stop()
	if err != nil {
		return "", err
	}
	elapsed = elapsed.Round(time.Millisecond)
	return fmt.Sprint("counted in ", elapsed), j.Record(i, result.Satisfiable, result.Value, elapsed.Seconds())
}

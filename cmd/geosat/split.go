package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/cluster"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

type splitFlags struct {
	task        taskFlags
	limits      limitFlags
	parts, part int
	out         string
}

func newSplit() *cobra.Command {
	var s splitFlags
	cmd := &cobra.Command{
		Use:   "split {FILE -o DIR | DIR --part I} --parts N",
		Short: "Cut a count into parts that can run anywhere",
		Long: `Simplify a formula once and cut it into parts whose counts add up. The job folder
holds the parts and a Slurm array script. Count them with "geosat work" and add
them up with "geosat merge".

The expected overhead is a rough estimate of the work of all parts together, as a
multiple of the work of one count.

With --part, cut one part of an existing job again. The new parts get the next
free numbers, and all results so far are kept.`,
		Example: `  geosat split hard.cnf --parts 64 -o job
  sbatch --time=4:00:00 --mem=8G job/job.sbatch
  geosat split job --part 17 --parts 8`,
		Args: cobra.ExactArgs(1),
		RunE: s.run,
	}
	s.task.register(cmd)
	s.limits.register(cmd)
	cmd.Flags().IntVar(&s.parts, "parts", 0, "the number of parts to make")
	cmd.Flags().IntVar(&s.part, "part", 0, "the part of a job to cut again")
	cmd.Flags().StringVarP(&s.out, "output", "o", "", "the job folder `DIR`, new or empty")
	cmd.MarkFlagsOneRequired("output", "part")
	for _, name := range []string{"output", "mode", "show", "assume", "evidence", "weights"} {
		cmd.MarkFlagsMutuallyExclusive("part", name)
	}
	return cmd
}

func (s *splitFlags) run(cmd *cobra.Command, args []string) error {
	if s.parts < 1 || s.parts > jobdir.MaxParts {
		return usageError{fmt.Errorf("--parts must be from 1 to %d", jobdir.MaxParts)}
	}
	return s.limits.run(cmd, func(ctx context.Context) error {
		if cmd.Flags().Changed("part") {
			return s.again(ctx, cmd, args[0])
		}
		return s.create(ctx, cmd, args)
	})
}

func (s *splitFlags) create(ctx context.Context, cmd *cobra.Command, args []string) error {
	if s.out == "" {
		return usageError{errors.New("-o needs a folder")}
	}
	if err := jobdir.CheckUnused(s.out); err != nil {
		return err
	}
	f, assume, err := s.task.read(ctx, cmd, args)
	if err != nil {
		return err
	}
	cut, err := cluster.Split(ctx, s.out, f, assume, s.parts)
	if err != nil {
		return err
	}
	return announce(cmd, cut)
}

func (s *splitFlags) again(ctx context.Context, cmd *cobra.Command, dir string) error {
	j, err := openJob(ctx, dir, s.part)
	if err != nil {
		return err
	}
	cut, err := cluster.SplitPart(ctx, j, s.part, s.parts)
	if err != nil {
		return err
	}
	return announce(cmd, cut)
}

// announce names the new parts.
func announce(cmd *cobra.Command, cut cluster.Cut) error {
	if cut.Empty > 0 {
		warn(cmd, fmt.Sprintf("there is too little left to cut, so %d of the %d parts are empty", cut.Empty, cut.Parts))
	}
	if cut.Parts > jobdir.QueueSize {
		warn(cmd, fmt.Sprintf("by default Slurm holds %d jobs at once (MaxJobCount), and each of these %d parts is one; submit each array when those before it have run, or make fewer parts",
			jobdir.QueueSize, cut.Parts))
	}
	if commands := cut.Submissions(); commands != nil {
		output.Note(cmd.ErrOrStderr(), fmt.Sprintf("a Slurm array takes %d parts, so submit these with:\n%s", jobdir.ArraySize, strings.Join(commands, "\n")))
	}
	first, last := cut.Range()
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "c o parts %d-%d\nc o expected-overhead %.1f\n", first, last, cut.Overhead)
	return err
}

// openJob opens a job that must have the given part.
func openJob(ctx context.Context, dir string, part int) (*jobdir.Job, error) {
	j, err := jobdir.Open(ctx, dir)
	if err == nil && (part < 0 || part >= j.Parts()) {
		err = usageError{fmt.Errorf("--part is %d, but the parts of %s are 0 to %d", part, dir, j.Parts()-1)}
	}
	return j, err
}

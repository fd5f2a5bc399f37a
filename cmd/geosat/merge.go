package main

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/cluster"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

func newMerge() *cobra.Command {
	var (
		lim    limitFlags
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Add up the parts of a split job",
		Long: `Add up the results of a job made by "geosat split" and print the count as
"geosat count" does. While a result is missing, damaged or from another formula
there is no count: the parts to run are named, with the sbatch commands for them
and a lower bound where one holds, and the exit status is 1.`,
		Example: "  geosat merge job",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var outcome atomic.Pointer[output.Answer]
			err := lim.run(cmd, func(ctx context.Context) error {
				a, err := merge(ctx, cmd, args[0])
				outcome.Store(a)
				return err
			})
			a := outcome.Load()
			if limits.Stopped(err) {
				a = &output.Answer{Status: output.Unknown}
			}
			if a == nil {
				return err
			}
			return errors.Join(err, a.Print(cmd.OutOrStdout(), asJSON, false))
		},
	}
	lim.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// merge returns an unfinished job's state together with an error.
func merge(ctx context.Context, cmd *cobra.Command, dir string) (*output.Answer, error) {
	sum, err := cluster.Merge(ctx, dir)
	if err != nil {
		return nil, err
	}
	if sum.Unfinished == nil {
		a := output.NewAnswer(sum.Task, sum.Satisfiable, sum.Total)
		a.Seconds, a.LongestPart = sum.Seconds, sum.Longest
		return &a, nil
	}
	for _, fault := range sum.Faults {
		warn(cmd, fault.Error())
	}
	a := &output.Answer{Status: output.Unknown, Type: sum.Task.String(), Missing: jobdir.Ranges(sum.Missing), Seconds: sum.Seconds, LongestPart: sum.Longest}
	if sum.Total != nil {
		a.LowerBound = sum.Total.RatString()
	}
	return a, sum.Unfinished
}

package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
)

func init() { commands = append(commands, newMerge) }

func newMerge() *cobra.Command {
	var (
		lim    limits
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
			var outcome atomic.Pointer[answer]
			err := lim.run(cmd, func(ctx context.Context) error {
				a, err := merge(ctx, cmd, args[0])
				outcome.Store(a)
				return err
			})
			a := outcome.Load()
			if stopped(err) {
				a = &answer{Status: unknown}
			}
			if a == nil {
				return err
			}
			return errors.Join(err, a.print(cmd.OutOrStdout(), asJSON, false))
		},
	}
	lim.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// merge returns an unfinished job's state together with an error.
func merge(ctx context.Context, cmd *cobra.Command, dir string) (*answer, error) {
	j, err := jobdir.Open(ctx, dir)
	if err != nil {
		return nil, err
	}
	tally, err := j.Tally(ctx)
	if err != nil {
		return nil, err
	}
	if len(tally.Missing) == 0 {
		a := newAnswer(j.Task(), tally.Satisfiable, tally.Total)
		a.Seconds, a.LongestPart = tally.Seconds, tally.Longest
		return &a, nil
	}
	for _, fault := range tally.Faults {
		warn(cmd, fault.Error())
	}
	a := &answer{Status: unknown, Type: j.Task().String(), Missing: jobdir.Ranges(tally.Missing), Seconds: tally.Seconds, LongestPart: tally.Longest}
	if tally.Total != nil {
		a.LowerBound = tally.Total.RatString()
	}
	return a, fmt.Errorf("%d of the parts are not counted; run: %s, or: geosat work %s",
		len(tally.Missing), strings.Join(j.Submissions(tally.Missing), "; "), jobdir.Quote(dir))
}

package main

import (
	"context"
	"errors"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/limits"
)

// limitFlags holds the flags that bound a run.
type limitFlags struct {
	timeout limits.Duration
	memory  memory.Size
	threads int
}

// register adds --timeout and --memory.
func (l *limitFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(&l.timeout, "timeout", "give up after this long, such as 30s or 2h (default: never)")
	cmd.Flags().Var(&l.memory, "memory", "memory for the whole process, such as 4GiB (default: 80% of the machine's, container's or job's)")
}

// registerThreads adds --threads.
func (l *limitFlags) registerThreads(cmd *cobra.Command) {
	cmd.Flags().IntVar(&l.threads, "threads", runtime.GOMAXPROCS(0), "threads to use; never changes an exact result")
}

// run calls work under the limits, as [limits.Run] does.
func (l *limitFlags) run(cmd *cobra.Command, work func(context.Context) error) error {
	if cmd.Flags().Changed("threads") && l.threads < 1 {
		return usageError{errors.New("--threads must be at least 1")}
	}
	if l.memory == 0 {
		l.memory = limits.DefaultMemory()
	}
	return limits.Run(cmd.Context(), l.timeout, l.memory, work)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// grace is how long stopped work may take to clean up before the process ends
// without it. Work blocked on a terminal or a pipe never notices its context.
const grace = 400 * time.Millisecond

// stopKey finds, in a command's context, the function that stops the whole run.
type stopKey struct{}

// await waits for an exit status for about as long as patience. It counts short sleeps,
// so that a stall of the whole process does not use up the other side's time.
func await(status <-chan int, patience time.Duration) (value int, ok bool) {
	const steps = 16
	for range steps {
		select {
		case value = <-status:
			return value, true
		case <-time.After(patience / steps):
		}
	}
	return value, false
}

// limits holds the flags that bound a run.
type limits struct {
	timeout duration
	memory  memory.Size
	threads int
}

// register adds --timeout and --memory.
func (l *limits) register(cmd *cobra.Command) {
	cmd.Flags().Var(&l.timeout, "timeout", "give up after this long, such as 30s or 2h (default: never)")
	cmd.Flags().Var(&l.memory, "memory", "memory for the whole process, such as 4GiB (default: 80% of the machine's, container's or job's)")
}

// registerThreads adds --threads.
func (l *limits) registerThreads(cmd *cobra.Command) {
	cmd.Flags().IntVar(&l.threads, "threads", runtime.GOMAXPROCS(0), "threads to use; never changes a result")
}

// run calls work under the limits. When one of them or a signal ends the run,
// it returns a stopError within a second, whatever work is doing. The timeout
// stays in force afterwards, for what the command has yet to print.
func (l *limits) run(cmd *cobra.Command, work func(context.Context) error) error {
	if cmd.Flags().Changed("threads") && l.threads < 1 {
		return usageError{errors.New("--threads must be at least 1")}
	}
	ctx, cancel := context.WithCancel(cmd.Context())
	defer cancel()
	stop := ctx.Value(stopKey{}).(context.CancelCauseFunc)
	if l.timeout > 0 {
		time.AfterFunc(time.Duration(l.timeout), func() {
			stop(stopError{fmt.Errorf("stopped by --timeout after %v", &l.timeout)})
		})
	}
	if l.memory == 0 {
		l.memory = memory.Available() / 5 * 4
	}
	memory.Aim(l.memory)
	full := make(chan struct{})
	go func() {
		switch memory.Watch(ctx, l.memory) {
		case memory.Enough:
			return
		case memory.PastLimit:
			stop(stopError{fmt.Errorf("stopped: this needs more than %v of memory; raise --memory", &l.memory)})
		case memory.NoAddressSpace:
			stop(stopError{errors.New("stopped: this needs more memory than ulimit -v allows; raise that limit")})
		}
		close(full)
	}()

	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-full: // Waiting would let the work allocate more.
			err = ctx.Err()
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// duration is a flag that takes Go's syntax or a bare number of seconds.
type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil {
		value, err = time.ParseDuration(text + "s")
	}
	if err != nil || value < 0 {
		return errors.New("want a time such as 30s, 5m or 1h30m")
	}
	*d = duration(value)
	return nil
}

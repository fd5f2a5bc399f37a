package limits

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// grace is how long stopped work may take to clean up before the process ends
// without it. Work blocked on a terminal or a pipe never notices its context.
const grace = 400 * time.Millisecond

// stopKey finds, in a command's context, the function that stops the whole run.
type stopKey struct{}

// Supervise runs a process's one command and returns its exit status. Once the run
// is stopped it returns within a second, even if the command is blocked on output
// that nobody reads; the status is then exitStopped.
func Supervise(command func(context.Context) int, exitStopped int) int {
	defer atomicfile.Abandon()
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() { cancel(stopError{fmt.Errorf("stopped by signal: %v", <-signals)}) }()

	// With SIGPIPE caught, a closed pipe is an error that ends the run quietly.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	status := make(chan int, 1)
	go func() { status <- command(context.WithValue(ctx, stopKey{}, cancel)) }()
	select {
	case s := <-status:
		return s
	case <-ctx.Done():
	}
	if s, ok := await(status, 2*grace); ok {
		return s
	}
	go func() { // Standard error may be the same full pipe.
		fmt.Fprintf(os.Stderr, "geosat: %v; the output is incomplete\n", context.Cause(ctx))
		status <- exitStopped
	}()
	await(status, grace/4)
	return exitStopped
}

// Race runs a step that may block for ever, as on a silent pipe, and leaves it behind if the
// context ends first. What such a step writes must then not be read.
func Race(ctx context.Context, step func() error) (finished bool, err error) {
	done := make(chan error, 1)
	go func() { done <- step() }()
	select {
	case err := <-done:
		return true, err
	case <-ctx.Done():
		return false, context.Cause(ctx)
	}
}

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

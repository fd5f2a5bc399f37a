// Command geosat counts and lists the models of formulas and the answers of
// joins. Run it with --help for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// Exit statuses, part of the command-line contract.
const (
	exitAnswer  = 0
	exitFailure = 1
	exitUsage   = 2
	exitStopped = 3
)

// version is set by release builds with -ldflags "-X main.version=…".
var version string

// commands holds a constructor for each subcommand; each file adds its own.
var commands []func() *cobra.Command

// usageError is a mistake on the command line.
type usageError struct{ error }

// stopError is a limit or a signal that ended the run before its answer.
type stopError struct{ error }

func main() {
	os.Exit(run(os.Args[1:]))
}

// run returns the exit status. Once the run is stopped it does so within a
// second, even if the command is blocked on output that nobody reads.
func run(args []string) int {
	defer atomicfile.Abandon()
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() { cancel(stopError{fmt.Errorf("stopped by signal: %v", <-signals)}) }()

	// With SIGPIPE caught, a closed pipe is an error that ends the run quietly.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	status := make(chan int, 1)
	go func() { status <- execute(context.WithValue(ctx, stopKey{}, cancel), args) }()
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

// execute runs a command, reports its error and returns the exit status.
func execute(ctx context.Context, args []string) int {
	// Whatever cobra rejects before a command starts is a usage error.
	started := false
	root := newRoot(func() { started = true })
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil || onlyClosedPipe(err) {
		return exitAnswer
	}
	fmt.Fprintln(os.Stderr, "geosat:", err)
	if _, ok := errors.AsType[usageError](err); ok || !started {
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	}
	if stopped(err) {
		return exitStopped
	}
	return exitFailure
}

// onlyClosedPipe reports that the reader went away and nothing else is wrong. A
// rejected proof or an unfinished job must fail although its report went unread.
func onlyClosedPipe(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return !slices.ContainsFunc(joined.Unwrap(), func(err error) bool { return !onlyClosedPipe(err) })
	}
	return errors.Is(err, syscall.EPIPE)
}

func stopped(err error) bool {
	_, ok := errors.AsType[stopError](err)
	return ok
}

func newRoot(onStart func()) *cobra.Command {
	root := &cobra.Command{
		Use:   "geosat",
		Short: "Exact model counting and joins by geometric resolution",
		Long: `geosat counts and lists the models of DIMACS formulas exactly, answers joins
over tables, and turns joins into formulas.

Exit status: 0 an answer (unsatisfiable is one), 1 bad input or a failure,
2 bad usage, 3 a limit or a signal ended the run.`,
		Example:       "  geosat count formula.cnf",
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		cmd := newCommand()
		body := cmd.RunE
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			onStart()
			protectTables(cmd)
			return body(cmd, args)
		}
		root.AddCommand(cmd)
	}
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

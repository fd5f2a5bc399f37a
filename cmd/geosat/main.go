// Command geosat counts and lists the models of formulas and the answers of
// joins. Run it with --help for the commands.
//
// A trivial count is nearly all start-up. Building with CGO_ENABLED=0, as the release archives
// are, shortens that: otherwise the flag library's import of net links the C library. Go
// initialises every linked package before main, so make regular expressions and tables on
// first use. GODEBUG=inittrace=1 shows what each package costs.
//
// The command is built with the CPU profile default.pgo. This makes it anew, from generated
// formulas and any files listed in GEOSAT_PROFILE. The committed one adds about sixty even
// files of the sets in docs/benchmarks.md.
//
//	go test -trimpath ./benchmarks -run - -bench Profile -cpuprofile cmd/geosat/default.pgo
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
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

// groups lists every command, in the order of --help.
var groups = []struct {
	title    string
	commands []func() *cobra.Command
}{
	{"Count and query a formula or a network", []func() *cobra.Command{
		newCount,
		newEnumerate,
		newMarginals,
		newSample,
		newOptimize,
		newCompile,
		newConvert,
		newCheck,
		newServe,
	}},
	{"Analyse a product line", []func() *cobra.Command{
		newExplain,
		newSuite,
	}},
	{"Answer a join and export it", []func() *cobra.Command{
		newJoin,
		newLoad,
		newExport,
		newDecode,
	}},
	{"Experiment with resolution", []func() *cobra.Command{
		newCover,
		newGen,
		newCompare,
		newGophersat,
	}},
	{"Run on a cluster", []func() *cobra.Command{
		newSplit,
		newWork,
		newMerge,
	}},
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func main() {
	os.Exit(limits.Supervise(func(ctx context.Context) int { return execute(ctx, os.Args[1:]) }, exitStopped))
}

// execute runs a command, reports its error and returns the exit status.
func execute(ctx context.Context, args []string) int {
	// Whatever cobra rejects before a command starts is a usage error.
	started := false
	root := newRoot(args, func() { started = true })
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil || output.OnlyClosedPipe(err) {
		return exitAnswer
	}
	fmt.Fprintln(os.Stderr, "geosat:", err)
	if _, ok := errors.AsType[usageError](err); ok || !started {
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	}
	if limits.Stopped(err) {
		return exitStopped
	}
	return exitFailure
}

// newRoot builds the commands as far as the one that args begin with, since the
// flags of all of them cost more than a small count does.
func newRoot(args []string, onStart func()) *cobra.Command {
	root := &cobra.Command{
		Use:   "geosat",
		Short: "Exact model counting and joins by geometric resolution",
		Long: `geosat counts, lists and samples the models of formulas, feature models and
Bayesian networks, answers joins over tables, and turns joins into formulas.

Exit status: 0 an answer (unsatisfiable is one), 1 bad input or a failure,
2 bad usage, 3 a limit or a signal ended the run.`,
		Example:       "  geosat count examples/queens.cnf\n  geosat count --help",
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetHelpFunc(printHelp)
	cobra.EnableCommandSorting = false
	for _, group := range groups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, newCommand := range group.commands {
			cmd := newCommand()
			cmd.GroupID = group.title
			body := cmd.RunE
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				onStart()
				protectTables(cmd)
				return body(cmd, args)
			}
			root.AddCommand(cmd)
			if len(args) > 0 && args[0] == cmd.Name() {
				return root
			}
		}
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

// warn prints a warning on standard error.
func warn(cmd *cobra.Command, message string) { output.Warn(cmd.ErrOrStderr(), message) }

// warner returns warn as a callback for the libraries.
func warner(cmd *cobra.Command) func(message string) {
	return func(message string) { warn(cmd, message) }
}

// noter is like warner, for remarks that call for no mending.
func noter(cmd *cobra.Command) func(message string) {
	return func(message string) { output.Note(cmd.ErrOrStderr(), message) }
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/serve"
	"github.com/geosat-solver/geosat/internal/model"
)

// serveGCPercent makes collections rarer, since a reply's garbage is as large as all that a small model keeps.
const serveGCPercent = 300

type serveFlags struct {
	engine   engineFlags
	source   serve.Source
	attached bool
}

func newServe() *cobra.Command {
	s := serveFlags{engine: engineFlags{engine: "auto", order: "auto"}}
	cmd := &cobra.Command{
		Use:   "serve [FILE]",
		Short: "Load a model once, and answer requests about it in JSON lines",
		Long: `Read a JSON request from each line of standard input, and write a JSON reply on a
line of standard output. No socket is opened. A bad request gets an error reply,
and the process goes on until its input ends.

  {"op":"load","path":"car.uvl"}      or "clauses":[[1,-2],[2,3]]; FILE does the same
  {"op":"count","assume":["USB","-WIFI"]}
  {"op":"marginals","only":["GPS"]}
  {"op":"sample","n":10,"seed":1}
  {"op":"optimize","minimize":"price"}
  {"op":"explain","assume":["USB","Solar"]}
  {"op":"cancel"}                     ends the requests that are not yet answered
  {"op":"info"}                       gives the protocol's version, and the names

Any request may have an "id", which its reply repeats, and a "timeout" in seconds.
Each question takes "assume". docs/serve.md describes the protocol.`,
		Example: `  echo '{"op":"count","assume":["Motor"]}' | geosat serve bicycle.cnf`,
		Args:    cobra.MaximumNArgs(1),
		RunE:    s.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&s.source.Mode, "mode", "", "the task, overruling the file: mc, pmc, wmc or pwmc")
	flags.StringArrayVar(&s.source.Show, "show", nil, "project FILE on these variables or features")
	flags.StringVar(&s.source.Dialect, "weights", "", "the `dialect` of the \"w\" lines in FILE: cachet, literal or auto")
	flags.StringVar(&s.source.Numbers, "numbers", "", "exact or float (default: float for a network, and otherwise exact)")
	flags.StringVar(&s.source.Formula, "formula", "", "if FILE is a circuit, take variables, names, projection and weights from this `FORMULA`")
	flags.IntVar(&s.source.Vars, "vars", 0, "if FILE is a circuit, it has `N` variables")
	flags.BoolVar(&s.attached, "attached", false, "when the input ends, stop at once and do not answer the rest")
	flags.StringSliceVar(&s.engine.disable, "disable", nil, "switch off optimisations: "+strings.Join(dpll.Techniques(), ", "))
	s.engine.limitFlags.register(cmd)
	s.engine.registerThreads(cmd)
	flags.Lookup("timeout").Usage = "the time limit of each request that has none of its own (default: none)"
	return cmd
}

func (s *serveFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case s.engine.threads < 1:
		return usageError{errors.New("--threads must be at least 1")}
	case len(args) == 0:
		ignore(cmd, "it describes FILE; a load request has a field for it", "mode", "show", "weights", "numbers", "formula", "vars")
	case args[0] == "-" || s.source.Formula == "-":
		return usageError{errors.New("standard input has the requests, so the model must be a file")}
	}
	if err := s.engine.validate(cmd); err != nil {
		return err
	}
	if s.engine.memory == 0 {
		s.engine.memory = limits.DefaultMemory()
	}
	memory.Aim(s.engine.memory)
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(serveGCPercent)
	}
	server := &serve.Server{Options: serve.Options{
		Version: buildVersion(), Read: readServed, Threads: s.engine.threads, Disable: s.engine.disable,
		Memory: s.engine.memory, Timeout: time.Duration(s.engine.timeout), Attached: s.attached,
	}}
	if len(args) > 0 {
		s.source.Path = args[0]
		if err := limits.Run(cmd.Context(), 0, s.engine.memory, func(ctx context.Context) error {
			warnings, err := server.Load(ctx, s.source)
			for _, message := range warnings {
				warn(cmd, message)
			}
			return err
		}); err != nil {
			return err
		}
	}
	return server.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
}

// readServed reads a model as count does, and keeps the messages that count would print.
func readServed(ctx context.Context, from serve.Source) (*serve.Model, error) {
	var messages strings.Builder
	cmd := new(cobra.Command)
	cmd.SetErr(&messages)
	task, circuit := taskFlags{mode: from.Mode, show: from.Show, complex: true}, circuitFlags{formula: from.Formula, vars: from.Vars}
	if from.Dialect != "" {
		if err := task.weights.Set(from.Dialect); err != nil {
			return nil, usageError{fmt.Errorf("the dialect of weights is %.60q: %w", from.Dialect, err)}
		}
	}
	if err := circuit.validate(cmd, []string{from.Path}); err != nil {
		return nil, err
	}
	in, opts, err := task.open(cmd, []string{from.Path})
	if err != nil {
		return nil, err
	}
	defer in.Close()
	m, err := model.ReadExplained(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	served := &serve.Model{Features: m.Features, Network: m.Network}
	switch {
	case m.Circuit != nil:
		task.complex = false
		if served.Circuit, served.Formula, err = circuit.read(ctx, cmd, m.Circuit, &task, opts); err == nil {
			served.Circuit, err = served.Circuit.WithTask(ctx, served.Formula, dpll.Options{})
		}
	case circuit != circuitFlags{}:
		err = usageError{fmt.Errorf("a formula or a number of variables describes a circuit, and %s is none", opts.Name)}
	case m.Network != nil:
		served.Formula = m.Network.Task()
	default:
		served.Formula, err = m.AsFormula(opts.Name)
	}
	for line := range strings.Lines(messages.String()) {
		line = strings.TrimPrefix(strings.TrimSpace(line), "geosat: ")
		served.Warnings = append(served.Warnings, strings.TrimPrefix(strings.TrimPrefix(line, "warning: "), "note: "))
	}
	return served, err
}

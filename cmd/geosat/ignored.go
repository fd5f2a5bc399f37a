package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/dpll"
)

// ignore warns of each of the flags that was given a value of its own, says why
// it has no effect, and from then on has it count as not given.
func ignore(cmd *cobra.Command, why string, flags ...string) {
	for _, name := range flags {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() != flag.DefValue {
			warn(cmd, fmt.Sprintf("--%s is ignored: %s", name, why))
			flag.Changed = false
		}
	}
}

// alwaysCompiles takes the flags of Tetris out of the help of a command that
// builds a circuit. They stay accepted, with a warning.
func (e *engineFlags) alwaysCompiles(cmd *cobra.Command) {
	e.compiles = true
	for _, name := range []string{"order", "check"} {
		cmd.Flags().Lookup(name).Hidden = true
	}
}

// ignoreForEngine warns of the flags that belong to an engine that will not run.
func (e *engineFlags) ignoreForEngine(cmd *cobra.Command) {
	switch engine := dpll.Engine(e.engine); {
	case e.compiles || engine == dpll.Components:
		ignore(cmd, "--order and --check apply to the tetris engine only", "order", "check")
		e.order, e.check = "auto", false
	case engine == dpll.Tetris || e.order != "auto" || e.check || cmd.Flags().Changed("proof"):
		if !cmd.Flags().Changed("approx") {
			ignore(cmd, "the tetris engine draws no random numbers", "seed")
		}
	}
}

// ignoreForCircuit warns of the flags that are about searching, where a circuit gives the answer.
func (s *sourceFlags) ignoreForCircuit(cmd *cobra.Command) {
	ignore(cmd, "the flags of tetris do not apply to a circuit", "order", "check")
	ignore(cmd, "a circuit gives the exact answer", "approx")
	s.engine.order, s.engine.check = "auto", false
	if s.circuit.formula == "" {
		ignore(cmd, "a circuit has no weights without --formula", "weights")
	}
	// Hiding a variable that the circuit decides takes a new compilation.
	mayCompile := s.circuit.formula != "" || s.task.show != nil
	if !mayCompile || dpll.Engine(s.engine.engine) == dpll.Tetris {
		ignore(cmd, "the engines do not apply to a circuit", "engine")
	}
	if !mayCompile {
		ignore(cmd, "a circuit needs no search", "disable")
	}
	if !mayCompile && cmd.Name() != "sample" {
		ignore(cmd, "a circuit needs no search", "seed")
	}
}

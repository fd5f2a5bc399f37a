package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

// assumptions returns those of --assume and --evidence. The network is nil unless f was made of one.
func (t *taskFlags) assumptions(ctx context.Context, f *cnf.Formula, n *cnf.Network, opts cnf.ReadOptions) ([]cnf.Lit, error) {
	switch {
	case n == nil && t.evidence != "":
		return nil, usageError{fmt.Errorf("--evidence is for a network, and %s is none; --assume takes literals", opts.Name)}
	case t.evidence == "" && t.assume == nil:
		if n != nil {
			noteEvidenceBeside(opts)
		}
		return nil, nil
	}
	table := names.For(f, n)
	assume, err := table.Resolve(opts.Name+": --assume", t.assume, opts.Warn)
	if err != nil || t.evidence == "" {
		return assume, err
	}
	in, name, err := input.Open(t.evidence)
	if err != nil {
		return nil, fmt.Errorf("--evidence: %w", err)
	}
	defer in.Close()
	observed, err := table.ReadEvidence(ctx, in, name, opts.Warn)
	return append(assume, observed...), err
}

// noteEvidenceBeside points to a file that some other programs read unasked.
func noteEvidenceBeside(opts cnf.ReadOptions) {
	const empty = int64(len("1\n0\r\n"))
	if end := strings.LastIndex(opts.Name, ".uai"); end >= 0 {
		path := opts.Name[:end] + ".uai.evid"
		if info, err := os.Stat(path); err == nil && info.Size() > empty {
			opts.Note(fmt.Sprintf("%s is not read unless it is given after --evidence", path))
		}
	}
}

// table returns the names of the source's literals.
func (s *source) table() *names.Table { return names.For(s.formula, s.network) }

// noteImpossible takes impossible evidence for an answer, as a formula without models is one.
func noteImpossible(cmd *cobra.Command, err error) error {
	if errors.Is(err, dpll.ErrImpossible) {
		output.Note(cmd.ErrOrStderr(), err.Error())
		return nil
	}
	return err
}

// numbersFlag is --numbers.
type numbersFlag dpll.Numbers

func (n *numbersFlag) register(cmd *cobra.Command) {
	cmd.Flags().Var(n, "numbers", "exact, or float with a bound on the error (default: float for a network, and otherwise exact)")
	completeWith(cmd, "numbers", string(dpll.Exact), string(dpll.Float))
}

func (n *numbersFlag) Type() string { return "kind" }

func (n *numbersFlag) String() string { return string(*n) }

func (n *numbersFlag) Set(text string) error {
	if kind := dpll.Numbers(text); kind != dpll.Exact && kind != dpll.Float {
		return errors.New("want exact or float")
	}
	*n = numbersFlag(text)
	return nil
}

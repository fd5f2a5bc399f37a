package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
	"github.com/geosat-solver/geosat/internal/proof/check"
)

func newCheck() *cobra.Command {
	var (
		lim     limitFlags
		format  string
		weights weightsFlag
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "check FORMULA PROOF",
		Short: "Verify an LRAT or RUP refutation and count its resolution steps",
		Long: `Verify that PROOF refutes the DIMACS file FORMULA.

PROOF is LRAT or RUP (also DRUP and DRAT), as text or binary, compressed or not.
Every lemma is checked. The proof is then trimmed to what the empty clause needs
and measured in resolution steps. One of the two files may be - for standard input.

A valid proof prints "s VERIFIED". Any other prints "s NOT VERIFIED", names the
step at fault and exits with status 1.`,
		Example: `  geosat count --engine tetris --proof unsat.lrat unsat.cnf
  geosat check unsat.cnf unsat.lrat`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			notation, known := map[string]check.Format{
				"auto": check.Auto, "lrat": check.LRAT,
				"rup": check.RUP, "drup": check.RUP, "drat": check.RUP,
			}[strings.ToLower(format)]
			if !known {
				return usageError{fmt.Errorf("--format is auto, lrat or rup, not %q", format)}
			}
			if args[0] == "-" && args[1] == "-" {
				return usageError{errors.New("only one of FORMULA and PROOF can be standard input")}
			}
			return lim.run(cmd, func(ctx context.Context) error {
				result, err := checkProof(ctx, cmd, args[0], args[1], notation, weights)
				if _, rejected := errors.AsType[*check.Error](err); err != nil && !rejected {
					return err
				}
				return errors.Join(err, printVerdict(cmd, result, err, asJSON))
			})
		},
	}
	cmd.Flags().StringVar(&format, "format", "auto", "the proof's notation: auto, lrat or rup")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	weights.register(cmd)
	lim.register(cmd)
	return cmd
}

// The signs that FORMULA and PROOF have changed places.
var (
	dimacsHeader = regexp.MustCompile(`(?i)\A(\s*c[^\r\n]*[\r\n])*\s*p\s+\w*[cd]nf\s`)
	proofSuffix  = regexp.MustCompile(`(?i)\.(lrat|drat|d?rup|proof)(\.\w+)?$`)
)

func checkProof(ctx context.Context, cmd *cobra.Command, formulaPath, proofPath string, format check.Format, weights weightsFlag) (*check.Result, error) {
	formula, formulaName, err := input.Open(formulaPath)
	if err != nil {
		return nil, err
	}
	defer formula.Close()
	proof, proofName, err := input.Open(proofPath)
	if err != nil {
		return nil, err
	}
	defer proof.Close()
	steps, head, err := input.Peek(ctx, proof, proofName)
	if err != nil {
		return nil, err
	}
	swap := fmt.Sprintf("the formula comes first, so try: geosat check %s %s", jobdir.Quote(proofPath), jobdir.Quote(formulaPath))
	if dimacsHeader.Match(head) {
		return nil, fmt.Errorf("%s is a formula, not a proof; %s", proofName, swap)
	}
	f, err := cnf.Read(ctx, formula, cnf.ReadOptions{Name: formulaName, Weights: cnf.WeightDialect(weights), Warn: warner(cmd)})
	if err != nil && proofSuffix.MatchString(formulaPath) {
		return nil, fmt.Errorf("%w; if this is the proof, %s", err, swap)
	} else if err != nil {
		return nil, err
	}
	result, err := check.Check(ctx, f, steps, format)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", proofName, err)
	}
	return &result, nil
}

// printVerdict prints result, or that there is none because of rejection.
func printVerdict(cmd *cobra.Command, result *check.Result, rejection error, asJSON bool) error {
	if asJSON {
		verdict := struct {
			Verified bool   `json:"verified"`
			Error    string `json:"error,omitempty"`
			*check.Result
		}{Verified: rejection == nil, Result: result}
		if rejection != nil {
			verdict.Error = rejection.Error()
		}
		return json.NewEncoder(cmd.OutOrStdout()).Encode(verdict)
	}
	text := "s NOT VERIFIED\n"
	if rejection == nil {
		whole, trimmed := result.Whole, result.Trimmed
		text = fmt.Sprintf("c format %s\nc whole proof: %d lemmas, %d resolutions\nc trimmed proof: %d lemmas, %d resolutions, %d clauses of the formula\n",
			result.Format, whole.Lemmas, whole.Resolutions, trimmed.Lemmas, trimmed.Resolutions, result.Core)
		if trimmed.RAT > 0 {
			text += fmt.Sprintf("c not a resolution proof: it needs %d RAT lemmas\n", trimmed.RAT)
		}
		text += "s VERIFIED\n"
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cluster/jobdir"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/proof/check"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
	"github.com/geosat-solver/geosat/join"
)

type checkFlags struct {
	limits limitFlags
	task   taskFlags
	tables tableFlags
	format string
	json   bool
}

// certificateFormat stands beside the formats of refutations for CPOG and SCPOG.
const certificateFormat check.Format = "scpog"

func newCheck() *cobra.Command {
	var c checkFlags
	cmd := &cobra.Command{
		Use:   "check {FORMULA PROOF | QUERY CERTIFICATE {--table NAME=FILE... | --db FILE}}",
		Short: "Verify the certificate of a count or a join, or an LRAT or RUP refutation",
		Long: `Verify PROOF against the DIMACS file FORMULA. PROOF may be compressed, and one of
the two files may be - for standard input.

The certificate of a count is SCPOG, as "count --certificate" writes it, or CPOG.
The count that it proves is printed, with the formula's weights. If the count had
--mode or --show, give the same here.

A refutation is LRAT or RUP (also DRUP and DRAT), as text or binary. Every lemma
is checked. The proof is then trimmed to what the empty clause needs and measured
in resolution steps.

With --table or --db, verify what "join --certificate" wrote: each box is a gap
of the tables, and all that the boxes leave is a solution of QUERY. The number of
answers is printed. Give the tables as they were given to join.

A valid proof prints "s VERIFIED". Any other prints "s NOT VERIFIED", names the
step at fault and exits with status 1.`,
		Example: `  geosat count formula.cnf --certificate formula.scpog
  geosat check formula.cnf formula.scpog
  geosat count --engine tetris --proof unsat.lrat unsat.cnf
  geosat check unsat.cnf unsat.lrat
  geosat check 'E(a,b), E(b,c)' paths.boxes --db graph.db`,
		Args: cobra.ExactArgs(2),
		RunE: c.run,
	}
	cmd.Flags().StringVar(&c.format, "format", "auto", "the proof's notation: auto, scpog (also for CPOG), lrat or rup")
	cmd.Flags().BoolVar(&c.json, "json", false, "print one JSON object")
	cmd.Flags().StringVar(&c.task.mode, "mode", "", "the task, overruling the file: mc, pmc, wmc or pwmc")
	cmd.Flags().StringArrayVar(&c.task.show, "show", nil, "the variables or features that a certificate projects on, in place of the file's")
	completeWith(cmd, "mode", "mc", "pmc", "wmc", "pwmc")
	c.task.weights.register(cmd)
	c.tables.registerText(cmd)
	cmd.Flags().StringArrayVar(&c.tables.Databases, "db", nil, "take tables and indexes from a `FILE` that geosat load wrote")
	cmd.Flags().StringArrayVar(&c.tables.Indexes, "index", nil, "accepted as join takes it; the boxes show which indexes they came from")
	cmd.Flags().Lookup("index").Hidden = true
	c.limits.register(cmd)
	c.limits.registerThreads(cmd)
	return cmd
}

func (c *checkFlags) run(cmd *cobra.Command, args []string) error {
	if len(c.tables.Files)+len(c.tables.Databases) > 0 {
		if args[1] == "-" && slices.ContainsFunc(c.tables.Files, func(table string) bool { return strings.HasSuffix(table, "=-") }) {
			return usageError{errors.New("the certificate and a table cannot both come from standard input")}
		}
		return c.limits.run(cmd, func(ctx context.Context) error { return c.checkJoin(ctx, cmd, args[0], args[1]) })
	}
	format, known := map[string]check.Format{
		"auto": check.Auto, "lrat": check.LRAT,
		"rup": check.RUP, "drup": check.RUP, "drat": check.RUP,
		"scpog": certificateFormat, "cpog": certificateFormat,
	}[strings.ToLower(c.format)]
	if !known {
		return usageError{fmt.Errorf("--format is auto, scpog, lrat or rup, not %q", c.format)}
	}
	if args[0] == "-" && args[1] == "-" {
		return usageError{errors.New("only one of FORMULA and PROOF can be standard input")}
	}
	return c.limits.run(cmd, func(ctx context.Context) error { return c.check(ctx, cmd, args[0], args[1], format) })
}

// The signs that FORMULA and PROOF have changed places.
var (
	dimacsHeader = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\A(\s*c[^\r\n]*[\r\n])*\s*p\s+\w*[cd]nf\s`) })
	proofSuffix  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\.(lrat|drat|d?rup|proof|s?cpog)(\.\w+)?$`) })
)

func (c *checkFlags) check(ctx context.Context, cmd *cobra.Command, formulaPath, proofPath string, format check.Format) error {
	formula, opts, err := c.task.open(cmd, []string{formulaPath})
	if err != nil {
		if _, notQuery := join.Parse(formulaPath); notQuery == nil {
			return usageError{errors.New("the certificate of a join is checked against its tables: give --table NAME=FILE or --db FILE")}
		}
		return err
	}
	defer formula.Close()
	proof, proofName, err := input.Open(proofPath)
	if err != nil {
		return err
	}
	defer proof.Close()
	steps, head, err := textio.Peek(ctx, proof, proofName)
	if err != nil {
		return err
	}
	swap := fmt.Sprintf("the formula comes first, so try: geosat check %s %s", jobdir.Quote(proofPath), jobdir.Quote(formulaPath))
	if dimacsHeader().Match(head) {
		return fmt.Errorf("%s is a formula, not a proof; %s", proofName, swap)
	}
	f, err := model.ReadFormula(ctx, formula, opts)
	if err != nil && proofSuffix().MatchString(formulaPath) {
		return fmt.Errorf("%w; if this is the proof, %s", err, swap)
	} else if err != nil {
		return err
	}
	if format == certificateFormat || format == check.Auto && pogcheck.Recognizes(head) {
		return checkCertificate(ctx, cmd.OutOrStdout(), f, steps, proofName, c.json)
	}
	ignore(cmd, "a refutation has no task", "mode", "show")
	result, err := check.Check(ctx, f, steps, format)
	if err == nil {
		return printVerdict(cmd.OutOrStdout(), &result, nil, c.json)
	}
	err = fmt.Errorf("%s: %w", proofName, err)
	if _, rejected := errors.AsType[*check.Error](err); !rejected {
		return err
	}
	return errors.Join(err, printVerdict(cmd.OutOrStdout(), nil, err, c.json))
}

// printVerdict prints result, or that there is none because of rejection.
func printVerdict(w io.Writer, result *check.Result, rejection error, asJSON bool) error {
	if asJSON {
		verdict := struct {
			Verified bool   `json:"verified"`
			Error    string `json:"error,omitempty"`
			*check.Result
		}{Verified: rejection == nil, Result: result}
		if rejection != nil {
			verdict.Error = rejection.Error()
		}
		return json.NewEncoder(w).Encode(verdict)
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
	_, err := fmt.Fprint(w, text)
	return err
}

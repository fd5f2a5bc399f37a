package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
)

// uncertifiable lists the flags of count that cannot go with --certificate, and why.
var uncertifiable = [][2]string{
	{"assume", "a certificate is of the formula as given; write the assumptions into it as unit clauses"},
	{"evidence", `a certificate is of the formula as given; "geosat convert" writes the evidence into one`},
	{"numbers", "a certificate proves an exact count"},
	{"queries", "a certificate proves one count"},
	{"proof", "a certificate proves a count of 0 too"},
	{"check", `"geosat check" verifies every resolution in it`},
}

// certify is count with --certificate.
func (c *countFlags) certify(cmd *cobra.Command, args []string) error {
	if c.certificate == "" || c.certificate == "-" {
		return usageError{errors.New("--certificate needs the name of a file")}
	}
	for _, refusal := range uncertifiable {
		if flag := cmd.Flags().Lookup(refusal[0]); flag.Value.String() != flag.DefValue && flag.Value.String() != string(dpll.Exact) {
			return usageError{fmt.Errorf("--certificate cannot go with --%s: %s", refusal[0], refusal[1])}
		}
	}
	return c.answer(cmd, args, cmd.OutOrStdout(), c.json, c.stats, func(ctx context.Context, s *source) (result dpll.Result, err error) {
		if s.circuit != nil {
			return result, usageError{errors.New("--certificate needs a formula, not a circuit")}
		}
		err = atomicfile.Write(c.certificate, func(w io.Writer) error {
			result, err = dpll.Certify(ctx, s.formula, w, s.opts)
			return err
		})
		return result, asLimit(err)
	})
}

// checkCertificate verifies the certificate of a count, and prints the verdict.
func checkCertificate(ctx context.Context, w io.Writer, f *cnf.Formula, certificate io.Reader, name string, asJSON bool) error {
	proved, err := pogcheck.Check(ctx, f, certificate)
	if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
		if _, rejected := errors.AsType[*pogcheck.Error](err); !rejected {
			return err
		}
		return errors.Join(err, printVerdict(w, nil, err, asJSON))
	}
	a := output.NewAnswer(f.Task, proved.Satisfiable, proved.Value)
	if asJSON {
		return json.NewEncoder(w).Encode(struct {
			Verified bool     `json:"verified"`
			Format   string   `json:"format"`
			Status   string   `json:"status"`
			Type     string   `json:"type"`
			Count    *string  `json:"count"`
			Log10    *float64 `json:"log10"`
			Decimal  string   `json:"decimal,omitempty"`
			Nodes    int64    `json:"nodes"`
			Steps    int64    `json:"steps"`
		}{true, "scpog", a.Status, a.Type, a.Count, a.Log10, a.Decimal, proved.Nodes, proved.Steps})
	}
	var text strings.Builder
	fmt.Fprintf(&text, "c o certificate of %d nodes and %d steps\n", proved.Nodes, proved.Steps)
	a.Status = "VERIFIED"
	if err := a.Print(&text, false, false); err != nil {
		return err
	}
	_, err = io.WriteString(w, text.String())
	return err
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/tables"
	"github.com/geosat-solver/geosat/join"
)

// checkJoin verifies the certificate of a join, and prints the verdict.
func (c *checkFlags) checkJoin(ctx context.Context, cmd *cobra.Command, query, path string) error {
	ignore(cmd, "it is for a formula, not a join", "format", "mode", "show", "weights")
	if err := c.tables.Open(); err != nil {
		return err
	}
	specs, err := c.tables.Specs()
	if err != nil {
		return usageError{err}
	}
	certificate, name, err := input.Open(path)
	if err != nil {
		if _, notQuery := join.Parse(path); notQuery == nil {
			return usageError{errors.New("the query comes first, and then the certificate")}
		}
		return err
	}
	defer certificate.Close()
	w, reading := cmd.OutOrStdout(), tables.Reading{Memory: c.limits.memory, Messages: cmd.ErrOrStderr(), Explain: explainTableError}
	verdict, err := specs.Check(ctx, query, certificate, name, c.limits.threads, reading)
	if errors.Is(err, join.ErrRejected) {
		return errors.Join(err, printVerdict(w, nil, err, c.json))
	} else if err != nil {
		return err
	}
	if !c.json {
		_, err = fmt.Fprintf(w, "c o certificate of %d boxes\ns VERIFIED\nc s exact arb int %v\n", verdict.Boxes, verdict.Count)
		return err
	}
	status := "SATISFIABLE"
	if verdict.Count.Sign() == 0 {
		status = "UNSATISFIABLE"
	}
	return json.NewEncoder(w).Encode(struct {
		Verified bool   `json:"verified"`
		Format   string `json:"format"`
		Status   string `json:"status"`
		Count    string `json:"count"`
		Boxes    int    `json:"boxes"`
	}{true, "boxes", status, verdict.Count.String(), verdict.Boxes})
}

package tables

import (
	"context"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

// Check parses a query, reads the tables that it uses, and verifies a certificate against them.
func (specs Specs) Check(ctx context.Context, text string, certificate io.Reader, name string, threads int, r Reading) (join.Verdict, error) {
	query, err := specs.parse(text)
	if err != nil {
		return join.Verdict{}, err
	}
	tables, _, err := specs.read(ctx, query.Tables(), threads, r)
	if err != nil {
		return join.Verdict{}, err
	}
	verdict, err := join.CheckCertificate(ctx, query, tables, certificate, name)
	for _, message := range verdict.Warnings {
		output.Warn(r.Messages, message)
	}
	for _, message := range verdict.Notes {
		output.Note(r.Messages, message)
	}
	return verdict, err
}

// parse parses a query, and tells each of its tables the names of columns to look for.
func (specs Specs) parse(text string) (*join.Query, error) {
	query, err := join.Parse(text)
	if err != nil {
		return nil, err
	}
	for _, name := range query.Tables() {
		if specs[name] == nil {
			return nil, fmt.Errorf("unknown table %s: give it with --table %[1]s=FILE%s", name, givenTables(specs))
		}
		specs[name].options.ColumnNames = query.ColumnNames(name)
	}
	return query, nil
}

package tables

import (
	"context"
	"errors"
	"io"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

// Reading holds what reading tables needs from the command.
type Reading struct {
	Memory   memory.Size
	Messages io.Writer // for notes and warnings
	// Explain may reword the error of one table.
	Explain func(error) error
}

// Prepare parses a query, reads the tables that it uses, and plans it.
func (specs Specs) Prepare(ctx context.Context, text string, options join.Options, r Reading) (*join.Plan, error) {
	query, err := specs.parse(text)
	if err != nil {
		return nil, err
	}
	for _, name := range query.Tables() {
		if column := options.Probabilities[name]; strings.Trim(column, "0123456789") != "" {
			specs[name].options.ColumnNames = append(specs[name].options.ColumnNames, column)
		}
	}
	var tables map[string]*join.Table
	if tables, options.Indexes, err = specs.read(ctx, query.Tables(), options.Threads, r); err != nil {
		return nil, err
	}
	plan, err := join.Prepare(ctx, query, tables, options)
	if err != nil {
		return nil, err
	}
	for _, message := range plan.Warnings() {
		output.Warn(r.Messages, message)
	}
	for _, message := range plan.Notes() {
		output.Note(r.Messages, message)
	}
	return plan, nil
}

// read reads some tables, and returns them with their indexes.
func (specs Specs) read(ctx context.Context, names []string, threads int, r Reading) (map[string]*join.Table, map[string][]join.Index, error) {
	failures := make([]error, len(names))
	var readers errgroup.Group
	readers.SetLimit(max(threads, 1))
	for i, name := range names {
		specs[name].options.Memory, specs[name].options.Threads = int64(r.Memory), threads
		readers.Go(func() error {
			if err := specs[name].read(ctx); err != nil {
				failures[i] = r.Explain(err)
			}
			return failures[i]
		})
	}
	if readers.Wait() != nil {
		return nil, nil, errors.Join(failures...) // In the names' order, not in that of the threads.
	}
	tables, indexes := map[string]*join.Table{}, map[string][]join.Index{}
	for _, name := range names {
		tables[name], indexes[name] = specs[name].table, specs[name].indexes
		for _, guess := range tables[name].Guesses() {
			output.Note(r.Messages, guess)
		}
	}
	return tables, indexes, nil
}

func (s *spec) read(ctx context.Context) (err error) {
	if s.path != "" {
		err = s.readText(ctx)
	} else {
		s.table, err = s.table.WithTypes(s.options.Types)
	}
	if err == nil && s.undirected {
		s.table, err = s.table.Undirected()
	}
	return err
}

func (s *spec) readText(ctx context.Context) error {
	in, name, err := input.Open(s.path)
	if err != nil {
		return err
	}
	defer in.Close()
	s.options.Name = name
	s.table, err = join.ReadTable(ctx, in, s.options)
	return err
}

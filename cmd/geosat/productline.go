package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/model"
)

// namedModel is a model that has a formula, with the name of its file.
type namedModel struct {
	model.Model
	name string
}

type modelReader func(context.Context, io.Reader, cnf.ReadOptions) (model.Model, error)

// readProductLine returns the model that the arguments name, and the choices of --assume.
func (t *taskFlags) readProductLine(ctx context.Context, cmd *cobra.Command, args []string, read modelReader) (namedModel, []cnf.Lit, error) {
	in, opts, err := t.open(cmd, args)
	if err != nil {
		return namedModel{}, nil, err
	}
	defer in.Close()
	m, err := read(ctx, in, opts)
	if err == nil && m.Network != nil {
		err = fmt.Errorf("%s: this is a network, and %s is for constraints; \"geosat convert\" writes its clauses", opts.Name, cmd.Name())
	}
	if err == nil {
		m.Formula, err = m.AsFormula(opts.Name)
	}
	if err != nil {
		return namedModel{}, nil, err
	}
	choices, err := names.Resolve(m.Formula, opts.Name+": --assume", t.assume, opts.Warn)
	return namedModel{m, opts.Name}, choices, err
}

package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/compare"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/model"
)

// readInstance reads a formula or a box file.
func readInstance(ctx context.Context, cmd *cobra.Command, path string, weights weightsFlag) (compare.Instance, error) {
	in, name, err := input.Open(path)
	if err != nil {
		return compare.Instance{}, err
	}
	defer in.Close()
	m, err := model.Read(ctx, in, cnf.ReadOptions{Name: name, Weights: cnf.WeightDialect(weights), Warn: warner(cmd)})
	if err != nil {
		return compare.Instance{}, err
	}
	if m.Boxes != nil {
		file, err := boxfile.Read(ctx, m.Boxes, name)
		if err != nil {
			return compare.Instance{}, err
		}
		return compare.Instance{Name: name, Boxes: &geores.Problem{Space: file.Space, Boxes: file.Boxes}}, nil
	}
	f, err := m.AsFormula(name)
	if err == nil && (f.Task != cnf.MC || f.Multiplier != nil) {
		warn(cmd, name+": compare counts the models of the clauses, and ignores weights, projection and a multiplier")
	}
	return compare.Instance{Name: name, Formula: f}, err
}

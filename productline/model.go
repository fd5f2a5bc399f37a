package productline

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/big"
	"os"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/productline/space"
)

// Model is a product line. One that is made of a Formula alone has no tree, and its
// constraints have no lines.
type Model struct {
	// Formula has one model for each configuration. Its Names are the features'.
	Formula  *cnf.Formula
	features *feature.Model
}

// Open is [Read] for the file at path, without warnings.
func Open(ctx context.Context, path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(ctx, file, cnf.ReadOptions{Name: path})
}

// Read returns the model in r, which may be compressed. Its content tells the format.
// A UVL model can have imports only if opts.Name is the path of its file. Malformed
// input gives a *[cnf.ParseError].
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*Model, error) {
	opts.Name = cmp.Or(opts.Name, "input")
	m, err := model.ReadExplained(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	f, err := m.AsFormula(opts.Name)
	if err != nil {
		return nil, err
	}
	return &Model{f, m.Features}, nil
}

// Choices returns the literals of a list of features such as "Shower,-Solar", where a
// minus leaves a feature out.
func (m *Model) Choices(list string) ([]cnf.Lit, error) {
	return names.Resolve(m.Formula, "choices", []string{list}, func(string) {})
}

// Leaves returns the variables of the features without children. Without a tree that is all.
func (m *Model) Leaves() []int {
	if m.features == nil {
		return space.Features(m.Formula)
	}
	return m.features.LeavesAmong(space.Features(m.Formula))
}

// Attribute returns a numeric attribute by variable, for the features that have it. It is
// an error if none has, or if a value is no number.
func (m *Model) Attribute(name string) (map[int]*big.Rat, error) {
	if m.features == nil {
		return nil, errors.New("a formula has no attributes")
	}
	values, err := m.features.Costs(name)
	for v, value := range values {
		values[v] = new(big.Rat).Set(value)
	}
	return values, err
}

package model

import (
	"bufio"
	"context"
	"io"
	"maps"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/formats/featureide"
	"github.com/geosat-solver/geosat/internal/formats/opb"
	"github.com/geosat-solver/geosat/internal/formats/sxfm"
	"github.com/geosat-solver/geosat/internal/formats/uvl"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// featureFormats are the formats of product lines.
var featureFormats = []format{
	{uvl.Begins, features(uvl.Read)},
	{featureide.Begins, features(featureide.Read)},
	{sxfm.Begins, features(sxfm.Read)},
	{opb.Begins, features(opb.Read)},
}

func features(read func(context.Context, io.Reader, cnf.ReadOptions) (*feature.Model, *cnf.Formula, error)) reader {
	return func(ctx context.Context, text *bufio.Reader, opts cnf.ReadOptions) (Model, error) {
		m, f, err := read(ctx, text, opts)
		if ctx.Err() != nil {
			return Model{}, context.Cause(ctx)
		}
		if err == nil {
			err = obey(f, opts)
		}
		if err != nil {
			return Model{}, err
		}
		return Model{Formula: f, Features: m}, reserveFor(f)
	}
}

// obey lets the options overrule the task that a file implies.
func obey(f *cnf.Formula, opts cnf.ReadOptions) (err error) {
	whole, show := feature.Place{File: opts.Name, Line: 1}, opts.Show
	if opts.ShowFunc != nil {
		if show, err = opts.ShowFunc(f); err != nil {
			return err
		}
	}
	for _, v := range show {
		if v < 1 || v > f.Own() {
			return whole.Errorf("cannot show variable %d: the variables are 1 to %d", v, f.Own())
		}
	}
	if show != nil || opts.ShowFunc != nil {
		f.Project(slices.Compact(slices.Sorted(slices.Values(show)))...)
	}
	if task := opts.Task; task != nil {
		switch {
		case f.Task.Projected() && !task.Projected():
			whole.Tell(opts.Warn, "the task is %v, so the shown variables are ignored", task)
			f.Shown = nil
		case !f.Task.Projected() && task.Projected():
			for v := range f.Own() {
				f.Shown = append(f.Shown, v+1)
			}
		}
		if f.Task.Weighted() && !task.Weighted() {
			whole.Tell(opts.Warn, "the task is %v, so the weights are ignored", task)
			f.Weights = nil
		}
		f.Task = *task
	}
	maps.DeleteFunc(f.Weights, func(v int, _ cnf.Weight) bool {
		_, shown := slices.BinarySearch(f.Shown, v)
		return f.Task.Projected() && !shown
	})
	return nil
}

// ReadExplained is [Read] for a caller that explains a formula. It sets Features for
// DIMACS too, with a rule for each row.
func ReadExplained(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (Model, error) {
	var clauseLines, xorLines []int
	opts.OnRow = func(xor bool, line int) {
		if xor {
			xorLines = append(xorLines, line)
		} else {
			clauseLines = append(clauseLines, line)
		}
	}
	m, err := Read(ctx, r, opts)
	if err == nil && m.Formula != nil && m.Features == nil {
		m.Features = feature.OfRows(m.Formula, opts.Name, clauseLines, xorLines)
	}
	return m, err
}

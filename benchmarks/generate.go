package main

import (
	"io"
	"math"
	"math/big"
	"path/filepath"

	"github.com/geosat-solver/geosat/benchmarks/internal/puzzles"
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// generate writes formulas whose counts are known without a counter.
func generate(dir string) ([]instance, error) {
	var all []instance
	for _, p := range puzzles.Counted() {
		in := instance{set: "generated", name: p.Name, path: filepath.Join(dir, p.Name+".cnf"), task: "mc", count: new(big.Rat).SetInt(p.Count), log10: math.NaN()}
		if err := atomicfile.Write(in.path, func(w io.Writer) error { return cnf.Write(w, p.Formula) }); err != nil {
			return nil, err
		}
		all = append(all, in)
	}
	return all, nil
}

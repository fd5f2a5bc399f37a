package jobdir

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
)

// Standalone returns part i as a formula of its own, such that the counts of
// all parts add up to the job's. Other counters ignore a multiplier line, so the
// job's becomes weighted variables or free variables wherever it can.
func (j *Job) Standalone(ctx context.Context, i int) (*cnf.Formula, error) {
	f, err := j.Formula(ctx)
	if err != nil {
		return nil, err
	}
	cube, ok := j.Cube(i)
	for _, l := range cube {
		f.Add(l)
	}
	newVar := func() cnf.Lit {
		if f.Vars++; f.Task.Projected() {
			f.Shown = append(f.Shown, f.Vars)
		}
		return cnf.Lit(f.Vars)
	}
	if !ok {
		f.Add(1)
		f.Add(-1)
	}
	m := new(big.Rat).Set(j.manifest.Multiplier.Rat)
	if f.Task.Weighted() {
		for _, factor := range factors(rescale(f.Weights, m)) {
			f.Add(newVar())
			f.Weights[f.Vars] = cnf.Weight{Pos: factor, Neg: big.NewRat(1, 1)}
		}
		return f, nil
	}
	doublings := min(int(m.Num().TrailingZeroBits()), cnf.MaxVars-f.Vars)
	for range doublings {
		newVar()
	}
	if m.SetFrac(new(big.Int).Rsh(m.Num(), uint(doublings)), m.Denom()); m.Cmp(big.NewRat(1, 1)) != 0 {
		f.Multiplier = m
	}
	return f, nil
}

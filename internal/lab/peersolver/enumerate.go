package peersolver

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/geosat-solver/geosat/cnf"
)

// MaxRestarts bounds the models listed by a solver that finds one a run.
const MaxRestarts = 256

// ErrCannotCount reports a solver that is in order but cannot list these models.
var ErrCannotCount = errors.New("no count")

// Tally is the outcome of listing every model.
type Tally struct {
	Count     *big.Int
	Conflicts *int64
	Elapsed   time.Duration
	// Restarted says that the solver was started anew for each model.
	Restarted bool
}

// Enumerate counts the models of f by having the solver list them. Variables in
// no clause are left out and multiplied back in.
func (p *Program) Enumerate(ctx context.Context, f *cnf.Formula, dir string) (Tally, error) {
	used := compact(f)
	list := p.listNatively
	if p.enumerate == nil {
		list = p.listByRestarts
	}
	tally, err := list(ctx, used, dir)
	if err != nil {
		return Tally{}, err
	}
	tally.Count.Lsh(tally.Count, uint(f.Vars-used.Vars))
	return tally, nil
}

func (p *Program) listNatively(ctx context.Context, f *cnf.Formula, dir string) (Tally, error) {
	result, err := p.run(ctx, f, dir, p.enumerate)
	tally := Tally{Count: new(big.Int), Conflicts: result.Conflicts, Elapsed: result.Elapsed}
	switch {
	case err != nil || result.Answer == Unsatisfiable:
		return tally, err
	case result.models == nil:
		return tally, fmt.Errorf("%w: it did not say how many models it listed", ErrCannotCount)
	}
	tally.Count.SetInt64(*result.models)
	return tally, nil
}

// listByRestarts adds to f a clause against each model and solves again.
func (p *Program) listByRestarts(ctx context.Context, f *cnf.Formula, dir string) (Tally, error) {
	tally := Tally{Restarted: true}
	for found := range int64(MaxRestarts + 1) {
		result, err := p.Solve(ctx, f, dir)
		if err != nil {
			return tally, err
		}
		tally.Elapsed += result.Elapsed
		if tally.Conflicts == nil {
			tally.Conflicts = result.Conflicts
		} else if result.Conflicts != nil {
			*tally.Conflicts += *result.Conflicts
		}
		switch {
		case result.Answer == Unsatisfiable:
			tally.Count = big.NewInt(found)
			return tally, nil
		case f.Vars == 0:
			tally.Count = big.NewInt(1)
			return tally, nil
		case result.Model == nil:
			return tally, fmt.Errorf("%w: it prints no model", ErrCannotCount)
		}
		for i, l := range result.Model {
			result.Model[i] = -l
		}
		f.Add(result.Model...)
	}
	return tally, fmt.Errorf("%w: it finds one model a run, and there are more than %d", ErrCannotCount, MaxRestarts)
}

// compact copies f's clauses with their variables numbered from 1 up.
func compact(f *cnf.Formula) *cnf.Formula {
	numbers := make([]cnf.Lit, f.Vars+1)
	out := &cnf.Formula{}
	var row []cnf.Lit
	for clause := range f.Clauses.All() {
		row = row[:0]
		for _, l := range clause {
			if numbers[l.Var()] == 0 {
				out.Vars++
				numbers[l.Var()] = cnf.Lit(out.Vars)
			}
			row = append(row, numbers[l.Var()]*max(-1, min(l, 1)))
		}
		out.Clauses.Add(row...)
	}
	return out
}

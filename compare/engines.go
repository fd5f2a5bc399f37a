package compare

import (
	"context"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/proof/lrat"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// outcome is what one of the Tetris engines found.
type outcome struct {
	count       *big.Int
	resolutions int64
	forgot      bool // cached resolvents were dropped for lack of room
}

// search counts the models of s and writes each resolution to proof as LRAT. An
// attribute order, unless nil, replaces the given one.
func (e Engine) search(ctx context.Context, s *subject, order []int, proof io.Writer) (outcome, error) {
	switch {
	case e == General:
		return searchClauses(ctx, s.formula, tetris.Options{Order: suffixFirst(s.formula), Store: tetris.StoreAll, Proof: proof})
	case s.boxes != nil || e == Balanced || order != nil:
		return searchBoxes(ctx, s, e.variant(order), proof)
	case e == Tree:
		return searchClauses(ctx, s.formula, tetris.Options{Store: tetris.StoreNone, Proof: proof})
	}
	return searchClauses(ctx, s.formula, tetris.Options{Store: tetris.StoreAll, Proof: proof})
}

func (e Engine) variant(order []int) geores.Options {
	o := geores.Options{Order: order, NoCache: e == Tree}
	if e == Balanced {
		o.Balance = geores.Balanced
	}
	return o
}

// searchClauses turns off the shortcuts that are not the paper's.
func searchClauses(ctx context.Context, f *cnf.Formula, o tetris.Options) (outcome, error) {
	o.NoWords, o.NoMemo = true, true
	count, stats, err := tetris.Count(ctx, &problem.Problem{Vars: f.Vars, Clauses: f.Clauses}, o)
	return outcome{count.Value, stats.Resolutions, stats.Flushes > 0}, err
}

// searchBoxes relies on a geometric resolution being a resolution of the two
// boxes' clauses.
func searchBoxes(ctx context.Context, s *subject, o geores.Options, proof io.Writer) (outcome, error) {
	boxes, numbers, err := s.asBoxes()
	if err != nil {
		return outcome{}, err
	}
	out := lrat.NewWriter(proof, s.formula.Clauses.Len())
	out.CleanInputs(&s.formula.Clauses)
	var clause []cnf.Lit
	o.Observe = func(step geores.Resolution) {
		clause = encode.AppendClause(clause[:0], boxes.Space, step.Resolvent.Box)
		// Resolvents are numbered on from the boxes, so this one's is the next index.
		numbers = append(numbers, out.Add(clause, numbers[step.Zero.ID], numbers[step.One.ID]))
	}
	t, err := geores.New(boxes, o)
	if err != nil {
		return outcome{}, err
	}
	count, err := t.Count(ctx)
	if err != nil {
		return outcome{}, err
	}
	if t.Stats().Resolutions == 0 {
		for i := range s.formula.Clauses.Len() {
			if len(s.formula.Clauses.At(i)) == 0 {
				out.Add(nil, int64(i+1)) // LRAT wants the empty clause stated even so.
				break
			}
		}
	}
	return outcome{count: count, resolutions: t.Stats().Resolutions}, out.Flush()
}

package testkit

import (
	"context"
	"math/big"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/geosat-solver/geosat/cnf"
)

// Case is a formula with the means to answer it.
type Case struct {
	Formula *cnf.Formula
	// Count returns the formula's value under its task and the assumptions, and
	// whether there is a model.
	Count func(assume ...cnf.Lit) (*big.Rat, bool)
}

// BruteForce returns the case of a formula with few variables.
func BruteForce(f *cnf.Formula) Case {
	return Case{f, func(assume ...cnf.Lit) (*big.Rat, bool) { return Count(f, assume...) }}
}

// SmallCase returns a small circuit or, less often, a small formula of any shape.
func SmallCase(r *rand.Rand) Case {
	if r.IntN(4) == 0 {
		return BruteForce(WithTask(r, Clauses(r, r.IntN(11), 3+r.IntN(8))))
	}
	return SmallCircuit(r)
}

// Require ends the test unless the answer under the assumptions is the given one.
func (c Case) Require(t *testing.T, value *big.Rat, satisfiable bool, assume ...cnf.Lit) {
	t.Helper()
	if want, wantSatisfiable := c.Count(assume...); want.Cmp(value) != 0 || wantSatisfiable != satisfiable {
		t.Fatalf("assuming %v: got %v, satisfiable %t; want %v, %t\n%v", assume, value, satisfiable, want, wantSatisfiable, Text{c.Formula})
	}
}

// Query returns n literals of shown variables, with repeats and clashes, or none
// if nothing is shown.
func (c Case) Query(r *rand.Rand, n int) []cnf.Lit {
	shown := Shown(c.Formula)
	lits := Lits(r, len(shown), n)
	for i, l := range lits {
		lits[i] = l / cnf.Lit(l.Var()) * cnf.Lit(shown[l.Var()-1])
	}
	return lits
}

// Interrupted returns a context that ends once Err has been called so many
// times. Unlike a timer, it stops a run at the same point every time.
func Interrupted(parent context.Context, looks int) context.Context {
	c := &interrupted{}
	c.Context, c.cancel = context.WithCancel(parent)
	c.left.Store(int64(looks))
	return c
}

type interrupted struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func (c *interrupted) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

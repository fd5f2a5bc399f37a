package testkit

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/geosat-solver/geosat/cnf"
)

// Seeds runs a property once for each of n seeds. GEOSAT_SOAK multiplies n, for
// a long differential run. With -short, as under the race detector, a twentieth of them
// run, and the test ends there: what follows tends to ask how much they have covered.
func Seeds(t *testing.T, n int, property func(t *testing.T, r *rand.Rand)) {
	t.Helper()
	if factor, err := strconv.Atoi(os.Getenv("GEOSAT_SOAK")); err == nil {
		n *= factor
	}
	if testing.Short() {
		n = n/20 + 1
	}
	seed := 0
	defer func() {
		if seed < n {
			t.Logf("failed at seed %d", seed)
		}
	}()
	for ; seed < n; seed++ {
		property(t, rand.New(rand.NewPCG(uint64(seed), 0)))
	}
	if testing.Short() {
		t.SkipNow()
	}
}

// Text shows a formula in a failure message, and costs nothing until then.
type Text struct{ *cnf.Formula }

func (t Text) String() string {
	var out strings.Builder
	if err := cnf.Write(&out, t.Formula); err != nil {
		return fmt.Sprint(err)
	}
	return out.String()
}

// Lit returns a literal of one of the variables 1 to vars.
func Lit(r *rand.Rand, vars int) cnf.Lit {
	return cnf.Lit((1 + r.IntN(vars)) * (1 - 2*r.IntN(2)))
}

// Lits returns n literals, with repeats and clashes.
func Lits(r *rand.Rand, vars, n int) []cnf.Lit {
	var lits []cnf.Lit
	for i := 0; i < n && vars > 0; i++ {
		lits = append(lits, Lit(r, vars))
	}
	return lits
}

// Clauses returns a CNF formula that mixes what simplifications look for:
// units, equivalences, gates, parities and plain clauses. The literals of each
// lie within a window of span variables, which bounds the width.
func Clauses(r *rand.Rand, vars, span int) *cnf.Formula {
	f := &cnf.Formula{Vars: vars}
	span = min(span, vars)
	gates := r.IntN(3) * 20
	for range r.IntN(vars*(140-2*gates)/40 + 1) {
		base := cnf.Lit(r.IntN(vars - span + 1))
		lit := func() cnf.Lit { return (base + 1 + cnf.Lit(r.IntN(span))) * cnf.Lit(1-2*r.IntN(2)) }
		a, b, c := lit(), lit(), lit()
		switch kind := r.IntN(100); {
		case kind < gates/2:
			f.Add(a, -b, -c)
			f.Add(-a, b)
			f.Add(-a, c)
		case kind < gates*3/4:
			f.Add(a, b, c)
			f.Add(a, -b, -c)
			f.Add(-a, b, -c)
			f.Add(-a, -b, c)
		case kind < gates:
			f.Add(a, -b)
			f.Add(-a, b)
		case kind == 99 && r.IntN(vars) < 10:
			f.Add(a)
		case kind > 88:
			f.Add(a, b)
		case kind > 75:
			f.Add(a, b, c, lit(), lit())
		default:
			f.Add(a, b, c)
		}
	}
	return f
}

// Dense returns random clauses of three literals, ratio of them a variable.
func Dense(r *rand.Rand, vars int, ratio float64) *cnf.Formula {
	f := &cnf.Formula{Vars: vars}
	for range int(ratio * float64(vars)) {
		f.Add(Lits(r, vars, 3)...)
	}
	return f
}

// Switched returns blocks that share only a few switch variables, so that they
// fall apart once those are set. Under some settings a block is unsatisfiable
// in a way that only search reveals.
func Switched(r *rand.Rand, blocks, size int) *cnf.Formula {
	const switches = 4
	f := &cnf.Formula{Vars: switches + blocks*size}
	for b := range blocks {
		guard := Lit(r, switches)
		for i := range size * (3 + r.IntN(4)) {
			clause := Lits(r, size, 3)
			for k, l := range clause {
				clause[k] = l / cnf.Lit(l.Var()) * cnf.Lit(l.Var()+switches+b*size)
			}
			if i >= 2*size {
				clause = append(clause, guard)
			} else if r.IntN(4) == 0 {
				clause = append(clause, Lit(r, switches))
			}
			f.Add(clause...)
		}
	}
	return f
}

// WithTask gives the formula a random task, with zero, negative, equal and
// many-word weights among the rest.
func WithTask(r *rand.Rand, f *cnf.Formula) *cnf.Formula {
	f.Task = cnf.Task(r.IntN(4))
	f.Weights = map[int]cnf.Weight{}
	weight := func() *big.Rat {
		w := big.NewRat(int64(r.IntN(9)-2), int64(1+r.IntN(3)))
		if r.IntN(20) == 0 {
			w.Add(w, new(big.Rat).SetFloat64(0x1p-70))
		}
		return w
	}
	shown, weighted := r.Float64(), r.Float64()
	for v := 1; v <= f.Vars; v++ {
		if r.Float64() < shown+0.1 {
			f.Shown = append(f.Shown, v)
		}
		if r.Float64() < weighted {
			f.Weights[v] = cnf.Weight{Pos: weight(), Neg: weight()}
		}
	}
	return f
}

// Small returns a formula of any task that Count can answer.
func Small(r *rand.Rand) *cnf.Formula {
	vars := r.IntN(13)
	f := Clauses(r, vars, 3+r.IntN(10))
	if r.IntN(100) == 0 {
		f.Add()
	}
	return WithTask(r, f)
}

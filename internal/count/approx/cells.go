package approx

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// vector has a bit for each variable of a support, and then one for a constant.
// In a model that bit is set, and the model satisfies a row if the two have an even
// number of bits in common.
type vector []uint64

func newVector(support int) vector { return make(vector, support/64+1) }

func (v vector) has(i int) bool { return v[i/64]>>(i%64)&1 == 1 }
func (v vector) flip(i int)     { v[i/64] ^= 1 << (i % 64) }

func (v vector) satisfies(rows []vector) bool {
	return !slices.ContainsFunc(rows, func(row vector) bool {
		var sum uint64
		for i, word := range row {
			sum ^= word & v[i]
		}
		return bits.OnesCount64(sum)%2 == 1
	})
}

// hash is an endless list of rows in which every bit is a fair coin. Any three
// models satisfy a row independently, which is all that the proofs use.
type hash struct {
	random  *rand.Rand
	support int
	rows    []vector
}

// first returns the first n rows.
func (h *hash) first(n int) []vector {
	for len(h.rows) < n {
		row := newVector(h.support)
		for i := range row {
			row[i] = h.random.Uint64()
		}
		h.rows = append(h.rows, row)
	}
	return h.rows[:n]
}

// sibling returns the first n rows with the last negated: the other half of the
// cell of the first n-1.
func (h *hash) sibling(n int) []vector {
	rows := slices.Clone(h.first(n))
	rows[n-1] = slices.Clone(rows[n-1])
	rows[n-1].flip(h.support)
	return rows
}

// maxKnown bounds the models that are kept for later cells.
const maxKnown = 1 << 12

// cells lists the models of a part that satisfy some rows. One kernel serves cell
// after cell: the rows and the clauses that block models hang on a guard, so what it
// learns about the part alone stays.
type cells struct {
	run    *run
	part   *part
	solver *sat.Solver
	known  []vector // distinct models
}

func newCells(r *run, p *part) *cells { return &cells{run: r, part: p} }

// newSolver returns a kernel with a problem's clauses.
func (r *run) newSolver(p *problem.Problem) *sat.Solver {
	s := sat.New(p.Vars+1, r.work)
	s.NoRepair, s.MaxLearned, s.Poll = r.opts.Off.Has(method.Repair), int(min(max(r.opts.Memory/32, 1000), 1<<24)), r.poll
	sat.AddRows(&p.Clauses, s.Add)
	sat.AddRows(&p.Implied, s.AddImplied)
	return s
}

// list returns a cell's models, or limit of them if it has more.
func (c *cells) list(rows []vector, limit int) (models []vector, err error) {
	for _, model := range c.known {
		if model.satisfies(rows) {
			if models = append(models, model); len(models) == limit {
				return models, nil
			}
		}
	}
	guard := c.open(rows)
	s := c.solver
	for _, model := range models {
		c.block(model, guard)
	}
	for len(models) < limit && c.run.ctx.Err() == nil && s.Assume(guard) && s.Solve() == sat.Sat {
		model := c.model()
		if models = append(models, model); len(c.known) < maxKnown && !c.run.opts.Off.Has(Reuse) {
			c.known = append(c.known, model)
		}
		s.Reset()
		s.Hint(s.Model())
		c.block(model, guard)
		c.run.pause()
	}
	s.Reset()
	s.Retire(guard)
	s.Sweep()
	c.run.pause()
	return models, context.Cause(c.run.ctx) // Only the context cuts a search short.
}

// open gives the kernel the rows, and returns their guard.
func (c *cells) open(rows []vector) sat.Lit {
	// Spent guards, helpers and blocking clauses pile up.
	if p := c.part.Rest; c.solver == nil || len(c.solver.Values())/2 > p.Vars+200 {
		c.solver = c.run.newSolver(p)
	}
	s := c.solver
	guard := sat.Pos(s.AddVars(1))
	var xors cnf.Rows
	for row := range c.part.XORs.All() {
		xors.Add(row...)
	}
	var lits []cnf.Lit
	for _, row := range rows {
		lits = lits[:0]
		for i, v := range c.part.support {
			if row.has(i) {
				lits = append(lits, cnf.Lit(v))
			}
		}
		linear.AddRow(&xors, lits, row.has(len(c.part.support)))
	}
	if !c.run.opts.Off.Has(linear.Gauss) {
		s.AddXORs(&xors, guard)
		return guard
	}
	var clause []sat.Lit
	for xor := range xors.All() {
		for lits := range problem.XORClauses(xor, func() cnf.Lit { return cnf.Lit(s.AddVars(1)) }) {
			clause, _ = sat.Convert(clause, lits)
			s.Add(append(clause, guard.Not()))
		}
	}
	return guard
}

// model returns the kernel's model over the support.
func (c *cells) model() vector {
	model, holds := newVector(len(c.part.support)), c.solver.Model()
	for i, v := range c.part.support {
		if holds[sat.Pos(sat.Var(v))] {
			model.flip(i)
		}
	}
	model.flip(len(c.part.support))
	return model
}

func (c *cells) block(model vector, guard sat.Lit) {
	clause := append(make([]sat.Lit, 0, len(c.part.support)+1), guard.Not())
	for i, v := range c.part.support {
		l := sat.Pos(sat.Var(v))
		if model.has(i) {
			l = l.Not()
		}
		clause = append(clause, l)
	}
	c.solver.Add(clause)
}

// Package ordered compiles formulas with the shape of a join, few variables under
// many long clauses, by way of an ordered decision diagram.
//
// A search over such a formula passes over most of its clauses at each decision.
// In the order of the join's indexes the clauses form a trie instead, and to
// conjoin its branches from the leaves up is to join the tables.
package ordered

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// Kind is this method. Counts of such formulas are the Tetris engine's work.
var Kind = method.Kind{Switch: technique.New("diagram"), Phase: "joining", Guide: method.First, Eighths: 4, AsWritten: true, Start: start}

func start(ctx context.Context, job method.Job) method.Method {
	if !job.Algebra.Traits().Stores || !varorder.JoinLike(job.Problem) {
		return nil
	}
	return &diagram{Job: job, order: varorder.Choose(ctx, job.Problem)}
}

// Outlook is hopeless once the memory has not been enough.
func (d *diagram) Outlook() method.Outlook {
	return method.Outlook{Hopeless: d.store != nil && d.store.Full()}
}

// Run starts afresh each time.
func (d *diagram) Run(ctx context.Context, ticks int64) (*method.Answer, int64) {
	d.store = bdd.New(d.Memory, budget.New(ctx, ticks))
	f := d.conjoin(d.rows(), 0)
	if d.Problem.Hidden != nil {
		f = d.project(f, map[bdd.Func]bdd.Func{})
	}
	return d.answer(f), d.store.Work.Spent()
}

// diagram builds functions in which level i is variable order[i].
type diagram struct {
	method.Job
	order []int // the variables that the clauses have
	store *bdd.Store
}

func (d *diagram) stopped() bool { return d.store.Full() || d.store.Work.Over() || d.Algebra.Full() }

// rows returns the clauses over levels in place of variables, each ascending.
func (d *diagram) rows() [][]sat.Lit {
	p := d.Problem
	levels := make([]sat.Var, p.Vars+1)
	for level, v := range d.order {
		levels[v] = sat.Var(level)
	}
	rows, storage := make([][]sat.Lit, 0, p.Clauses.Len()), make([]sat.Lit, 0, p.Clauses.Literals())
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		from := len(storage)
		for _, l := range clause {
			storage = append(storage, sat.Pos(levels[l.Var()])|l&1)
		}
		slices.Sort(storage[from:])
		rows = append(rows, storage[from:])
	})
	return rows
}

// conjoin returns the conjunction of rows, less the first literals of each.
func (d *diagram) conjoin(rows [][]sat.Lit, skipped int) bdd.Func {
	if len(rows) == 0 {
		return bdd.True
	}
	if slices.ContainsFunc(rows, func(row []sat.Lit) bool { return len(row) == skipped }) || len(rows) > 1 && d.stopped() {
		return bdd.False
	}
	// The deepest level comes first, and its negative literal before its positive one.
	slices.SortFunc(rows, func(a, b []sat.Lit) int { return cmp.Compare(b[skipped], a[skipped]) })
	take := func(l sat.Lit) bdd.Func {
		n := 0
		for n < len(rows) && rows[n][skipped] == l {
			n++
		}
		f := d.conjoin(rows[:n], skipped+1)
		rows = rows[n:]
		return f
	}
	all := bdd.True
	for len(rows) > 0 && all != bdd.False {
		level := rows[0][skipped].Var()
		high := take(sat.Pos(level).Not())
		low := take(sat.Pos(level))
		all = d.store.And(all, d.store.Branch(level, low, high))
	}
	return all
}

// project quantifies the hidden variables away.
func (d *diagram) project(f bdd.Func, known map[bdd.Func]bdd.Func) bdd.Func {
	if f == bdd.False || f == bdd.True || d.stopped() {
		return f
	}
	projected, ok := known[f]
	if ok {
		return projected
	}
	level := d.store.Level(f)
	low, high := d.store.Cofactors(f, level)
	if low, high = d.project(low, known), d.project(high, known); d.Problem.Shown(d.order[level]) {
		projected = d.store.Branch(level, low, high)
	} else {
		projected = d.store.Or(low, high)
	}
	known[f] = projected
	return projected
}

package tabulate

import (
	"context"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Conditions counts a problem with hidden variables along any elimination order.
//
// Plain tables would have to eliminate all hidden variables before any shown one,
// which ruins the width. Here each assignment of the shown variables eliminated so
// far leaves a condition on the hidden ones that remain, and a table lists the
// distinct conditions with the weight that leads to each. It is the subset
// construction of automata: doubly exponential in the width at worst, and small
// where the hidden variables are carries or the like. So its cost is not known
// beforehand, and it works in instalments.
var Conditions = method.Kind{Switch: technique.New("conditions"), Phase: "tabulating", Guide: method.ByStage, Eighths: 2, Start: startConditions}

// maxProjectedWidth is the width past which the tables are not expected to be within reach.
const maxProjectedWidth = 32

type projection struct {
	buckets
	joiner
	job    method.Job
	layout *treedecomp.Decomposition
	order  []int32     // the variables still to be eliminated
	tables [][]*sparse // by variable; they wait where clauses do
	roots  [][]big.Word
}

func startConditions(_ context.Context, job method.Job) method.Method {
	if job.Problem.Hidden == nil || !suits(job) || job.Layout().Order == nil || job.Layout().Width > maxProjectedWidth {
		return nil
	}
	return &projection{job: job}
}

// begin starts from the first variable of a decomposition.
func (j *projection) begin(d *treedecomp.Decomposition) {
	job, p := j.job, j.job.Problem
	*j = projection{job: job, layout: d, buckets: newBuckets(p, d.Order), order: d.Order, tables: make([][]*sparse, p.Vars+1)}
	j.joiner = joiner{p: p, buckets: &j.buckets, store: bdd.New(job.Memory/2, nil), room: job.Memory / 2, eager: job.Eager, algebra: job.Algebra, words: words(job.Algebra)}
	if j.words == nil {
		j.borrow = job.Borrow
	}
}

// Outlook is hopeless once the memory has not been enough.
func (j *projection) Outlook() method.Outlook {
	return method.Outlook{Hopeless: j.layout != nil && (j.tooLarge || j.store.Full())}
}

// Run goes on from the last variable that it eliminated.
func (j *projection) Run(ctx context.Context, ticks int64) (*method.Answer, int64) {
	if d := j.job.Layout(); d != j.layout && d.Order != nil {
		j.begin(d)
	}
	work := budget.New(ctx, ticks)
	for j.store.Work = work; len(j.order) > 0 && !j.refuted; j.order = j.order[1:] {
		v := j.order[0]
		out := j.eliminate(v)
		if out == nil {
			return nil, work.Spent()
		}
		for _, t := range j.tables[v] {
			j.room += t.bytes()
		}
		j.tables[v], j.room = nil, j.room-out.bytes()
		switch n := len(out.vars); {
		case len(out.states) == 0:
			j.refuted = true
		case n == 0:
			j.roots = append(j.roots, out.number(out.states[0].place))
		default:
			j.tables[out.vars[n-1]] = append(j.tables[out.vars[n-1]], out)
		}
	}
	if j.refuted {
		j.roots = [][]big.Word{nil}
	}
	return answer(j.algebra, j.roots), work.Spent()
}

// eliminate joins all that waits at v and takes v out. It returns nil at a limit.
func (j *projection) eliminate(v int32) *sparse {
	own := j.variable(v)
	for _, clause := range j.clauses[v] {
		t := j.clause(clause)
		if t == nil {
			return nil
		}
		if own = j.join(own, t, false); own == nil {
			return nil
		}
	}
	tables := append(slices.Clone(j.tables[v]), own)
	if len(tables) == 1 {
		tables = append(tables, unconditional(nil, nil))
	}
	slices.SortStableFunc(tables, func(a, b *sparse) int { return len(a.states) - len(b.states) })
	out := tables[0]
	for i := 1; i < len(tables) && out != nil; i++ {
		out = j.join(out, tables[i], i == len(tables)-1)
	}
	return out
}

// unconditional returns the table that allows everything.
func unconditional(vars, shown []int32) *sparse {
	t := &sparse{vars: vars, shown: shown, states: make([]state, 1<<len(shown))}
	t.setNumbers(one.numbers)
	for i := range t.states {
		t.states[i] = state{values: uint64(i), condition: bdd.True}
	}
	return t
}

// variable returns the table of v's weights.
func (j *projection) variable(v int32) *sparse {
	vars := []int32{v}
	if !j.p.Shown(int(v)) {
		return unconditional(vars, nil)
	}
	t := unconditional(vars, vars)
	w, weighted := j.p.Weights[int(v)]
	for i := 0; i < 2 && j.words != nil; i++ {
		w[i], weighted = new(big.Int).SetUint64(j.words.Product([]cnf.Lit{cnf.Lit(v) * cnf.Lit(2*i-1)}, nil)), true
	}
	if weighted {
		t.setNumbers(magnitudes(w))
		t.states[1].place = 1
	}
	return t
}

// maxShownInClause bounds a clause's table, which lists every assignment of them.
const maxShownInClause = 20

// clause returns the table of a clause from a bucket, or nil if it is too large.
func (j *projection) clause(lits []sat.Lit) *sparse {
	var vars, shown []int32
	falsifying, rest := 0, bdd.False
	for _, l := range lits {
		v := int32(l.Var())
		switch vars = append(vars, v); {
		case j.p.Shown(int(v)):
			falsifying |= int(l&1) << len(shown)
			shown = append(shown, v)
		case l&1 == 0:
			rest = j.store.Branch(j.level(v), rest, bdd.True)
		default:
			rest = j.store.Branch(j.level(v), bdd.True, rest)
		}
	}
	if len(shown) > maxShownInClause || stateBytes<<len(shown) > j.room {
		j.tooLarge = true
		return nil
	}
	t := unconditional(vars, shown)
	t.states[falsifying].condition = rest
	return t
}

package approx

import (
	"errors"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/unionfind"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

const (
	// maxEstimated bounds the parts that are estimated apart. The cost of each grows
	// with the square of their number.
	maxEstimated = 8
	// fewModels is as many as a part may have to be counted by listing them.
	fewModels = 16
)

// part is a problem that shares no variable with the others, numbered afresh.
type part struct {
	problem.Mixed
	vars    []int // by variable: its number in the whole
	support []int // the shown variables
	cells   *cells
}

// split returns the connected parts of a problem, the smallest first, and the shown
// variables that are in none.
func (r *run) split(m problem.Mixed) (parts []*part, free []int) {
	sets, used := unionfind.New(m.Rest.Vars+1), make([]bool, m.Rest.Vars+1)
	for _, rows := range []*cnf.Rows{&m.Rest.Clauses, &m.XORs} {
		for row := range rows.All() {
			used[first(row)] = true
			for _, l := range row {
				sets.Join(first(row), l.Var())
				if used[l.Var()] = true; r.opts.Off.Has(Parts) {
					sets.Join(0, l.Var())
				}
			}
		}
	}
	labels, n := sets.Labels()
	members := make([][]int, n)
	for v, label := range labels {
		if used[v] {
			members[label] = append(members[label], v)
		} else if v > 0 && m.Rest.Shown(v) {
			free = append(free, v)
		}
	}
	parts = cut(m, slices.DeleteFunc(members, func(vars []int) bool { return vars == nil }))
	slices.SortStableFunc(parts, func(a, b *part) int { return a.Rest.Vars - b.Rest.Vars })
	return parts, free
}

// first returns a row's first variable. An empty row belongs to variable 0.
func first(row []cnf.Lit) int {
	if len(row) == 0 {
		return 0
	}
	return row[0].Var()
}

// cut makes a part of each list of variables. No clause or row may leave its list.
func cut(m problem.Mixed, members [][]int) []*part {
	parts := make([]*part, len(members))
	owner, number := make([]*part, m.Rest.Vars+1), make([]cnf.Lit, m.Rest.Vars+1)
	for i, vars := range members {
		p := &part{Mixed: problem.Mixed{Rest: &problem.Problem{Hidden: []bool{true}}}, vars: []int{0}}
		for _, v := range vars {
			if owner[v] = p; v > 0 {
				p.Rest.Vars++
				number[v], p.vars, p.Rest.Hidden = cnf.Lit(p.Rest.Vars), append(p.vars, v), append(p.Rest.Hidden, !m.Rest.Shown(v))
			}
		}
		parts[i], p.support = p, shownVars(p.Rest)
	}
	deal := func(from *cnf.Rows, to func(*part) *cnf.Rows) {
		var lits []cnf.Lit
		for row := range from.All() {
			p := owner[first(row)]
			if p == nil || slices.ContainsFunc(row, func(l cnf.Lit) bool { return owner[l.Var()] != p }) {
				continue
			}
			lits = lits[:0]
			for _, l := range row {
				lits = append(lits, number[l.Var()]*(l/cnf.Lit(l.Var())))
			}
			to(p).Add(lits...)
		}
	}
	deal(&m.Rest.Clauses, func(p *part) *cnf.Rows { return &p.Rest.Clauses })
	deal(&m.Rest.Implied, func(p *part) *cnf.Rows { return &p.Rest.Implied })
	deal(&m.XORs, func(p *part) *cnf.Rows { return &p.XORs })
	return parts
}

// atMost merges parts of m until there are no more than n.
func (r *run) atMost(n int, parts []*part, m problem.Mixed) []*part {
	if len(parts) <= n {
		return parts
	}
	members := make([][]int, n)
	for i, p := range parts {
		members[i%n] = append(members[i%n], p.vars[1:]...)
	}
	return cut(m, members)
}

// own returns the cells that the calling goroutine uses for a part.
func (r *run) own(p *part) *cells {
	if p.cells == nil {
		p.cells = newCells(r, p)
	}
	return p.cells
}

// countEasy returns the counts of the parts that are easy, and the other parts,
// which all have models. It stops at a count of 0.
func (r *run) countEasy(parts []*part) (hard []*part, counts []*big.Int, err error) {
	r.report(Progress{Phase: "counting the easy parts"})
	for i, p := range parts {
		models, err := r.own(p).list(nil, fewModels+1)
		if err != nil {
			return nil, nil, err
		}
		count := big.NewInt(int64(len(models)))
		if len(models) > fewModels {
			// The one hard part is left to the exact count that runs beside the estimate.
			if count = nil; !r.opts.Off.Has(Exact) && (i < len(parts)-1 || len(hard) > 0) {
				if count, err = r.countBriefly(p); err != nil {
					return nil, nil, err
				}
			}
		}
		if count == nil {
			hard = append(hard, p)
			continue
		}
		if counts, p.cells = append(counts, count), nil; count.Sign() == 0 {
			break
		}
	}
	return hard, counts, nil
}

// countBriefly returns nil if the exact engine needs long.
func (r *run) countBriefly(p *part) (*big.Int, error) {
	// A clash of keys would be a risk outside delta.
	opts := schedule.Options{Memory: r.opts.Memory, Seed: r.opts.Seed, Off: r.opts.Off | method.Hashing}
	opts.Pause = func(ticks int64) {
		r.work.Spend(int(min(ticks, 1<<30)))
		r.pause()
	}
	chain := reduce.Begin(r.ctx, p.Mixed, reduce.Count, algebra.Integers, opts.Off)
	count, _, err := question.Count(r.ctx, chain, schedule.Brief(p.Rest), opts)
	if errors.Is(err, schedule.ErrBudget) {
		return nil, nil
	}
	return count.Value, err
}

package approx

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
)

// effort returns the ticks for one step of preparation.
func effort(p *problem.Problem) int64 { return 30<<20 + 300*int64(p.Clauses.Literals()) }

// solveXORs leaves the long XORs as rows, however they were written.
func (r *run) solveXORs(m problem.Mixed, keepShown bool) problem.Mixed {
	if r.opts.Off.Has(linear.Gauss) {
		return problem.Mixed{Rest: m.Lower()}
	}
	m, _ = linear.Reduce(r.ctx, m, linear.Options{Off: r.opts.Off, KeepShown: keepShown, Rows: true})
	return m
}

// showing returns the problem with just these variables shown.
func showing(m problem.Mixed, vars []int) problem.Mixed {
	p := *m.Rest
	p.Hidden = slices.Repeat([]bool{true}, p.Vars+1)
	for _, v := range vars {
		p.Hidden[v] = false
	}
	return problem.Mixed{Rest: &p, XORs: m.XORs}
}

func shownVars(p *problem.Problem) (vars []int) {
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			vars = append(vars, v)
		}
	}
	return vars
}

func rowVars(rows *cnf.Rows) (vars []int) {
	for row := range rows.All() {
		for _, l := range row {
			vars = append(vars, l.Var())
		}
	}
	return vars
}

// hideFree hides the shown variables that nothing constrains, and returns them.
func hideFree(m problem.Mixed) (_ problem.Mixed, free []int) {
	used := m.Rest.Constrained()
	for _, v := range rowVars(&m.XORs) {
		used[v] = true
	}
	var kept []int
	for _, v := range shownVars(m.Rest) {
		if used[v] {
			kept = append(kept, v)
		} else {
			free = append(free, v)
		}
	}
	return showing(m, kept), free
}

// image maps a problem's shown literals to those of its simplified form.
type image struct{ simplify.Result }

// of returns a literal, or 0 and the constant that stands for it.
func (im image) of(l cnf.Lit) (to cnf.Lit, constant bool) {
	if to = im.Image(l); to.Var() > im.Problem.Vars {
		return 0, to > 0
	}
	return to, false
}

// simplify keeps the models over the shown variables of a problem without weights.
// The simplifier sees no rows, so it is told that their variables are shown too.
func (r *run) simplify(m problem.Mixed, deep bool) (problem.Mixed, image) {
	r.report(Progress{Phase: "simplifying"})
	defer r.pause()
	opts, shown := simplify.Options{Off: r.opts.Off | simplify.Definability, KeepShown: true, KeepFree: true}, shownVars(m.Rest)
	im := image{simplify.Unchanged(showing(m, slices.Concat(shown, rowVars(&m.XORs))).Rest, true)}
	r.work.Within(effort(m.Rest), func() { im.Result, _ = im.Simplify(opts, deep, r.work) })
	out := problem.Mixed{Rest: im.Problem}
	var stillShown []int
	for _, v := range shown {
		if l, _ := im.of(cnf.Lit(v)); l != 0 {
			stillShown = append(stillShown, l.Var())
		}
	}
	for row := range m.XORs.All() {
		var lits []cnf.Lit
		odd := true
		for _, l := range row {
			if to, constant := im.of(l); to != 0 {
				lits = append(lits, to)
			} else if constant {
				odd = !odd
			}
		}
		linear.AddRow(&out.XORs, lits, odd)
	}
	return showing(out, stillShown), im
}

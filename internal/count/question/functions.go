package question

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// unknown stands for a function that was too large.
const unknown = ^bdd.Func(0)

// functions writes defined variables as decision diagrams over the survivors, and weighs those.
type functions struct {
	*Defined
	store  *bdd.Store
	places map[int][2]int   // by defined variable: where its definitions are
	of     map[int]bdd.Func // by variable, as far as it is known
	levels map[int]uint32   // by survivor
	vars   []int32          // by level
	scales *ddnnf.Scales    // nil until it is needed
	known  map[bdd.Func]ddnnf.Marginal
	spent  int64
}

func newFunctions(d *Defined, memory int64) *functions {
	fs := &functions{Defined: d, store: bdd.New(memory, nil), places: map[int][2]int{}, of: map[int]bdd.Func{}, known: map[bdd.Func]ddnnf.Marginal{}}
	for i, definition := range d.chain.Definitions {
		v := definition.Lits[0].Var()
		fs.places[v] = [2]int{cmp.Or(fs.places[v][0], i+1), i + 1}
	}
	return fs
}

// definitions returns those of a variable, none if it is a survivor.
func (fs *functions) definitions(v int) problem.Definitions {
	return fs.chain.Definitions[max(fs.places[v][0]-1, 0):fs.places[v][1]]
}

// literal returns the survivor's literal that a variable equals, or 0 and its constant, or false.
func (fs *functions) literal(v int) (l cnf.Lit, constant, ok bool) {
	for l = cnf.Lit(v); ; {
		switch own := fs.definitions(l.Var()); {
		case len(own) == 0:
			return l, false, true
		case len(own) == 1 && len(own[0].Lits) == 1:
			return 0, own[0].Lits[0] == l, true
		case len(own) != 2 || len(own[0].Lits) != 2 || !slices.Equal(own[1].Lits, []cnf.Lit{-own[0].Lits[0], -own[0].Lits[1]}):
			return 0, false, false
		case own[0].Lits[0] == l:
			l = -own[0].Lits[1]
		default:
			l = own[0].Lits[1]
		}
	}
}

// order gives the survivors their levels, as they are met on the way down from the variables
// that went first. That keeps the inputs of a gate near each other.
func (fs *functions) order() {
	fs.levels = map[int]uint32{}
	var visit func(v int)
	visit = func(v int) {
		if _, seen := fs.levels[v]; seen {
			return
		}
		own := fs.definitions(v)
		if fs.levels[v] = uint32(len(fs.vars)); len(own) == 0 {
			fs.vars = append(fs.vars, int32(v))
		}
		for _, d := range own {
			for _, l := range d.Lits[1:] {
				visit(l.Var())
			}
		}
	}
	for _, d := range fs.chain.Definitions {
		visit(d.Lits[0].Var())
	}
}

// function returns a variable's diagram, or unknown if one step of that takes more than the ticks.
func (fs *functions) function(ctx context.Context, v int, ticks int64) bdd.Func {
	if f, ok := fs.of[v]; ok {
		return f
	}
	own, f := fs.definitions(v), bdd.False
	for _, d := range own {
		for _, l := range d.Lits[1:] {
			if (d.Parity || d.Lits[0] > 0) && fs.function(ctx, l.Var(), ticks) == unknown {
				fs.of[v] = unknown
				return unknown
			}
		}
	}
	fs.store.Work = budget.New(ctx, ticks)
	if len(own) == 0 {
		f = fs.store.Branch(fs.levels[v], bdd.False, bdd.True)
	}
	for _, d := range own {
		if d.Parity || d.Lits[0] > 0 {
			f = fs.store.Or(f, fs.forcing(d))
		}
	}
	if fs.spent += fs.store.Work.Spent(); fs.store.Failed() {
		f = unknown
	}
	fs.of[v] = f
	return f
}

// forcing returns where a definition makes its variable true.
func (fs *functions) forcing(d problem.Definition) bdd.Func {
	s, failing := fs.store, make([]bdd.Func, len(d.Lits)-1)
	for i, l := range d.Lits[1:] {
		if failing[i] = fs.of[l.Var()]; l > 0 {
			failing[i] = failing[i].Not()
		}
	}
	// From the deepest level up, each step is short.
	slices.SortFunc(failing, func(a, b bdd.Func) int { return cmp.Compare(s.Level(b), s.Level(a)) })
	forced := bdd.True
	for _, f := range failing {
		if d.Parity {
			forced = s.Or(s.And(forced, f), s.And(forced.Not(), f.Not()))
		} else {
			forced = s.And(forced, f)
		}
	}
	if d.Lits[0] < 0 {
		return forced.Not()
	}
	return forced
}

// marginal returns a defined variable's, without the chain's factor, or false if that takes more than the ticks.
func (fs *functions) marginal(ctx context.Context, v int, ticks int64) (m ddnnf.Marginal, ok bool) {
	f := fs.function(ctx, v, ticks/4)
	if f == unknown || f == bdd.False || f == bdd.True {
		return fs.constant(f == bdd.True), f != unknown
	}
	// Models in which a function is false are dropped at once, so the rarer value is the cheaper.
	rare := f
	if fs.likely(f) {
		rare = f.Not()
	}
	if m, ok = fs.known[rare]; !ok {
		fs.store.Work = budget.New(ctx, ticks)
		m = fs.scales.Weigh(rare, fs.vars)
		if fs.spent += fs.store.Work.Spent(); fs.store.Failed() {
			return m, false
		}
		fs.known[rare] = m
	}
	if rare != f {
		return fs.opposite(m), true
	}
	return m, true
}

// likely reports the value at the end of a short path: true for an OR, false for an AND.
func (fs *functions) likely(f bdd.Func) bool {
	for f > bdd.True {
		low, high := fs.store.Cofactors(f, fs.store.Level(f))
		f = min(low, high)
	}
	return f == bdd.True
}

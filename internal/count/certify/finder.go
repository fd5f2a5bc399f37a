package certify

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// key is the sum of random keys for a set of variables and clauses. Two sets with
// one key would spoil the certificate, which a checker rejects.
type key struct{ a, b uint64 }

func (k key) plus(other key) key { return key{k.a + other.a, k.b + other.b} }

// region is unset variables that no unsatisfied clause joins to any others.
type region struct {
	vars []sat.Var
	key  key // of the variables and those clauses
}

// component is a connected region.
type component struct {
	region
	// given holds the negations of the literals that its clauses have lost since
	// the first decision.
	given []sat.Lit
	walk  int64
}

// finder finds the component around one variable under the trail.
type finder struct {
	trail               *sat.Tracer
	clauses             [][]sat.Lit
	occurs              [][]int32 // by literal
	varKeys, clauseKeys []key
	walk                int64
	varWalk, clauseWalk []int64 // the last walk that met each
}

func (pr *prover) find() *finder {
	if pr.finder != nil {
		return pr.finder
	}
	vars := pr.problem.Vars + 1
	f := &finder{trail: pr.trail, occurs: make([][]int32, 2*vars), varWalk: make([]int64, vars)}
	storage := make([]sat.Lit, 0, pr.clauses.Literals())
	sat.AddRows(pr.clauses, func(lits []sat.Lit) {
		for _, l := range lits {
			f.occurs[l] = append(f.occurs[l], int32(len(f.clauses)))
		}
		storage = append(storage, lits...)
		f.clauses = append(f.clauses, storage[len(storage)-len(lits):])
	})
	keys := make([]key, vars+len(f.clauses))
	for i := range keys {
		keys[i] = key{rand.Uint64(), rand.Uint64()}
	}
	f.varKeys, f.clauseKeys, f.clauseWalk = keys[:vars], keys[vars:], make([]int64, len(f.clauses))
	pr.finder = f
	return f
}

// reached reports that an unset variable is in c, if no later walk has met it.
func (f *finder) reached(c *component, v sat.Var) bool { return c.walk != 0 && f.varWalk[v] == c.walk }

func (f *finder) unsatisfied(clause int32) bool {
	value := f.trail.Values()
	return !slices.ContainsFunc(f.clauses[clause], func(l sat.Lit) bool { return value[l] == sat.True })
}

// around returns the component of an unset variable.
func (f *finder) around(start sat.Var) component {
	f.walk++
	c := component{region: region{vars: []sat.Var{start}}, walk: f.walk}
	f.varWalk[start] = f.walk
	for next := 0; next < len(c.vars); next++ {
		l := sat.Pos(c.vars[next])
		c.key = c.key.plus(f.varKeys[l.Var()])
		f.gather(&c, f.occurs[l])
		f.gather(&c, f.occurs[l.Not()])
	}
	// In the trail's order, one search's assumptions mostly begin like the last one's.
	slices.SortFunc(c.given, func(a, b sat.Lit) int {
		return cmp.Or(f.trail.LevelOf(a.Var())-f.trail.LevelOf(b.Var()), int(a)-int(b))
	})
	return c
}

// gather adds to a component those of the clauses that are unsatisfied and new to it.
func (f *finder) gather(c *component, clauses []int32) {
	value := f.trail.Values()
	for _, i := range clauses {
		if f.clauseWalk[i] == f.walk {
			continue
		}
		if f.clauseWalk[i] = f.walk; !f.unsatisfied(i) {
			continue
		}
		c.key = c.key.plus(f.clauseKeys[i])
		for _, l := range f.clauses[i] {
			if f.varWalk[l.Var()] == f.walk {
				continue
			}
			if f.varWalk[l.Var()] = f.walk; value[l] == sat.Unset {
				c.vars = append(c.vars, l.Var())
			} else if f.trail.LevelOf(l.Var()) > 0 {
				c.given = append(c.given, l.Not())
			}
		}
	}
}

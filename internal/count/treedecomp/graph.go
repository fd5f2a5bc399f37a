// Package treedecomp finds tree decompositions of a formula's primal graph and
// turns them into the order in which to branch.
package treedecomp

import (
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
)

// maxClique is the longest clause whose variables are all joined. A longer one
// gets a vertex of its own: once they are set it is satisfied or it is not, so
// it is as cheap to a cache as one variable, and its clique would be huge.
const maxClique = 48

// Graph joins the variables that share a clause. Vertex v is variable v, 0 is
// isolated, and the vertices past the variables stand for long clauses.
type Graph struct {
	vars     int
	adj      [][]int32
	literals int // of the clauses
	cliques  func() [][]int32
}

// Primal returns the graph of the clauses.
func Primal(vars int, clauses *cnf.Rows, work *budget.Budget) *Graph {
	occurs := make([][]int32, vars+1)
	g := &Graph{vars: vars, literals: clauses.Literals(), adj: make([][]int32, vars+1)}
	g.cliques = sync.OnceValue(func() [][]int32 { return g.findCliques(clauses) })
	for c := range clauses.Len() {
		clause := clauses.At(c)
		var hub []int32
		for _, l := range clause {
			if len(clause) <= maxClique {
				occurs[l.Var()] = append(occurs[l.Var()], int32(c))
			} else if adj := g.adj[l.Var()]; len(adj) == 0 || int(adj[len(adj)-1]) != len(g.adj) {
				g.adj[l.Var()], hub = append(adj, int32(len(g.adj))), append(hub, int32(l.Var()))
			}
		}
		if hub != nil {
			g.adj = append(g.adj, hub)
		}
	}
	joined := make([]int32, vars+1)
	for v := int32(1); int(v) <= vars && work.Context().Err() == nil; v++ {
		joined[v] = v
		for _, c := range occurs[v] {
			for _, l := range clauses.At(int(c)) {
				if u := l.Var(); joined[u] != v {
					joined[u], g.adj[v] = v, append(g.adj[v], int32(u))
				}
			}
		}
	}
	work.Spend(clauses.Literals())
	return g
}

// findCliques returns sets of vertices that between them have every edge, none within another.
func (g *Graph) findCliques(clauses *cnf.Rows) (cliques [][]int32) {
	occurs := make([][]int32, len(g.adj))
	var all [][]int32
	hub := int32(g.vars)
	for clause := range clauses.All() {
		var vars []int32
		for _, l := range clause {
			vars = append(vars, int32(l.Var()))
		}
		slices.Sort(vars)
		if vars = slices.Compact(vars); len(clause) <= maxClique {
			all = append(all, vars)
			continue
		}
		hub++
		for _, v := range vars {
			all = append(all, []int32{v, hub})
		}
	}
	slices.SortStableFunc(all, func(a, b []int32) int { return len(b) - len(a) })
	for _, vars := range all {
		if len(vars) < 2 {
			break
		}
		rarest := slices.MinFunc(vars, func(u, v int32) int { return len(occurs[u]) - len(occurs[v]) })
		if slices.ContainsFunc(occurs[rarest], func(c int32) bool {
			return !slices.ContainsFunc(vars, func(v int32) bool { return !slices.Contains(cliques[c], v) })
		}) {
			continue
		}
		for _, v := range vars {
			occurs[v] = append(occurs[v], int32(len(cliques)))
		}
		cliques = append(cliques, vars)
	}
	return cliques
}

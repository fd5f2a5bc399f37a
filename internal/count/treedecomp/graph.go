// Package treedecomp finds tree decompositions of a formula's primal graph and
// turns them into the order in which to branch.
package treedecomp

import (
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
	vars int
	adj  [][]int32
}

// Primal returns the graph of the clauses.
func Primal(vars int, clauses *cnf.Rows, work *budget.Budget) *Graph {
	occurs := make([][]int32, vars+1)
	g := &Graph{vars: vars, adj: make([][]int32, vars+1)}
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

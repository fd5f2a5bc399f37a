// Package order chooses the fixed variable order for Tetris from a formula's clauses.
package order

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/queue"
)

// Choose returns an order of the variables that occur in clauses.
func Choose(ctx context.Context, p *problem.Problem) []int {
	if vars := constrained(p); boxLike(p, len(vars)) {
		return byPrefixes(p, vars)
	}
	return byClosing(ctx, p)
}

// SuitsTetris reports a formula with the shape of a join, few variables under
// many long clauses, or one so small that any set-up would cost more than search.
func SuitsTetris(p *problem.Problem) bool {
	const tiny = 16
	vars := len(constrained(p))
	return vars <= tiny || boxLike(p, vars)
}

// JoinLike reports few variables under many long clauses.
func JoinLike(p *problem.Problem) bool { return boxLike(p, len(constrained(p))) }

func boxLike(p *problem.Problem, vars int) bool {
	clauses := p.Clauses.Len()
	return vars <= maxPrefixVars && clauses >= 16*vars && p.Clauses.Literals() >= clauses*max(vars/8, 7)
}

func constrained(p *problem.Problem) []int {
	var vars []int
	for v, used := range p.Constrained() {
		if used {
			vars = append(vars, v)
		}
	}
	return vars
}

// byClosing takes next the variable that does most to finish the clauses begun.
// Those clauses are the frontier, and a small frontier recurs.
func byClosing(ctx context.Context, p *problem.Problem) []int {
	const nearlyDone = 8 // Longer remainders are not worth an update for each variable.
	occurs, left := make([][]int32, p.Vars+1), make([]int, p.Clauses.Len())
	for c := range left {
		left[c] = len(p.Clauses.At(c))
		for _, l := range p.Clauses.At(c) {
			occurs[l.Var()] = append(occurs[l.Var()], int32(c))
		}
	}
	var order []int
	next := queue.New(p.Vars + 1)
	score, placed := make([]float64, p.Vars+1), make([]bool, p.Vars+1)
	raise := func(clause []cnf.Lit, by float64) {
		for _, l := range clause {
			if v := l.Var(); !placed[v] {
				score[v] += by
				next.Set(int32(v), -score[v])
			}
		}
	}
	for start := range occurs {
		if len(occurs[start]) > 0 && !placed[start] {
			next.Set(int32(start), 0)
		}
		for next.Len() > 0 && ctx.Err() == nil {
			v := int(next.Pop())
			placed[v], order = true, append(order, v)
			for _, c := range occurs[v] {
				if left[c]--; 0 < left[c] && left[c] <= nearlyDone {
					raise(p.Clauses.At(int(c)), 1/float64(left[c]))
				}
			}
		}
	}
	return order
}

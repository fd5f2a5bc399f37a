// Package varorder chooses the fixed variable order for Tetris from a formula's clauses.
package varorder

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/minheap"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// Choose returns an order of the variables that occur in clauses.
func Choose(ctx context.Context, p tetris.Formula) []int {
	vars := constrained(p)
	if boxLike(p, len(vars)) {
		return byPrefixes(p, vars)
	}
	return byClosing(ctx, p, vars)
}

// SuitsTetris reports a formula with the shape of a join, few variables under
// many long clauses, or one so small that any set-up would cost more than search.
func SuitsTetris(p tetris.Formula) bool {
	const tiny = 16
	vars := len(constrained(p))
	return vars <= tiny || boxLike(p, vars)
}

// JoinLike reports few variables under many long clauses.
func JoinLike(p tetris.Formula) bool { return boxLike(p, len(constrained(p))) }

func boxLike(p tetris.Formula, vars int) bool {
	clauses := p.Boxes().Len()
	return vars <= maxPrefixVars && clauses >= 16*vars && p.Boxes().Literals() >= clauses*max(vars/8, 7)
}

func constrained(p tetris.Formula) []int {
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
func byClosing(ctx context.Context, p tetris.Formula, vars []int) []int {
	const nearlyDone = 8 // Longer remainders are not worth an update for each variable.
	// Variables go by their place in vars, since a header may declare millions more.
	place := func(l cnf.Lit) int {
		i, _ := slices.BinarySearch(vars, l.Var())
		return i
	}
	occurs, left := make([][]int32, len(vars)), make([]int, p.Boxes().Len())
	for c := range left {
		left[c] = len(p.Boxes().At(c))
		for _, l := range p.Boxes().At(c) {
			v := place(l)
			occurs[v] = append(occurs[v], int32(c))
		}
	}
	var order []int
	next, score, placed := minheap.New(len(vars)), make([]float64, len(vars)), make([]bool, len(vars))
	raise := func(clause []cnf.Lit, by float64) {
		for _, l := range clause {
			if v := place(l); !placed[v] {
				score[v] += by
				next.Set(int32(v), -score[v])
			}
		}
	}
	for start := range vars {
		if !placed[start] {
			next.Set(int32(start), 0)
		}
		for next.Len() > 0 && ctx.Err() == nil {
			v := next.Pop()
			placed[v], order = true, append(order, vars[v])
			for _, c := range occurs[v] {
				if left[c]--; 0 < left[c] && left[c] <= nearlyDone {
					raise(p.Boxes().At(int(c)), 1/float64(left[c]))
				}
			}
		}
	}
	return order
}

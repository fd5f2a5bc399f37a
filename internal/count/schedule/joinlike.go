package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// JoinLike reports a problem with the shape of a join: few variables under many long clauses.
func JoinLike(p *problem.Problem) bool { return varorder.JoinLike(p) }

// JoinOrder returns the constrained variables in the order in which Tetris would
// split them. For a [JoinLike] problem it takes the place of [Decompose].
func JoinOrder(ctx context.Context, p *problem.Problem) []int { return varorder.Choose(ctx, p) }

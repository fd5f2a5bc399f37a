package dense

import (
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/minheap"
)

// cube is the decisions that lead to a branch.
type cube []literal

const defaultCubes = 256

// cutUp splits the cube with the most open variables until there are about n, and
// returns them shuffled. The order owes nothing to the seed, which draws the keys.
func (w *worker) cutUp(n int) (cubes []cube) {
	most := 4 * n // Splitting may refute as many as it makes.
	var made []cube
	var next []literal
	queue := minheap.New(most)
	add := func(lits cube) {
		if s := w.enter(lits); s != nil {
			if l, constrained := w.choose(s); constrained {
				queue.Set(int32(len(made)), -float64(s.open))
				made, next = append(made, lits), append(next, l)
			} else {
				cubes = append(cubes, lits)
			}
		}
	}
	for add(nil); queue.Len() > 0 && queue.Len() < n && len(made)+2 <= most; {
		i := queue.Pop()
		add(append(slices.Clone(made[i]), next[i]))
		add(append(slices.Clone(made[i]), next[i]^negated))
	}
	for queue.Len() > 0 {
		cubes = append(cubes, made[queue.Pop()])
	}
	rand.New(rand.NewPCG(0, 2)).Shuffle(len(cubes), func(i, k int) { cubes[i], cubes[k] = cubes[k], cubes[i] })
	w.steps = 0
	return cubes
}

package dense

import (
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/minheap"
	"github.com/geosat-solver/geosat/internal/count/frontier"
)

const defaultCubes = 256

// cutUp splits the branch with the most open variables until there are about n, and
// returns them shuffled. The order owes nothing to the seed, which draws the keys.
func (w *worker) cutUp(n int) (cubes []*frontier.Branch) {
	type splittable struct {
		*frontier.Branch
		set  []cnf.Lit
		next literal
	}
	most := 4 * n // Splitting may refute as many as it makes.
	var made []splittable
	queue := minheap.New(most)
	add := func(b *frontier.Branch) {
		if s := w.enter(b); s != nil {
			if l, constrained := w.choose(s); constrained {
				queue.Set(int32(len(made)), -float64(s.open))
				made = append(made, splittable{b, slices.Clone(w.newlySet(1)), l})
			} else {
				cubes = append(cubes, b)
			}
		}
	}
	for add(&w.counter.tree.Root); queue.Len() > 0 && queue.Len() < n && len(made)+2 <= most; {
		b := made[queue.Pop()]
		for _, half := range b.Split(b.set, b.next.dimacs()) {
			add(half)
		}
	}
	for queue.Len() > 0 {
		cubes = append(cubes, made[queue.Pop()].Branch)
	}
	rand.New(rand.NewPCG(0, 2)).Shuffle(len(cubes), func(i, k int) { cubes[i], cubes[k] = cubes[k], cubes[i] })
	w.steps = 0
	return cubes
}

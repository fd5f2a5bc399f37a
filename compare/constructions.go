package compare

import (
	"iter"

	"github.com/geosat-solver/geosat/geores"
)

// builder collects boxes and widens the space to fit them.
type builder struct {
	space geores.Space
	boxes []geores.Box
}

// side is the interval of a box in one attribute.
type side struct {
	attr int
	geores.Interval
}

// add appends the box that is λ but for the given sides. Two sides of one
// attribute are concatenated.
func (b *builder) add(sides ...side) {
	box := make(geores.Box, len(b.space))
	for _, s := range sides {
		box[s.attr] = concat(box[s.attr], s.Interval)
		b.space[s.attr] = max(b.space[s.attr], box[s.attr].Len)
	}
	b.boxes = append(b.boxes, box)
}

// addPairs appends a box for each way to put k free bits before x and before y.
func (b *builder) addPairs(k int, x, y side) {
	for first := range free(k, x.Interval) {
		for second := range free(k, y.Interval) {
			b.add(side{x.attr, first}, side{y.attr, second})
		}
	}
}

// addAll appends a box with the fixed sides for each way to put k free bits before x.
func (b *builder) addAll(k int, x side, fixed ...side) {
	for interval := range free(k, x.Interval) {
		b.add(append(fixed, side{x.attr, interval})...)
	}
}

func concat(x, y geores.Interval) geores.Interval {
	return geores.Interval{Bits: x.Bits<<y.Len | y.Bits, Len: x.Len + y.Len}
}

func bit(b int) geores.Interval { return geores.Interval{Bits: uint64(b), Len: 1} }

// free yields each string of k bits followed by suffix.
func free(k int, suffix geores.Interval) iter.Seq[geores.Interval] {
	return func(yield func(geores.Interval) bool) {
		for bits := range uint64(1) << k {
			if !yield(concat(geores.Interval{Bits: bits, Len: k}, suffix)) {
				return
			}
		}
	}
}

// ladder returns string i, from 0, of the paper's B(n): 0, 10, 110, …, 1^(n−1).
func ladder(n, i int) geores.Interval {
	ones := geores.Interval{Bits: 1<<i - 1, Len: i}
	if i == n-1 {
		return ones
	}
	return concat(ones, bit(0))
}

// parityPath builds the gaps of thm:N^{n/2}-lowerbound: the first attribute is
// odd, the last is even, and neighbours agree.
func parityPath(b *builder, n, k int) {
	b.addAll(k, side{0, bit(0)})
	for i := 1; i < n; i++ {
		for parity := range 2 {
			b.addPairs(k, side{i - 1, bit(1 - parity)}, side{i, bit(parity)})
		}
	}
	b.addAll(k, side{n - 1, bit(1)})
}

// orderedHard builds thm:C^{n-1}-lowerbound. Part i lies under rung i of the
// first attribute. In it, attribute i chooses one of the others by its rank
// among them, and that one is covered value by value.
func orderedHard(b *builder, n, k int) {
	for i := range n {
		rank := 0
		for j := range n {
			if j != i {
				b.addAll(k, side{attr: j}, side{0, ladder(n, i)}, side{i, ladder(n-1, rank)})
				rank++
			}
		}
	}
}

// treewidthHard builds thm:C^{w+1}-lowerbound: pigeonClique on w+1 primary
// attributes, with each constraint passed through a secondary attribute of one
// bit. The secondary ones come last, so they are eliminated first.
func treewidthHard(b *builder, w, k int) {
	secondary := w + 1
	eachClash(w+1, func(i, j int, hole geores.Interval) {
		b.addAll(k, side{i, hole}, side{secondary, bit(0)})
		b.addAll(k, side{j, hole}, side{secondary, bit(1)})
		secondary++
	})
}

// pigeonClique builds thm:C^{n/2}-lowerbound: no two attributes end in the same hole.
func pigeonClique(b *builder, n, k int) {
	eachClash(n, func(i, j int, hole geores.Interval) {
		b.addPairs(k, side{i, hole}, side{j, hole})
	})
}

// eachClash visits each pair of n pigeons with each of n−1 holes.
func eachClash(n int, visit func(i, j int, hole geores.Interval)) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			for hole := range n - 1 {
				visit(i, j, ladder(n-1, hole))
			}
		}
	}
}

// interleaving builds the example of sec:cnf-dnf. The gaps of the even values
// are the odd ones and the other way round, so each point is a box.
func interleaving(b *builder, _, k int) {
	b.addAll(k, side{})
}

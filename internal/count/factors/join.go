package factors

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// table has a cell for each assignment of its scope, in counting order. A variable is
// known here by its place in the order of elimination, and a scope is sorted. So the next
// variable to go changes slowest, and the tables of a bag all end in the same variables.
type table[T cell] struct {
	scope []int32
	cells []T
	// Each cell stands for itself times 2^exp, and has met so many roundings.
	exp, roundings int64
	// For floats, the cells that are not 0 lie from 2^least to 2^most.
	least, most int
}

// errRange says that floats might underflow or overflow.
var errRange = errors.New("the products are out of range")

// joiner multiplies tables and sums variables out. After an error its results mean nothing.
type joiner[T cell] struct {
	semiring[T]
	ctx     context.Context
	sizes   []int // by place
	threads int
	err     error
	work    int64 // in cells
	spare   [][]T // large tables that are no longer in use
}

const (
	blockCells = 1 << 9  // about the most that are worked on at a time, so that they stay in the cache
	largeCells = 1 << 15 // from which a table's storage is used again
)

func (j *joiner[T]) size(scope []int32) int {
	size := 1
	for _, v := range scope {
		size *= j.sizes[v]
	}
	return size
}

// union returns the variables of some tables.
func union[T cell](tables ...*table[T]) (scope []int32) {
	for _, t := range tables {
		scope = append(scope, t.scope...)
	}
	slices.Sort(scope)
	return slices.Compact(scope)
}

// newTable returns a table of zeros.
func (j *joiner[T]) newTable(scope []int32) *table[T] {
	t, size := &table[T]{scope: scope}, j.size(scope)
	if i := slices.IndexFunc(j.spare, func(s []T) bool { return size <= cap(s) && cap(s) <= size+size/2 }); i >= 0 {
		t.cells, j.spare = j.spare[i][:size], slices.Delete(j.spare, i, i+1)
		clear(t.cells)
	} else {
		t.cells = hugepage.Make[T](size)
	}
	var blank T
	if zero := j.zero(); zero != blank {
		for i := range t.cells {
			t.cells[i] = zero
		}
	}
	return t
}

// release takes back the storage of a table that is not needed again.
func (j *joiner[T]) release(t *table[T]) {
	const kept = 6
	if len(t.cells) >= largeCells {
		j.spare = append(j.spare[max(len(j.spare)-kept+1, 0):], t.cells)
	}
	t.cells = nil
}

// project multiplies some tables, and sums the product down to each of the scopes.
func (j *joiner[T]) project(inputs []*table[T], scopes ...[]int32) []*table[T] {
	bag, outputs := union(inputs...), make([]*table[T], len(scopes))
	inputs = j.gather(inputs, j.size(bag))
	whole := table[T]{roundings: int64(len(inputs))}
	for _, t := range inputs {
		whole.exp, whole.roundings = whole.exp+t.exp, whole.roundings+t.roundings
		whole.least, whole.most = whole.least+min(t.least, 0), whole.most+max(t.most, 0)
	}
	if whole.least < -reach || whole.most > reach/2 {
		j.err = errRange
	}
	for i, scope := range scopes {
		outputs[i] = j.newTable(scope)
	}
	if j.err != nil {
		return outputs
	}
	w := j.newWalk(bag, inputs, outputs)
	j.work += int64(joinCells + w.blocks*w.block*(len(inputs)+len(outputs)+1)/4)
	w.all()
	for i, t := range outputs {
		terms := w.blocks * w.block / len(t.cells)
		if w.outputs[i].constant {
			terms = terms/w.block + w.block
		}
		t.exp, t.roundings = whole.exp, whole.roundings+int64(terms)
		j.settle(t)
	}
	j.err = context.Cause(j.ctx)
	return outputs
}

// gather multiplies small tables with each other, which spares a large bag a pass for each.
func (j *joiner[T]) gather(inputs []*table[T], bag int) []*table[T] {
	const few = 8
	if len(inputs) <= 2 || len(inputs) <= few && bag < 8*blockCells {
		return inputs
	}
	var groups []*table[T]
	for _, t := range slices.SortedStableFunc(slices.Values(inputs), func(a, b *table[T]) int { return len(a.cells) - len(b.cells) }) {
		if last := len(groups) - 1; last >= 0 {
			if both := union(groups[last], t); j.size(both) <= max(min(bag/8, largeCells), blockCells) {
				groups[last] = j.project([]*table[T]{groups[last], t}, both)[0]
				continue
			}
		}
		groups = append(groups, t)
	}
	return groups
}

// walk goes through the assignments of a bag. A block has all those of its last variables,
// and the outer variables pick the block.
type walk[T cell] struct {
	*joiner[T]
	outer           []int // their sizes, the fastest last
	block, blocks   int
	inputs, outputs []view[T]
}

// view says where a table has the cells of a block.
type view[T cell] struct {
	cells    []T
	strides  []int   // by outer variable
	offsets  []int32 // nil if they lie in a row, or if there is only one
	constant bool    // there is only one
}

func (j *joiner[T]) newWalk(bag []int32, inputs, outputs []*table[T]) *walk[T] {
	w, split := &walk[T]{joiner: j, block: 1, blocks: 1}, len(bag)
	for ; split > 0 && (w.block*j.sizes[bag[split-1]] <= 2*blockCells || w.block < blockCells/16); split-- {
		w.block *= j.sizes[bag[split-1]]
	}
	// The first variable is the one to be summed out. As the fastest, it meets each block of the sum in one stretch.
	outer := slices.Concat(bag[min(1, split):split], bag[:min(1, split)])
	for _, v := range outer {
		w.outer, w.blocks = append(w.outer, j.sizes[v]), w.blocks*j.sizes[v]
	}
	for _, t := range inputs {
		w.inputs = append(w.inputs, w.view(t, outer, bag[split:]))
	}
	// A table whose cells lie in a row can stand for the block, if it comes first.
	slices.SortStableFunc(w.inputs, func(a, b view[T]) int { return len(a.offsets) - len(b.offsets) })
	for _, t := range outputs {
		w.outputs = append(w.outputs, w.view(t, outer, bag[split:]))
	}
	return w
}

func (w *walk[T]) view(t *table[T], outer, inner []int32) view[T] {
	stride := func(v int32) int {
		if i, found := slices.BinarySearch(t.scope, v); found {
			return w.size(t.scope[i+1:])
		}
		return 0
	}
	at := view[T]{cells: t.cells, strides: make([]int, len(outer))}
	for i, v := range outer {
		at.strides[i] = stride(v)
	}
	shared := 0
	for shared < len(t.scope) && len(inner) > 0 && t.scope[len(t.scope)-1-shared] >= inner[0] {
		shared++
	}
	if at.constant = shared == 0; at.constant || shared == len(inner) {
		return at
	}
	at.offsets = make([]int32, 1, w.block)
	for _, v := range slices.Backward(inner) {
		step, done := int32(stride(v)), len(at.offsets)
		at.offsets = at.offsets[:done*w.sizes[v]]
		for i := done; i < len(at.offsets); i++ {
			at.offsets[i] = at.offsets[i-done] + step
		}
	}
	return at
}

// all divides the blocks among the threads, if those then write to different cells.
func (w *walk[T]) all() {
	stretches, last := 1, len(w.outer)-1
	if w.threads > 1 && w.block*w.blocks >= 8*largeCells && len(w.outputs) == 1 && last > 0 && !slices.Contains(w.outputs[0].strides[:last], 0) {
		stretches = w.blocks / w.outer[last]
	}
	threads, length := min(w.threads, stretches), w.blocks/stretches
	var running sync.WaitGroup
	for i := 1; i < threads; i++ {
		running.Go(func() { w.some(stretches*i/threads*length, stretches*(i+1)/threads*length) })
	}
	w.some(0, stretches/threads*length)
	running.Wait()
}

// some works on the blocks from first to before end.
func (w *walk[T]) some(first, end int) {
	views := slices.Concat(w.inputs, w.outputs)
	digits, bases, scratch := make([]int, len(w.outer)), make([]int, len(views)), make([]T, w.block)
	move := func(variable, by int) {
		digits[variable] += by
		for i := range views {
			bases[i] += by * views[i].strides[variable]
		}
	}
	for i, rest := len(digits)-1, first; i >= 0; i-- {
		move(i, rest%w.outer[i])
		rest /= w.outer[i]
	}
	for n := first; n < end && (n%1024 != 1023 || w.ctx.Err() == nil); n++ {
		w.visit(bases, scratch)
		for i := len(digits) - 1; i >= 0; i-- {
			if digits[i]+1 < w.outer[i] {
				move(i, 1)
				break
			}
			move(i, -digits[i])
		}
	}
}

// visit works on the block that begins at these places of the inputs and the outputs.
func (w *walk[T]) visit(bases []int, scratch []T) {
	factor := w.one()
	for i, in := range w.inputs {
		if in.constant {
			factor = w.times(factor, in.cells[bases[i]])
		}
	}
	if factor == w.zero() {
		return
	}
	var block []T
	for i := range w.inputs {
		in := &w.inputs[i]
		switch cells := in.cells[bases[i]:]; {
		case in.constant:
		case block != nil:
			w.multiply(scratch, block, cells, in.offsets)
			block = scratch
		case in.offsets == nil:
			block = cells[:w.block]
		default:
			block = scratch[:len(in.offsets)]
			for k, at := range in.offsets {
				block[k] = cells[at]
			}
		}
	}
	if block == nil { // The bag has no variable.
		block = append(scratch[:0], w.one())
	}
	for i, out := range w.outputs {
		if cells := out.cells[bases[len(w.inputs)+i]:]; out.constant {
			w.add(cells, nil, []T{w.sum(block)}, factor)
		} else {
			w.add(cells, out.offsets, block, factor)
		}
	}
}

package layers

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

// layer is the distinct states in which a subtree is reached, and where each leads.
type layer struct {
	table
	top   sat.Var   // of the subtree
	fresh []sat.Var // the variables that have just come to be set in all states

	// The layers of the parts that a decision on top leaves. The first has the sets of
	// literals that it implies, as its states, if any variable is telling.
	parts []*layer
	steps []step // by batch
	shelf        // the values of the states, on the way back

	tallied int64 // the bytes of the table that the descent has counted
}

// step is what became of a batch. Its first branch has all lanes, with the variable false
// where it was not set. The second has it true, in those lanes only.
type step struct {
	open  uint64
	alive [2]uint64
	edges []int32 // for each branch, each part and each lane that is alive: a state of the part
}

// descent makes the layers of one order, from the root down.
type descent struct {
	*formula
	tree
	fixed   []bool // by variable: it is set in all states of the layers to come
	waiting []*layer
	done    []*layer // each before its parts
	batches []*batch // one for each thread that has worked
	bytes   int64

	// Of the last layer that waits, while it is expanded:
	expanding   bool
	mu          sync.Mutex
	taken       int // batches
	absorptions []absorption
	followed    []int32 // by column and then by literal: the number of the last layer whose parts have it
}

func (f *formula) newDescent(order []int32) *descent {
	d := &descent{formula: f, tree: f.newTree(order), fixed: make([]bool, f.vars+1), waiting: []*layer{{table: table{len: 1}}}}
	d.batches = []*batch{f.newBatch()}
	d.followed = make([]int32, len(d.batches[0].was)+len(f.occurs))
	d.bytes = 32 * int64(len(d.followed))
	return d
}

func (d *descent) current() *layer { return d.waiting[len(d.waiting)-1] }

// tally brings the descent's bytes up to date with a layer's table.
func (d *descent) tally(l *layer) {
	d.bytes += l.bytes() - l.tallied
	l.tallied = l.bytes()
}

func (d *descent) fix(v sat.Var) {
	d.fixed[v] = true
	for _, b := range d.batches {
		b.fix(setColumn(v), ^uint64(0))
	}
}

// below lists the highest variables under v that are not fixed.
func (d *descent) below(v sat.Var) (tops []sat.Var) {
	for stack := slices.Clone(d.kids[v]); len(stack) > 0; {
		if v, stack = stack[len(stack)-1], stack[:len(stack)-1]; d.fixed[v] {
			stack = append(stack, d.kids[v]...)
		} else {
			tops = append(tops, v)
		}
	}
	slices.Reverse(tops)
	return tops
}

// begin readies the current layer for its batches.
func (d *descent) begin(work *budget.Budget) {
	l := d.current()
	tops := d.below(l.top)
	if d.fixed[l.top] && len(tops) == 1 {
		l.top, tops = tops[0], d.below(tops[0])
	}
	if d.telling != nil {
		l.parts = append(l.parts, new(layer))
	}
	for _, top := range tops {
		part := &layer{top: top}
		if l.parts = append(l.parts, part); 2*d.size[top] > d.size[l.top] {
			part.reserve(l.len)
		}
	}
	if d.fixed[l.top] {
		l.top = 0
	} else if l.top != 0 {
		l.fresh = append(l.fresh, l.top)
	}
	for column := range l.columns {
		d.follow(l, column)
	}
	d.findAbsorptions(l, work)
	l.steps = make([]step, l.batches())
	d.expanding, d.taken = true, 0
	work.Spend(300 + 200*len(l.parts) + 6*(len(l.stored)+len(l.equal)))
}

// partOf returns the part that has the variable at a place, or nil.
func (d *descent) partOf(l *layer, place int32) *layer {
	i, found := slices.BinarySearchFunc(l.parts, place, func(p *layer, place int32) int { return cmp.Compare(d.place[p.top], place) })
	if !found {
		i--
	}
	if i < 0 || l.parts[i].top == 0 || place >= d.place[l.parts[i].top]+d.size[l.parts[i].top] {
		return nil
	}
	return l.parts[i]
}

// follow hands a column to the part that it speaks of.
func (d *descent) follow(l *layer, column int32) {
	d.followed[column] = int32(len(d.done) + 1)
	var place int32
	if v, c := d.subject(column); v != 0 {
		place = d.place[v]
	} else {
		for _, lit := range d.clauses[c] {
			if !d.fixed[lit.Var()] {
				place = max(place, d.place[lit.Var()])
			}
		}
	}
	if part := d.partOf(l, place); part != nil {
		part.follow(column)
	}
}

// minShared is the batches for which another thread is worth starting.
const minShared = 16

// expand goes on with the current layer until it is done, the budget ends, or the layers
// take more than so many bytes.
func (d *descent) expand(threads int, eager bool, maxBytes int64, work *budget.Budget) {
	if !d.expanding {
		d.begin(work)
	}
	l := d.current()
	if !eager {
		threads = min(threads, 1+(len(l.steps)-d.taken)/minShared)
	}
	for len(d.batches) < threads {
		b := d.newBatch()
		for v, fixed := range d.fixed {
			if fixed {
				b.fix(setColumn(sat.Var(v)), ^uint64(0))
			}
		}
		d.batches = append(d.batches, b)
	}
	first := d.taken
	take := func(b *batch) (int, bool) {
		d.mu.Lock()
		defer d.mu.Unlock()
		work.Spend(b.ticks)
		if b.ticks = 0; d.taken == len(l.steps) || d.taken > first && work.Over() || d.bytes > maxBytes {
			return 0, false
		}
		d.taken++
		return d.taken - 1, true
	}
	budget.Together(threads, func(thread int) {
		b := d.batches[thread]
		for i, ok := take(b); ok; i, ok = take(b) {
			d.decide(l, b, i)
		}
	})
	if d.taken == len(l.steps) {
		d.end(l)
	}
}

// decide takes a batch of the layer's states through both values of its variable.
func (d *descent) decide(l *layer, b *batch, number int) {
	s := &l.steps[number]
	used := b.load(&l.table, number)
	if l.top != 0 {
		s.open = used &^ b.was[setColumn(l.top)]
	}
	b.ticks += l.ticksPerBatch()
	s.edges = make([]int32, 0, len(l.parts)*(bits.OnesCount64(used)+bits.OnesCount64(s.open)))
	for branch, in := range [2]uint64{used, s.open} {
		if b.alive = in; in == 0 {
			continue
		}
		if s.open != 0 {
			b.set(sat.Pos(l.top)^sat.Lit(1-branch), s.open)
		}
		for c := 0; c < len(d.clauses) && len(d.done) == 0; c++ { // The root has the units.
			if len(d.clauses[c]) < 2 {
				b.examine(int32(c), in)
			}
		}
		b.propagate()
		b.absorb(d.absorptions)
		if s.alive[branch] = b.alive; b.alive != 0 {
			s.edges = d.file(l, b, s.edges)
		}
		b.undo()
	}
}

func (t *table) ticksPerBatch() int { return 20 + 100*t.width + (len(t.stored)+len(t.equal))/3 }

// file adds the states of a batch to the layer's parts, and appends their numbers to edges.
func (d *descent) file(l *layer, b *batch, edges []int32) []int32 {
	d.mu.Lock()
	defer d.mu.Unlock()
	number := int32(len(d.done) + 1)
	for _, column := range b.changed {
		if d.followed[column] != number {
			d.follow(l, column)
		}
	}
	for i := 0; i < len(b.trail) && d.telling != nil; i++ {
		lit := b.trail[i]
		if followed := &d.followed[len(b.was)+int(lit)]; *followed != number && d.telling[lit.Var()] && lit.Var() != l.top {
			*followed = number
			l.parts[0].follow(int32(lit))
		}
	}
	for _, part := range l.parts {
		columns := b.now
		if part.top == 0 {
			columns = b.made
		}
		edges = part.add(columns, b.alive, edges)
		d.tally(part)
		d.bytes += 5 * int64(bits.OnesCount64(b.alive))
		b.ticks += part.ticksPerBatch() + bits.OnesCount64(b.alive)*(1+min(part.width, 1)*(4+bits.Len(uint(part.len>>14))))
	}
	return edges
}

// end puts the current layer's parts in its place.
func (d *descent) end(l *layer) {
	for column := range l.columns {
		for _, b := range d.batches {
			b.fix(column, 0)
		}
	}
	if l.top != 0 {
		d.fix(l.top)
	}
	l.table, l.fresh = table{len: l.len}, nil
	d.tally(l)
	d.waiting, d.done, d.expanding = d.waiting[:len(d.waiting)-1], append(d.done, l), false
	from := len(d.waiting)
	for _, part := range l.parts {
		part.seal()
		if d.tally(part); part.top == 0 || part.len == 0 {
			continue
		}
		part.equal = slices.DeleteFunc(part.equal, func(k link) bool {
			v, _ := d.subject(k.column)
			if v == 0 || k.base != always {
				return false
			}
			d.fix(v)
			part.fresh = append(part.fresh, v)
			return true
		})
		d.waiting = append(d.waiting, part)
	}
	// The small parts come first, so that few layers wait.
	slices.SortStableFunc(d.waiting[from:], func(a, b *layer) int { return cmp.Compare(d.size[b.top], d.size[a.top]) })
}

package layers

import "github.com/geosat-solver/geosat/internal/sat"

// batch propagates units in 64 states at once. It is one thread's.
type batch struct {
	*formula
	was, now []uint64 // the columns before and after a decision
	changed  []int32  // the columns in which those may differ
	listed   []bool   // by column: it is in changed
	// By literal, the lanes in which the decision made it true, and those in which that has
	// yet to be followed up. The first is a batch of columns too.
	made, pending []uint64
	trail, queue  []sat.Lit
	alive         uint64 // the lanes without a conflict
	ticks         int
}

func (f *formula) newBatch() *batch {
	b := &batch{formula: f, was: f.newColumns(), now: f.newColumns(), made: make([]uint64, len(f.occurs)), pending: make([]uint64, len(f.occurs))}
	b.listed, b.made[always] = make([]bool, len(b.was)), ^uint64(0)
	return b
}

// fix gives a column one value for all later batches.
func (b *batch) fix(column int32, value uint64) { b.was[column], b.now[column] = value, value }

// load takes a batch of a table's states, and returns the lanes in use.
func (b *batch) load(t *table, number int) uint64 {
	used := t.load(number, b.was)
	for column := range t.columns {
		b.now[column] = b.was[column]
	}
	return used
}

func (b *batch) change(column int32, value uint64) {
	if b.now[column] = value; !b.listed[column] {
		b.listed[column], b.changed = true, append(b.changed, column)
	}
}

// set makes a literal true in lanes in which its variable is not set.
func (b *batch) set(l sat.Lit, in uint64) {
	if b.made[l] == 0 {
		b.trail = append(b.trail, l)
	}
	if b.pending[l] == 0 {
		b.queue = append(b.queue, l)
	}
	b.made[l], b.pending[l] = b.made[l]|in, b.pending[l]|in
	b.change(setColumn(l.Var()), b.now[setColumn(l.Var())]|in)
}

// propagate follows up all that has been set.
func (b *batch) propagate() {
	for i := 0; i < len(b.queue); i++ {
		l := b.queue[i]
		in := b.pending[l]
		b.pending[l] = 0
		for _, c := range b.occurs[l.Not()] {
			if in &= b.alive; in == 0 {
				break
			}
			b.examine(c, in)
		}
	}
	b.queue = b.queue[:0]
	for _, l := range b.trail {
		b.ticks += 2 + len(b.occurs[l])/4
		for _, c := range b.occurs[l] {
			if column := b.clauseColumn(c); b.now[column]&b.made[l] != 0 {
				b.change(column, b.now[column]&^b.made[l])
			}
		}
	}
}

// examine looks at a clause, in the lanes in which it has lost a literal.
func (b *batch) examine(c int32, in uint64) {
	clause, column := b.clauses[c], b.clauseColumn(c)
	was, now, made := b.was, b.now[:len(b.was)], b.made
	var touched, satisfied, one, two uint64 // The last two count the literals that are left.
	for _, l := range clause {
		at := setColumn(l.Var())
		unset := ^now[at]
		touched, satisfied = touched|was[at], satisfied|made[l]
		one, two = one|unset, two|one&unset
	}
	b.ticks += 2 + len(clause)/3
	in &= (was[column] | ^touched) &^ satisfied
	b.alive &^= in &^ one
	if in&two&^now[column] != 0 {
		b.change(column, now[column]|in&two)
	}
	if in &= one &^ two; in != 0 {
		for _, l := range clause {
			if unit := in &^ now[setColumn(l.Var())]; unit != 0 {
				b.set(l, unit)
			}
		}
	}
}

// undo takes the decision back.
func (b *batch) undo() {
	for _, column := range b.changed {
		b.now[column], b.listed[column] = b.was[column], false
	}
	for _, l := range b.trail {
		b.made[l] = 0
	}
	b.ticks += len(b.changed) / 2
	b.changed, b.trail = b.changed[:0], b.trail[:0]
}

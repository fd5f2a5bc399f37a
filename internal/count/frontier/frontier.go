// Package frontier lets a depth-first search be stopped, resumed and shared among
// threads. It holds the top of the decision tree: the branches that are still open, and
// the values of those that are done.
package frontier

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
)

// Branch is a node of the tree. It stands for the models that have its literals, either
// value of its free variables, and lie in its value or one of its children.
type Branch struct {
	// Lit is the decision that is still to be made in an open branch, or 0 in the root.
	Lit cnf.Lit

	parent    *Branch
	set, free []cnf.Lit
	value     *algebra.Value
	children  []*Branch
}

// Above returns what is settled before b's decision, from the root down.
func (b *Branch) Above() (set, free []cnf.Lit) {
	var path []*Branch
	for a := b.parent; a != nil; a = a.parent {
		path = append(path, a)
	}
	for _, a := range slices.Backward(path) {
		set, free = append(set, a.set...), append(free, a.free...)
	}
	return set, free
}

func (b *Branch) adopt(children []*Branch) {
	for _, child := range children {
		child.parent = b
	}
	b.children = children
}

// Split turns an open branch, whose decision leads to the set literals, into two that
// decide l and its opposite.
func (b *Branch) Split(set []cnf.Lit, l cnf.Lit) []*Branch {
	b.set = slices.Clone(set)
	b.adopt([]*Branch{{Lit: l}, {Lit: -l}})
	return b.children
}

func (b *Branch) total(pen algebra.Pen) *algebra.Value {
	sum := pen.Zero()
	if b.value != nil {
		sum = pen.Sum(sum, b.value)
	}
	for _, child := range b.children {
		sum = pen.Sum(sum, child.total(pen))
	}
	return pen.Product(b.set, b.free, []*algebra.Value{sum})
}

// Trace is one thread's hold on the tree. A search that must stop unwinds as usual, and
// what it leaves undone is gathered here on the way up.
type Trace struct {
	Pen     algebra.Pen
	Work    *budget.Budget
	Stopped bool

	tree  *Tree
	part  [1]*algebra.Value
	loose []*Branch // the children of the level that is being left
	open  []*Branch // the deepest first
}

// Poll sets Stopped if the budget has ended, or another thread waits for work.
func (t *Trace) Poll() {
	t.Stopped = t.Stopped || t.Work.Over() || t.tree.wanted.Load() || t.tree.algebra.Full()
}

// Leave stops the search and leaves a decision open. It returns 0 for it.
func (t *Trace) Leave(l cnf.Lit) *algebra.Value {
	b := &Branch{Lit: l}
	t.Stopped, t.loose, t.open = true, append(t.loose, b), append(t.open, b)
	return t.Pen.Zero()
}

// Close ends a level: it returns the product of the level's literals and free variables
// with the value of all that is below. If some of that was left open, the product goes
// to the tree, and Close returns 0.
func (t *Trace) Close(set, free []cnf.Lit, below *algebra.Value) *algebra.Value {
	if len(t.loose) == 0 {
		t.part[0] = below
		return t.Pen.Product(set, free, t.part[:])
	}
	b := &Branch{set: slices.Clone(set), free: slices.Clone(free), value: below}
	b.adopt(t.loose)
	t.loose = []*Branch{b}
	return t.Pen.Zero()
}

// Tree is a search in progress.
type Tree struct {
	Root Branch

	algebra algebra.Algebra
	wanted  atomic.Bool // a thread waits for a branch, so the others should leave some

	mu    sync.Mutex // for those below
	wake  sync.Cond
	fresh []*Branch // of the first cut
	cut   int       // how many that had
	begun []*Branch // what stopped searches have left
	busy  int       // threads
	spent int64
}

// New returns a tree whose root is its one open branch.
func New(a algebra.Algebra) *Tree {
	t := &Tree{algebra: a}
	t.wake.L = &t.mu
	t.Cut([]*Branch{&t.Root})
	return t
}

// Cut replaces the open branches by those that Split has made of them. They are
// explored from last to first.
func (t *Tree) Cut(open []*Branch) { t.fresh, t.cut = open, len(open) }

// Trace returns a new thread's trace.
func (t *Tree) Trace() *Trace { return &Trace{Pen: t.algebra.Pen(), tree: t} }

// Spent returns the ticks of all threads so far.
func (t *Tree) Spent() int64 { return t.spent }

// Forecast returns about how many more ticks the search needs, if the cut is in random
// order, or 0 before any have been spent.
func (t *Tree) Forecast(threads int) int64 {
	done := max(float64(t.cut-len(t.fresh))-0.75*float64(min(len(t.begun), threads)), 0.25)
	caution := 1 + 4/(done+4) // A few branches take most of the time, and a small sample tends to miss them.
	return int64(min(caution*float64(t.spent)/done*max(float64(t.cut)-done, 0), budget.Unlimited))
}

// Run explores on a thread for each trace, until one has spent its part of the ticks. To explore is
// to return the value of an open branch, less what is left. Run returns the value of the
// whole tree, once, if no branch is left open.
func (t *Tree) Run(ctx context.Context, ticks int64, traces []*Trace, explore func(thread int, b *Branch) *algebra.Value) *algebra.Value {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var running sync.WaitGroup
	for i, trace := range traces {
		trace.Work = budget.New(ctx, ticks/int64(len(traces))+1)
		running.Go(func() {
			for b := t.take(trace); b != nil; b = t.take(trace) {
				t.hand(trace, b, explore(i, b))
			}
			cancel()
		})
	}
	running.Wait()
	for _, trace := range traces {
		t.spent += trace.Work.Spent()
	}
	if len(t.fresh)+len(t.begun) > 0 {
		return nil
	}
	return t.Root.total(traces[0].Pen)
}

// take waits for a branch, and returns nil once they or the thread's budget have ended.
func (t *Tree) take(trace *Trace) *Branch {
	t.mu.Lock()
	defer t.mu.Unlock()
	for len(t.fresh)+len(t.begun) == 0 && t.busy > 0 {
		t.wanted.Store(true)
		t.wake.Wait()
	}
	from := &t.begun
	if len(t.begun) == 0 {
		from = &t.fresh
	}
	last := len(*from) - 1
	if last < 0 || trace.Work.Over() || t.algebra.Full() {
		return nil
	}
	b := (*from)[last]
	*from, trace.Stopped = (*from)[:last], false
	t.busy++
	return b
}

// hand takes in the value of a branch, and what its search has left.
func (t *Tree) hand(trace *Trace, b *Branch, value *algebra.Value) {
	b.value = value
	b.adopt(trace.loose)
	slices.Reverse(trace.open) // The deepest goes on first.
	t.mu.Lock()
	defer t.mu.Unlock()
	t.begun, t.busy = append(t.begun, trace.open...), t.busy-1
	trace.loose, trace.open = nil, trace.open[:0]
	t.wanted.Store(false)
	t.wake.Broadcast()
}

package geores

import (
	"context"
	"fmt"
)

// knowledge is the paper's knowledge base, with the input that feeds it and the
// partitions that follow it.
type knowledge struct {
	problem Problem
	options Options
	steps   []step

	known  *store
	facts  []fact // by tag in known; tag 0 is no box
	nextID int64
	// waiting holds the listed boxes under Reloaded, tagged by index plus one.
	waiting *store
	fetched Box

	stats Stats
	err   error // the failure that ends the run
}

// fact describes a box of the knowledge base.
type fact struct {
	id          int64
	input, used bool
}

func newKnowledge(p Problem, o Options) knowledge {
	return knowledge{
		problem: p,
		options: o,
		known:   newStore(o.Order),
		facts:   make([]fact, 1),
		nextID:  int64(len(p.Boxes)),
		waiting: newStore(o.Order),
		fetched: make(Box, len(p.Space)),
	}
}

// initialize is the paper's Initialize.
func (k *knowledge) initialize(ctx context.Context) error {
	k.steps = splittingOrder(k.problem, k.options.Order, k.options.Balance)
	for i, b := range k.problem.Boxes {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if k.options.Load == Reloaded {
			k.insert(k.waiting, b, uint32(i+1))
		} else if k.remember(b, fact{id: int64(i), input: true}) != 0 {
			k.stats.Loaded++
			k.rebalance(b, len(k.problem.Boxes))
		}
	}
	return k.err
}

// complete reports whether every input box is in the knowledge base from the start.
func (k *knowledge) complete() bool {
	return k.options.Load == Preloaded && k.problem.Oracle == nil
}

// lookUp sets w to a known box that contains target, if there is one.
func (k *knowledge) lookUp(target Box, w *witness) bool {
	w.tag = k.known.first(target, w.Box)
	w.ID = k.facts[w.tag].id
	return w.tag != 0
}

// probe loads the input boxes that contain a point, given also as a unit box,
// and passes each to loaded. It reports whether a partition grew.
func (k *knowledge) probe(unit Box, point []uint64, loaded func(witness)) (rebalanced bool) {
	if k.complete() {
		return false
	}
	k.stats.Probes++
	load := func(b Box, id int64) {
		if tag := k.remember(b, fact{id: id, input: true}); tag != 0 {
			k.stats.Loaded++
			rebalanced = k.rebalance(b, int(k.stats.Loaded)) || rebalanced
			loaded(witness{Witness{id, b}, tag})
		}
	}
	k.waiting.containing(unit, k.fetched, func(tag uint32) bool {
		load(k.fetched, int64(tag-1))
		return true
	})
	if k.problem.Oracle != nil {
		k.problem.Oracle(point, func(b Box) {
			if k.problem.Space.fits(b) != nil || !b.Contains(unit) {
				k.err = fmt.Errorf("the oracle gave a box that does not contain the point %v", point)
				return
			}
			load(b, k.newID())
		})
	}
	return rebalanced
}

// rebalance counts one of total input boxes in every partition.
func (k *knowledge) rebalance(b Box, total int) (changed bool) {
	for _, st := range k.steps {
		if st.layers != nil && st.layers.add(b[st.attr], total) {
			changed = true
		}
	}
	return changed
}

// remember adds a box and returns its tag, or 0 if it was known.
func (k *knowledge) remember(b Box, f fact) uint32 {
	tag := uint32(len(k.facts))
	if !k.insert(k.known, b, tag) {
		return 0
	}
	k.facts = append(k.facts, f)
	return tag
}

func (k *knowledge) insert(into *store, b Box, tag uint32) bool {
	added, err := into.insert(b, tag)
	if err != nil {
		k.err = err
	}
	return added
}

// use puts a witness in the certificate if it is an input box.
func (k *knowledge) use(w *witness) {
	if f := &k.facts[w.tag]; f.input && !f.used {
		f.used = true
		k.stats.Certificate++
	}
}

func (k *knowledge) newID() int64 {
	k.nextID++
	return k.nextID - 1
}

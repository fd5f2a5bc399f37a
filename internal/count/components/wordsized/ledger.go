package wordsized

import "math/bits"

// ledger learns which parts tables count faster than the search. That depends on the
// formula: tables do not gain from conflicts, or from parts that recur.
type ledger struct {
	// bySize compares the two ways, by the length in bits of the tables' ticks.
	bySize [64]struct {
		searched, tabled float32 // fading sums of ticks, over the same parts
		visits           uint32
	}
	// byLoops has, by the independent cycles of a part, how often planning led to tables.
	byLoops [256]struct {
		wasted float32 // a running mean
		visits uint32
	}
	loops float32 // a running mean, of the parts that got tables
}

const (
	fading     = 1.0 / 32
	retryEvery = 32 // parts, for the way that has been worse
	firstTries = 8
	maxWasted  = 0.8
	margin     = 1.3 // A search also leaves parts in the cache, which later ones gain from.
)

// plans reports whether a part is likely enough to get tables.
func (l *ledger) plans(loops int) bool {
	class := &l.byLoops[min(loops, len(l.byLoops)-1)]
	class.visits++
	return class.wasted < maxWasted || class.visits%retryEvery == 0
}

// tables reports whether tables of so many ticks are to be filled.
func (l *ledger) tables(loops, ticks int) bool {
	size, class := &l.bySize[bits.Len(uint(ticks))%64], &l.byLoops[min(loops, len(l.byLoops)-1)]
	better := size.searched > margin*size.tabled
	if class.wasted -= class.wasted / 8; !better {
		class.wasted += 1.0 / 8
	}
	if size.visits++; !better || size.visits <= firstTries || size.visits%retryEvery == 0 {
		return false
	}
	l.loops += (float32(loops) - l.loops) * fading
	return true
}

// searched notes the ticks that a part took, and those that its tables would have.
func (l *ledger) searched(ticks int64, tabled int) {
	size := &l.bySize[bits.Len(uint(tabled))%64]
	size.searched += float32(ticks) - fading*size.searched
	size.tabled += float32(tabled) - fading*size.tabled
}

// UsualLoops returns about the independent cycles of the parts that get tables.
func (c *Counter) UsualLoops() int { return int(c.ledger.loops) }

package triejoin

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/query"
)

// searchCost is about how many bitmap operations one binary search costs.
const searchCost = 8

// cursor is a worker's view of a list under the current values.
//
// A list that stays the same through many intersections is put in a bitmap, once
// the work it has caused would have paid for that. So an intersection still
// costs, amortised, no more than its shortest list, which the AGM bound needs.
type cursor struct {
	epoch  uint64 // of the variable above when values was found
	from   uint32 // the first entry of values in its level
	values []uint32

	spent  int
	marked bool     // bitmap holds values
	inMap  []uint32 // what bitmap holds
	bitmap []uint64
}

// seek brings a list's cursor up to date.
func (w *worker) seek(l *list) *cursor {
	c := &w.cursors[l.id]
	if l.above != nil && c.epoch != w.epochs[l.above.v] {
		w.descend(l, c)
	}
	return c
}

func (w *worker) descend(l *list, c *cursor) {
	above := w.seek(l.above)
	from, to := l.trie.children(l.level-1, above.from, above.from+uint32(len(above.values)), w.values[l.above.v])
	c.epoch = w.epochs[l.above.v]
	if from != c.from || int(to-from) != len(c.values) {
		c.from, c.values, c.spent, c.marked = from, l.trie.values[l.level][from:to], 0, false
	}
}

// markIfPaid puts the list in the bitmap if it has caused enough work.
func (w *worker) markIfPaid(c *cursor) {
	if c.marked || c.spent <= len(c.values) || w.tree.options.NoBitmaps {
		return
	}
	if c.bitmap == nil {
		c.bitmap = make([]uint64, w.tree.domain/64+1)
	}
	bitmap := c.bitmap
	for _, code := range c.inMap {
		bitmap[code/64] = 0
	}
	for _, code := range c.values {
		bitmap[code/64] |= 1 << (code % 64)
	}
	c.marked, c.inMap = true, c.values
}

// interval returns the codes from low up to high that n's comparisons allow.
func (w *worker) interval(n *node) (low, high uint32) {
	high = math.MaxUint32
	for _, b := range n.bounds {
		switch other := w.values[b.other]; b.op {
		case query.Less:
			high = min(high, other)
		case query.LessOrEqual:
			high = min(high, other+1)
		case query.Greater:
			low = max(low, other+1)
		default:
			low = max(low, other)
		}
	}
	return low, high
}

func clip(values []uint32, low, high uint32) []uint32 {
	if low > 0 {
		values = values[lowerBound(values, low):]
	}
	if high < math.MaxUint32 {
		values = values[:lowerBound(values, high)]
	}
	return values
}

// countCandidates is len(candidates(n)), without a copy where one list decides.
func (w *worker) countCandidates(n *node) int {
	if len(n.within) > 1 || len(n.outside) > 0 {
		return len(w.candidates(n))
	}
	low, high := w.interval(n)
	values := clip(w.seek(n.within[0]).values, low, high)
	count := len(values)
	for i, other := range n.differs {
		code := w.values[other]
		repeated := slices.ContainsFunc(n.differs[:i], func(v int) bool { return w.values[v] == code })
		if _, found := slices.BinarySearch(values, code); found && !repeated {
			count--
		}
	}
	return count
}

// candidates returns, sorted, the values of n that meet all its conditions. They
// are good until the next call for n.
func (w *worker) candidates(n *node) []uint32 {
	driver, values := w.shortest(n)
	if !w.spend(1+len(values)) || len(values) == 0 {
		return nil
	}
	if len(n.within) == 1 && len(n.outside) == 0 && len(n.differs) == 0 {
		return values
	}
	driver.spent += len(values)
	if len(w.buffers[n.v]) < len(values) {
		w.buffers[n.v] = make([]uint32, 2*len(values))
	}
	out := w.buffers[n.v]
	for _, l := range n.within {
		if c := &w.cursors[l.id]; c != driver {
			values = w.filter(out, values, c, 0)
		}
	}
	for _, l := range n.outside {
		values = w.filter(out, values, w.seek(l), 1)
	}
	for _, other := range n.differs {
		if i, found := slices.BinarySearch(values, w.values[other]); found {
			values = append(append(out[:0], values[:i]...), values[i+1:]...)
		}
	}
	return values
}

// shortest picks the list to walk and clips it to n's interval. A list in a
// bitmap is cheap to test against, so it is walked only if it is much shorter.
func (w *worker) shortest(n *node) (driver *cursor, values []uint32) {
	low, high := w.interval(n)
	least := math.MaxInt
	for _, l := range n.within {
		c := w.seek(l)
		w.markIfPaid(c)
		clipped, cost := c.values, len(c.values)*searchCost
		if !c.marked {
			clipped = clip(c.values, low, high)
			cost = len(clipped)
		}
		if cost < least {
			driver, values, least = c, clipped, cost
		}
	}
	if driver.marked {
		values = clip(values, low, high)
	}
	return driver, values
}

// filter writes to out the values that are in a list or, if absent is 1, that
// are not. out may be values itself.
func (w *worker) filter(out, values []uint32, c *cursor, absent uint64) []uint32 {
	if !c.marked {
		c.spent += len(values) * searchCost
		w.markIfPaid(c)
	}
	kept := 0
	if c.marked {
		bitmap := c.bitmap
		for _, code := range values {
			out[kept] = code
			kept += int(bitmap[code/64]>>(code%64)&1 ^ absent)
		}
		return out[:kept]
	}
	rest := c.values
	for _, code := range values {
		rest = rest[lowerBound(rest, code):]
		if (len(rest) > 0 && rest[0] == code) == (absent == 0) {
			out[kept] = code
			kept++
		}
	}
	return out[:kept]
}

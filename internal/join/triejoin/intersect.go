package triejoin

import (
	"math"
	"slices"
)

const (
	// searchCost is about how many bitmap operations one binary search costs.
	searchCost = 8
	// blockLen is the most values of a list that are walked before the others may make it leap.
	blockLen = 512
	// glanceLen is the length of a first block where one value may be enough.
	glanceLen = 16
)

// markIfPaid puts the list in the bitmap if it has caused enough work.
func (w *worker) markIfPaid(c *cursor) {
	if !c.marked && c.spent > len(c.values) && !w.tree.options.NoBitmaps {
		w.mark(c)
	}
}

func (w *worker) mark(c *cursor) {
	if c.bitmap == nil {
		c.bitmap = make([]uint64, w.tree.domain/64+1)
	}
	c.lazy.VerifyPart(c.values)
	bitmap := c.bitmap
	for _, code := range c.inMap {
		bitmap[code/64] = 0
	}
	for _, code := range c.values {
		bitmap[code/64] |= 1 << (code % 64)
	}
	c.marked, c.inMap, c.lazy = true, c.values, nil
}

// interval returns the codes from low up to high that n's comparisons allow.
func (w *worker) interval(n *node) (low, high uint32) {
	high = math.MaxUint32
	for _, b := range n.bounds {
		low, high = b.op.Narrow(low, high, w.path.Values[b.other])
	}
	return low, high
}

// clip returns the cursor's values from low up to high, which may not be verified.
func (c *cursor) clip(low, high uint32) []uint32 { return c.lazy.Clip(c.values, low, high) }

// countCandidates counts the values of n that meet all its conditions, and reads
// none where one list decides. If one is enough, it may stop at any number above 0.
func (w *worker) countCandidates(n *node, oneIsEnough bool) (count int) {
	if len(n.within) > 1 || len(n.outside) > 0 {
		for values, next := w.first(n, oneIsEnough); ; values, next = w.block(n, next) {
			if count += len(values); next == 0 || oneIsEnough && count > 0 {
				return count
			}
		}
	}
	c := w.seek(n.within[0])
	values := c.clip(w.interval(n))
	count = len(values)
	for i, other := range n.differs {
		code := w.path.Values[other]
		repeated := slices.ContainsFunc(n.differs[:i], func(v int) bool { return w.path.Values[v] == code })
		if at := c.lazy.Rank(values, code); at < len(values) && values[at] == code && !repeated {
			count--
		}
	}
	return count
}

// block returns, sorted, some first values of n from a code on that meet all its
// conditions, and the code from which to go on, or 0 if there are no more. The
// values are good until the next call for n.
func (w *worker) block(n *node, from uint32) (values []uint32, next uint32) {
	return w.walk(n, from, blockLen, blockLen)
}

// first is block from the start.
func (w *worker) first(n *node, oneIsEnough bool) (values []uint32, next uint32) {
	if oneIsEnough {
		return w.walk(n, 0, 2*glanceLen, glanceLen)
	}
	return w.block(n, 0)
}

// walk is block for the whole of a shortest list of up to most values, or else for some first ones.
func (w *worker) walk(n *node, from uint32, most, some int) (values []uint32, next uint32) {
	driver, values := w.shortest(n, from)
	if len(values) > most {
		driver.lazy.VerifyPart(values[some : some+1])
		values, next = values[:some], w.leap(n, driver, values[some])
	}
	if !w.spend(1+len(values)) || len(values) == 0 {
		return nil, 0
	}
	if driver.lazy.VerifyPart(values); len(n.within) == 1 && len(n.outside) == 0 && len(n.differs) == 0 {
		return values, next
	}
	driver.spent += len(values)
	if len(w.buffers[n.v]) < len(values) {
		w.buffers[n.v] = make([]uint32, min(2*len(values), blockLen))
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
		if i, found := slices.BinarySearch(values, w.path.Values[other]); found {
			values = append(append(out[:0], values[:i]...), values[i+1:]...)
		}
	}
	return values, next
}

// leap moves a code past the gaps in which n's other lists have it, as Leapfrog
// Triejoin does. It returns 0 if one of them has ended.
func (w *worker) leap(n *node, driver *cursor, code uint32) uint32 {
	for _, l := range n.within {
		if c := &w.cursors[l.id]; c != driver {
			at := c.lazy.Rank(c.values, code)
			if at == len(c.values) {
				return 0
			}
			code = c.values[at]
		}
	}
	return code
}

// shortest picks the list to walk and clips it to n's interval. A list in a
// bitmap is cheap to test against, so it is walked only if it is much shorter.
func (w *worker) shortest(n *node, from uint32) (driver *cursor, values []uint32) {
	low, high := w.interval(n)
	low = max(low, from)
	least := math.MaxInt
	for _, l := range n.within {
		c := w.seek(l)
		w.markIfPaid(c)
		clipped, cost := c.values, len(c.values)*searchCost
		if !c.marked {
			clipped = c.clip(low, high)
			cost = len(clipped)
		}
		if cost < least {
			driver, values, least = c, clipped, cost
		}
	}
	if driver.marked {
		values = driver.clip(low, high)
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
	w.work += int64(len(values) * searchCost)
	if len(rest) > shortList && len(values) > 2 {
		rest = c.clip(values[0], values[len(values)-1]+1)
	}
	for _, code := range values {
		rest = rest[c.lazy.Rank(rest, code):]
		if (len(rest) > 0 && rest[0] == code) == (absent == 0) {
			out[kept] = code
			kept++
		}
	}
	return out[:kept]
}

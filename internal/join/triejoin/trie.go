package triejoin

import (
	"sync"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

const (
	// shortList is the most entries of a stored list that are verified as soon as it is reached.
	shortList = 1024
	// rowsPerDescent is about how many rows can be verified in the time that one
	// lazy descent loses.
	rowsPerDescent = 64
)

// trie is an index. A stored one is verified where it is read, until a worker has
// descended into it so often that verifying all of it is cheaper.
type trie struct {
	*relation.Trie
	id       int
	patience int // the descents before it is opened
	// open verifies the whole. In its result, place[code] is one more than the code's
	// entry in level 0, or 0; it is nil where that level is too sparse to be worth it.
	open func() (place []uint32)
}

func newTrie(stored *relation.Trie, id, rows, domain int) *trie {
	return &trie{Trie: stored, id: id, patience: rows / rowsPerDescent, open: sync.OnceValue(func() (place []uint32) {
		if stored.Verify(); len(stored.Starts) > 0 && domain <= 16*rows {
			place = make([]uint32, domain)
			for i := stored.From; i < stored.To; i++ {
				place[stored.Values[0].Cells[i]] = i + 1
			}
		}
		return place
	})}
}

// view is what one worker knows of a trie.
type view struct {
	descents int
	opened   bool
	place    []uint32
}

// cursor is a worker's place in a list under the current values.
//
// A list that stays the same through many intersections is put in a bitmap, once
// the work it has caused would have paid for that. So an intersection still
// costs, amortised, no more than its shortest list, which the AGM bound needs.
type cursor struct {
	view   *view
	epoch  uint64 // of the variable above when values was found
	from   uint32 // the first entry of values in its level
	values []uint32
	// lazy, unless nil, is the stored array of which values is a part not yet verified.
	lazy *relation.Array

	spent  int
	marked bool     // bitmap holds values
	inMap  []uint32 // what bitmap holds
	bitmap []uint64
}

// point moves a cursor to some entries of a level.
func (c *cursor) point(level *relation.Array, from, to uint32) {
	c.from, c.spent, c.marked, c.lazy = from, 0, false, nil
	switch {
	case c.view.opened || level.Verify == nil:
		c.values = level.Cells[from:to]
	case to-from <= shortList:
		c.values = level.Slice(from, to)
	default:
		c.values, c.lazy = level.Unverified(from, to), level
	}
}

// seek brings a list's cursor up to date.
func (w *worker) seek(l *list) *cursor {
	c := &w.cursors[l.id]
	if l.above != nil && c.epoch != w.path.Epochs[l.above.v] {
		w.descend(l, c)
	}
	return c
}

// descend finds the entries below the value of the variable above. They are none if it is absent.
func (w *worker) descend(l *list, c *cursor) {
	above, code, view := w.seek(l.above), w.path.Values[l.above.v], c.view
	c.epoch = w.path.Epochs[l.above.v]
	if !view.opened {
		if view.descents++; view.descents > l.trie.patience {
			view.opened, view.place = true, l.trie.open()
		}
	}
	var next, from, to uint32 // next is one more than the entry
	if l.level == 1 && view.place != nil {
		next = view.place[code]
	} else if at := above.lazy.Rank(above.values, code); at < len(above.values) && above.values[at] == code {
		next = above.from + uint32(at) + 1
	}
	if starts := &l.trie.Starts[l.level-1]; next != 0 {
		if !view.opened {
			starts.Slice(next-1, next+1)
		}
		from, to = starts.Cells[next-1], starts.Cells[next]
	}
	if from != c.from || int(to-from) != len(c.values) {
		c.point(&l.trie.Values[l.level], from, to)
	}
}

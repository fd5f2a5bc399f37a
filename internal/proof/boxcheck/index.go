package boxcheck

import (
	"math/bits"
	"sort"
)

// Rows is the rows of an atom. Columns are all of the atom's, in the order of an index.
type Rows interface {
	Len() int
	// Stored reports an index that costs nothing to ask for. Any other is built on request.
	Stored(quadtree bool, columns []int) bool
	Trie(columns []int) Trie
	// Quadtree returns one row after another, sorted by a bit of each column in turn.
	Quadtree(columns []int) Array
}

// Array is codes, or places in another array.
type Array struct {
	Cells []uint32
	// Verify, unless nil, is called before Cells[from:to] is read.
	Verify func(from, to uint32)
}

func (a *Array) slice(from, to uint32) []uint32 {
	if a.Verify != nil {
		a.Verify(from, to)
	}
	return a.Cells[from:to]
}

func (a *Array) at(i uint32) uint32 { return a.slice(i, i+1)[0] }

// Trie is sorted rows, a column to a level. The children of entry i of level l are the
// entries Starts[l][i] up to Starts[l][i+1] of the next level, and siblings ascend.
type Trie struct {
	Values, Starts []Array
	From, To       uint32 // the entries of level 0
}

// index counts the rows in a box, and may stop when it has found enough.
type index interface {
	rowsIn(box []span, enough uint64) uint64
}

// trieIndex serves any box. It takes a seek a level if the box is single codes, then a span, then whole attributes.
type trieIndex struct {
	Trie
	attrs   []int // by level
	fingers []finger
}

// finger is the latest seek in a level: among the entries from one up to another, the first of at least code is at.
type finger struct{ from, to, code, at uint32 }

func (t *trieIndex) rowsIn(box []span, enough uint64) uint64 {
	return t.below(0, t.From, t.To, box, enough)
}

func (t *trieIndex) below(level int, from, to uint32, box []span, enough uint64) (rows uint64) {
	s, values := box[t.attrs[level]], &t.Values[level]
	for at := t.fingers[level].seek(values, from, to, s.first); at < to && rows < enough; at++ {
		code := values.at(at)
		switch {
		case code > s.last:
		case level == len(t.Starts):
			rows++
		default:
			children := t.Starts[level].slice(at, at+2)
			rows += t.below(level+1, children[0], children[1], box, enough-rows)
		}
		if code >= s.last {
			break
		}
	}
	return rows
}

// seek goes on from the latest seek in growing strides where it can, since codes mostly come in order.
func (f *finger) seek(values *Array, from, to, code uint32) uint32 {
	low, high := uint64(from), uint64(to)
	if f.from == from && f.to == to && f.code <= code {
		if low = uint64(f.at); f.code == code {
			return f.at
		}
		for stride := uint64(1); low+stride <= high; stride *= 2 {
			if values.at(uint32(low+stride-1)) >= code {
				high = low + stride - 1
				break
			}
			low += stride
		}
	}
	for low < high {
		if middle := (low + high) / 2; values.at(uint32(middle)) < code {
			low = middle + 1
		} else {
			high = middle
		}
	}
	*f = finger{from, to, code, uint32(low)}
	return f.at
}

// quadtreeIndex serves the cells of its tree, whose rows lie together between the cell's corners.
type quadtreeIndex struct {
	rows   Array
	attrs  []int // by column
	corner []uint32
}

func (q *quadtreeIndex) rowsIn(box []span, enough uint64) uint64 {
	rows := len(q.rows.Cells) / len(q.attrs)
	for column, attr := range q.attrs {
		q.corner[column] = box[attr].first
	}
	first := sort.Search(rows, func(i int) bool { return q.compare(i) >= 0 })
	for column, attr := range q.attrs {
		q.corner[column] = box[attr].last
	}
	return uint64(sort.Search(int(min(uint64(rows-first), enough)), func(i int) bool { return q.compare(first+i) > 0 }))
}

// compare orders a row and the corner by the first column of those that differ in the highest bit.
func (q *quadtreeIndex) compare(row int) (order int) {
	highest := 0
	for column, code := range q.rows.slice(uint32(row*len(q.attrs)), uint32((row+1)*len(q.attrs))) {
		if differ := bits.Len32(code ^ q.corner[column]); differ > highest {
			highest, order = differ, int(code>>(differ-1)&1)*2-1
		}
	}
	return order
}

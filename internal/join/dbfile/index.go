package dbfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// narrow is the most columns that a table may have to be indexed from each of them.
const narrow = 4

// Index is an index on some columns of a table, which count from 0.
type Index struct {
	Quadtree bool
	// Columns may be nil, for all of them. In a narrow table there is then an index
	// led by each.
	Columns []int
}

// String spells the index as the value of a flag.
func (x Index) String() string {
	kind, positions := "sorted", make([]string, len(x.Columns))
	if x.Quadtree {
		kind = "quadtree"
	}
	for i, column := range x.Columns {
		positions[i] = strconv.Itoa(column + 1)
	}
	return kind + ":" + strings.Join(positions, ",")
}

// chooseIndexes spells out a table's indexes, once each. A sorted index on one
// column is that column's list of codes, and needs no entry.
func chooseIndexes(source Source) (entries []indexEntry, err error) {
	t, wanted := source.Table, source.Indexes
	if t.Width == 0 {
		return nil, nil
	}
	if len(wanted) == 0 && t.Filled <= narrow {
		wanted = []Index{{}}
	}
	var all []uint32
	for column := range t.Filled {
		all = append(all, uint32(column))
	}
	add := func(quadtree bool, columns ...[]uint32) {
		e := indexEntry{quadtree: quadtree}
		for _, column := range slices.Concat(columns...) {
			if !slices.Contains(e.columns, column) {
				e.columns = append(e.columns, column)
			}
		}
		if (quadtree || len(e.columns) > 1) && !slices.ContainsFunc(entries, e.equals) {
			entries = append(entries, e)
		}
	}
	for _, index := range wanted {
		var leading []uint32
		for _, column := range index.Columns {
			if column < 0 || column >= t.Width {
				return nil, fmt.Errorf("an index on %s uses column %d, and %s has %d columns", source.Name, column+1, t.Name, t.Width)
			}
			leading = append(leading, uint32(column))
		}
		switch {
		case leading == nil && t.Filled <= narrow:
			for first := range all {
				add(index.Quadtree, all[first:], all)
			}
		case leading == nil || t.Filled <= narrow && !index.Quadtree:
			add(index.Quadtree, leading, all)
		default:
			add(index.Quadtree, leading)
		}
	}
	return entries, nil
}

func (e indexEntry) equals(other indexEntry) bool {
	return e.quadtree == other.quadtree && slices.Equal(e.columns, other.columns)
}

// mirrors reports two indexes that are alike but for exchanging the first two columns.
func (e indexEntry) mirrors(other indexEntry) bool {
	return e.quadtree == other.quadtree && slices.EqualFunc(e.columns, other.columns, func(a, b uint32) bool {
		return a+b == 1 || a == b && a > 1
	})
}

// writeIndex sorts rows of codes and writes them. It takes over codes. The first
// level of a trie is in the file already.
func (o *output) writeIndex(e *indexEntry, codes []uint32, firstLevel extent) {
	rows, order := relation.New(len(e.columns), codes), inOrder(len(e.columns))
	if e.quadtree {
		e.values = []extent{o.whole(rows.Quadtree(order).Cells)}
		return
	}
	trie := rows.Trie(order)
	e.values = []extent{firstLevel}
	for level := range trie.Starts {
		e.starts = append(e.starts, o.whole(trie.Starts[level].Cells))
		e.values = append(e.values, o.whole(trie.Values[level+1].Cells))
	}
}

// inOrder returns the numbers below n.
func inOrder(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

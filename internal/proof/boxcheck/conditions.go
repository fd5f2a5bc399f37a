package boxcheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// condition is an atom or a comparison, over the certificate's attributes.
type condition struct {
	text  string
	attrs []int
	// testFor returns the best test of boxes whose prefixes have the given lengths.
	testFor func(lengths []uint8) test
}

// test tells whether a condition fails at every point of a box.
type test struct {
	rulesOut func(box []span) bool
	cost     cost
}

// cost ranks tests, so that an index is built only for a box that no other test explains.
type cost uint8

const (
	stored   cost = iota // no index, or one that a database holds
	searched             // the index that a search in the certificate's order would have built
	another              // some other index
	scanned              // no index finds the box by a seek
	// narrower is added if the box also restricts attributes that the condition lacks.
	narrower
)

func newConditions(q *Query, places []int) (conditions []*condition) {
	for _, c := range q.Comparisons {
		conditions = append(conditions, newComparison(q, c, places))
	}
	for _, a := range q.Atoms {
		conditions = append(conditions, newAtom(q, a, places))
	}
	if q.Contradicted {
		conditions = append(conditions, &condition{text: "a condition without variables", testFor: always(func([]span) bool { return true })})
	}
	return conditions
}

func always(rulesOut func([]span) bool) func([]uint8) test {
	return func([]uint8) test { return test{rulesOut, stored} }
}

// testsFor returns a test for each condition, the cheapest first.
func testsFor(conditions []*condition, lengths []uint8) []test {
	tests := make([]test, len(conditions))
	for i, c := range conditions {
		tests[i] = c.testFor(lengths)
		for attr, length := range lengths {
			if length > 0 && !slices.Contains(c.attrs, attr) {
				tests[i].cost += narrower
				break
			}
		}
	}
	slices.SortStableFunc(tests, func(a, b test) int { return cmp.Compare(a.cost, b.cost) })
	return tests
}

func newComparison(q *Query, c Comparison, places []int) *condition {
	attrs, other := []int{places[c.Left]}, "a constant"
	if c.Right != Constant {
		attrs, other = append(attrs, places[c.Right]), q.Names[c.Right]
	}
	return &condition{fmt.Sprintf("the comparison of %s with %s", q.Names[c.Left], other), attrs, always(func(box []span) bool {
		left, right := box[attrs[0]], span{c.Code, c.Code}
		if len(attrs) == 2 {
			right = box[attrs[1]]
		}
		mayHold := c.Less && left.first < right.last || c.Greater && left.last > right.first ||
			c.Equal && left.first <= right.last && right.first <= left.last
		return !mayHold
	})}
}

// atom finds the rows of an Atom in boxes.
type atom struct {
	Atom
	attrs   []int // by column
	width   uint8
	indexes map[string]index
}

func newAtom(q *Query, of Atom, places []int) *condition {
	a := &atom{Atom: of, width: uint8(q.Width), indexes: map[string]index{}}
	var names []string
	for _, v := range a.Vars {
		a.attrs, names = append(a.attrs, places[v]), append(names, q.Names[v])
	}
	kind := "atom"
	if a.Negated {
		kind = "negated atom"
	}
	return &condition{fmt.Sprintf("the %s of %s on %s", kind, a.Table, strings.Join(names, ", ")), a.attrs, a.testFor}
}

// testFor asks that a box hold no row or, for a negated atom, nothing but rows.
func (a *atom) testFor(lengths []uint8) test {
	free := 0
	for _, attr := range a.attrs {
		free += int(a.width - lengths[attr])
	}
	rows, enough := uint64(a.Rows.Len()), uint64(1)
	switch {
	case a.Negated && rows>>free == 0:
		return test{func([]span) bool { return false }, stored}
	case a.Negated:
		enough <<= free
	case rows == 0 || free == int(a.width)*len(a.attrs):
		return test{func([]span) bool { return rows == 0 }, stored}
	}
	quadtree, columns, cost := a.chooseIndex(lengths)
	var x index
	return test{func(box []span) bool {
		if x == nil {
			x = a.index(quadtree, columns)
		}
		return (x.rowsIn(box, enough) == enough) == a.Negated
	}, cost}
}

// chooseIndex puts the columns with the longest prefixes first, as every index that has such a box for a gap does.
func (a *atom) chooseIndex(lengths []uint8) (quadtree bool, columns []int, _ cost) {
	length := func(column int) uint8 { return lengths[a.attrs[column]] }
	partial := 0
	for column := range a.attrs {
		if columns = append(columns, column); length(column)%a.width != 0 {
			partial++
		}
	}
	inOrder := func(x, y int) int { return cmp.Compare(a.attrs[x], a.attrs[y]) }
	slices.SortFunc(columns, func(x, y int) int { return cmp.Or(cmp.Compare(length(y), length(x)), inOrder(x, y)) })
	seekable, cell := partial <= 1, length(columns[0])-length(columns[len(columns)-1]) <= 1

	tries := 720 // Every order of six columns.
	var findStored func(from int) bool
	findStored = func(from int) bool {
		if from == len(columns) {
			tries--
			quadtree = !seekable || !a.Rows.Stored(false, columns)
			return !quadtree || cell && a.Rows.Stored(true, columns)
		}
		for i := from; i < len(columns) && length(columns[i]) == length(columns[from]) && tries > 0; i++ {
			if columns[from], columns[i] = columns[i], columns[from]; findStored(from + 1) {
				return true
			}
			columns[from], columns[i] = columns[i], columns[from]
		}
		return false
	}
	switch {
	case !seekable && !cell:
		return false, columns, scanned
	case findStored(0):
		return quadtree, columns, stored
	case slices.IsSortedFunc(columns, inOrder):
		return !seekable, columns, searched
	}
	return !seekable, columns, another
}

func (a *atom) index(quadtree bool, columns []int) index {
	key := fmt.Sprint(quadtree, columns)
	if a.indexes[key] != nil {
		return a.indexes[key]
	}
	attrs := make([]int, len(columns))
	for i, column := range columns {
		attrs[i] = a.attrs[column]
	}
	if quadtree {
		a.indexes[key] = &quadtreeIndex{a.Rows.Quadtree(columns), attrs, make([]uint32, len(attrs))}
	} else {
		a.indexes[key] = &trieIndex{a.Rows.Trie(columns), attrs, make([]finger, len(attrs))}
	}
	return a.indexes[key]
}

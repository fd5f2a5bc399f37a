package boxcheck

import (
	"cmp"
	"slices"
	"sort"
)

// variable is an attribute's place in the tree, with the boxes and conditions that end at it.
type variable struct {
	attr     int
	parent   *variable
	children []*variable
	// needs has a bit for each ancestor that a box or a condition at or below it mentions.
	needs uint64
	// kept says that the head has it, and leads that the head has it or a variable below it.
	kept, leads bool
	checks      []pointTest
	stages      []stage // of countDistinct, once it has started here

	shapes  []*shape // the least dependent on recent variables first
	byShape map[string]*shape

	memories [modes]*table[outcome] // nil where nothing can recur
	covered  map[string]*region
	hopeful  []*region // those of covered that have credit

	// The rest describes the latest sweep.
	epoch uint64 // rises with each code that it takes
	// reason has the prefix of each ancestor's code on which the boxes used so far depend.
	reason []uint8
	lists  []list
	paid   int    // so many of the lists are in reason, or there is no need of one
	open   uint64 // no list covers a code from the current one up to this
}

// shape holds the boxes that end at one variable and have prefixes of the same lengths before it.
type shape struct {
	*table[int] // a place in spans, from 1
	spans       [][]span
}

// list is what the boxes of a shape cover of a variable, given its ancestors' codes.
type list struct {
	spans []span // ascending and apart, from the first that has not been passed
	shape *shape
}

// add takes a box. lengths are those of the attributes before the variable.
func (v *variable) add(lengths []uint8, box []span, width uint8) {
	s := v.byShape[string(lengths)]
	if s == nil {
		s = &shape{table: newTable[int](slices.Clone(lengths), width), spans: make([][]span, 1)}
		v.byShape[string(lengths)], v.shapes = s, append(v.shapes, s)
		for _, f := range s.fields {
			v.needs |= 1 << f.attr
		}
	}
	place, _ := s.get(box)
	if place == 0 {
		place, s.spans = len(s.spans), append(s.spans, nil)
		s.put(box, place)
	}
	s.spans[place] = append(s.spans[place], box[v.attr])
}

// sortBoxes readies the boxes for sweeps.
func (v *variable) sortBoxes() {
	slices.SortFunc(v.shapes, func(a, b *shape) (order int) {
		for attr := v.attr - 1; attr >= 0 && order == 0; attr-- {
			order = cmp.Compare(a.lengths[attr], b.lengths[attr])
		}
		return order
	})
	for _, s := range v.shapes {
		for place, spans := range s.spans {
			slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
			merged := spans[:0]
			for _, next := range spans {
				if n := len(merged); n > 0 && uint64(next.first) <= uint64(merged[n-1].last)+1 {
					merged[n-1].last = max(merged[n-1].last, next.last)
				} else {
					merged = append(merged, next)
				}
			}
			s.spans[place] = merged
		}
	}
}

// begin starts a sweep below a point of the ancestors.
func (v *variable) begin(point []span) {
	clear(v.reason)
	v.lists, v.paid, v.open = v.lists[:0], 0, 0
	for _, s := range v.shapes {
		if place, _ := s.get(point); place != 0 {
			v.lists = append(v.lists, list{s.spans[place], s})
		}
	}
}

// nextOpen returns the first code, from one on, that no list covers, or else size. It
// draws on a further list only where those that it has used leave a code open.
func (v *variable) nextOpen(code, size uint64, steps *uint64) uint64 {
	for code >= v.open && code < size {
		*steps++
		before, open := code, size
		for i := 0; i < len(v.lists) && (i < v.paid || code == before); i++ {
			l := &v.lists[i]
			if l.pass(code); len(l.spans) == 0 {
				if v.lists = slices.Delete(v.lists, i, i+1); i < v.paid {
					v.paid--
				}
				i--
			} else if next := l.spans[0]; uint64(next.first) > code {
				open = min(open, uint64(next.first))
			} else if code = uint64(next.last) + 1; i >= v.paid {
				v.pay(i)
			}
		}
		if code == before {
			v.open = open
		}
	}
	return code
}

// pay adds a list to those that are used.
func (v *variable) pay(i int) {
	l := v.lists[i]
	v.dependOn(l.shape.lengths)
	copy(v.lists[v.paid+1:], v.lists[v.paid:i])
	v.lists[v.paid] = l
	v.paid++
}

func (v *variable) dependOn(lengths []uint8) {
	for attr := range v.reason {
		v.reason[attr] = max(v.reason[attr], lengths[attr])
	}
}

// pass drops the spans that end before a code.
func (l *list) pass(code uint64) {
	const near = 8
	for i, s := range l.spans[:min(near, len(l.spans))] {
		if uint64(s.last) >= code {
			l.spans = l.spans[i:]
			return
		}
	}
	l.spans = l.spans[sort.Search(len(l.spans), func(i int) bool { return uint64(l.spans[i].last) >= code }):]
}

package factors

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
)

// Matching makes the parts of a split bucket agree on their common variables, which tightens the bounds.
var Matching = technique.New("matching")

// search looks for the heaviest assignments by branch and bound, in logarithms.
//
// Its bounds come from eliminating with maxima for sums. A bucket whose bag is too large is
// split, and each part takes the maximum by itself, which can only overrate an assignment
// (Kask and Dechter, 2001). If none is split the bounds are exact, and the search never errs.
type search struct {
	*buckets[float64]
	exact bool
	slack float64 // what rounding may have added to a bound

	// The search sets the variables from the last place to the first, and is now at one.
	at      int
	byPlace []int
	options [][]option // by place: the states that are still to be tried, the best last
}

// option is a state with a bound on the assignments that have it and those of the later variables.
type option struct {
	state int
	bound float64
}

// leaders are the best assignments so far, the best first.
type leaders struct {
	top     int
	states  [][]int
	weights []float64
}

// toBeat returns the weight that an assignment must pass.
func (l *leaders) toBeat() float64 {
	if len(l.weights) < l.top {
		return math.Inf(-1)
	}
	return l.weights[l.top-1]
}

// offer reports whether an assignment is new. Its weight may be off by the slack from when it was first offered.
func (l *leaders) offer(states []int, weight, slack float64) bool {
	after := func(weight float64) int {
		return sort.Search(len(l.weights), func(i int) bool { return l.weights[i] < weight })
	}
	if slices.ContainsFunc(l.states[after(weight+1e3*slack):after(weight-1e3*slack)], func(known []int) bool { return slices.Equal(known, states) }) {
		return false
	}
	place, kept := after(weight), min(len(l.weights), l.top-1)
	l.states, l.weights = slices.Insert(l.states[:kept], place, states), slices.Insert(l.weights[:kept], place, weight)
	return true
}

// newSearch makes the bounds from bags of up to about so many cells. It returns nil if the
// messages pass the room, in cells, or if the context ends.
func newSearch(ctx context.Context, e *eliminator, cells, room float64) (s *search, work int64) {
	b := newBuckets(ctx, e.graph, e.planner.best, semiring[float64](logs{}), e.Threads)
	s = &search{buckets: b, exact: true, at: len(b.vars), byPlace: make([]int, len(b.vars)), options: make([][]option, len(b.vars)+1)}
	b.fill()
	for _, own := range b.all {
		for _, t := range own.given {
			least, most := extremes(t)
			s.slack += max(most, -least) * 0x1p-48
		}
	}
	if s.needs(cells) > room {
		return nil, b.work
	}
	for i := 0; i < len(b.vars) && b.err == nil; i++ {
		parts := s.split(b.all[i].tables(), cells)
		if s.exact = s.exact && len(parts) == 1; len(parts) > 1 && !e.Off.Has(Matching) {
			s.match(parts)
		}
		for _, part := range parts {
			b.send(i, part)
		}
	}
	if s.options[s.at] = []option{{bound: b.total().cells[0]}}; b.err != nil {
		return nil, b.work
	}
	return s, b.work
}

// needs returns the cells of all messages, by a rehearsal with tables that have only their scopes.
func (s *search) needs(bag float64) (cells float64) {
	messages := make([][]*table[float64], len(s.all))
	for i := range s.vars {
		for _, part := range s.split(slices.Concat(s.all[i].given, messages[i]), bag) {
			t := &table[float64]{scope: union(part...)[1:]}
			cells, messages[s.bucketOf(t)] = cells+s.cells(t.scope), append(messages[s.bucketOf(t)], t)
		}
	}
	return cells
}

func (s *search) cells(scope []int32) float64 {
	cells := 1.0
	for _, v := range scope {
		cells *= float64(s.sizes[v])
	}
	return cells
}

// split puts each table, from the largest on, into the first part that has room for it.
func (s *search) split(tables []*table[float64], cells float64) (parts [][]*table[float64]) {
	slices.SortStableFunc(tables, func(a, b *table[float64]) int { return cmp.Compare(s.cells(b.scope), s.cells(a.scope)) })
	var bags []*table[float64] // without cells
	for _, t := range tables {
		i := slices.IndexFunc(bags, func(bag *table[float64]) bool { return s.cells(union(bag, t)) <= max(cells, s.cells(bag.scope)) })
		if i < 0 {
			i, parts, bags = len(parts), append(parts, nil), append(bags, &table[float64]{})
		}
		parts[i], bags[i].scope = append(parts[i], t), union(bags[i], t)
	}
	return parts
}

// match adds a table to each part, after which all have the same maxima for each assignment
// of their common variables. The new tables add up to 0 (Ihler, Flerova, Dechter and Otten, UAI 2012).
func (s *search) match(parts [][]*table[float64]) {
	common := union(parts[0]...)
	for _, part := range parts[1:] {
		own := union(part...)
		common = slices.DeleteFunc(common, func(v int32) bool { return !slices.Contains(own, v) })
	}
	mean, maxima := make([]float64, s.size(common)), make([]*table[float64], len(parts))
	for i, part := range parts {
		maxima[i] = s.project(part, common)[0]
		for k, x := range maxima[i].cells {
			mean[k] += x / float64(len(parts))
		}
	}
	for i := range parts {
		shift := &table[float64]{scope: common, cells: slices.Clone(mean)}
		s.divide(shift.cells, maxima[i].cells)
		parts[i] = append(parts[i], shift)
	}
}

// run goes on within the budget, and reports whether the leaders are proved best. It calls
// improved at the end, if they have changed.
func (s *search) run(l *leaders, work *budget.Budget, improved func()) (done bool) {
	changed := false
	defer func() {
		if changed {
			improved()
		}
	}()
	for steps := 1; s.at <= len(s.vars); steps++ {
		if steps%64 == 0 && work.Over() {
			return false
		}
		open := s.options[s.at]
		last := len(open) - 1
		if last < 0 || open[last].bound <= l.toBeat()+s.slack {
			s.at++
			continue
		}
		next := open[last]
		if s.options[s.at] = open[:last]; s.at < len(s.vars) {
			s.byPlace[s.at] = next.state
		}
		if s.at > 0 {
			s.at--
			s.expand(next.bound, work)
		} else if work.Spend(len(s.states)); l.offer(s.byVariable(s.byPlace), next.bound, s.slack) {
			changed = true
		}
	}
	return true
}

// expand bounds each state of the variable at hand: its bucket's tables take the place of the messages that it sent.
func (s *search) expand(bound float64, work *budget.Budget) {
	own := &s.all[s.at]
	for _, t := range own.sent {
		at := 0
		for _, v := range t.scope {
			at = at*s.sizes[v] + s.byPlace[v]
		}
		bound -= t.cells[at]
	}
	options := s.options[s.at][:0]
	for state := range s.sizes[s.at] {
		options = append(options, option{state, bound})
	}
	for _, tables := range [][]*table[float64]{own.given, own.messages} {
		for _, t := range tables {
			at, step := s.row(t, s.byPlace)
			for state := range options {
				options[state].bound += t.cells[at+state*step]
			}
			work.Spend(1 + (len(t.scope)+len(options))/4)
		}
	}
	slices.SortFunc(options, func(a, b option) int { return cmp.Or(cmp.Compare(a.bound, b.bound), b.state-a.state) })
	s.options[s.at] = options
	work.Spend(3)
}

// Package aggregate has the semiring of count, sum, min, max and avg.
package aggregate

import (
	"context"
	"strconv"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/join/decimal"
	"github.com/geosat-solver/geosat/internal/join/fold"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/memo"
	"github.com/geosat-solver/geosat/internal/join/query"
)

// Aggregate is one cell of each group.
type Aggregate struct {
	Function query.Function
	Var      int                      // unless it is a count
	Text     func(code uint32) string // spells the variable's values
}

// Request is the aggregates of a join. All values that are summed are numerals or null.
type Request struct {
	Aggregates []Aggregate
	HasNull    bool // code 0 is null, which only a count takes in
	Rounded    bool // sums and averages are written as floats
}

// Groups is [fold.Groups] with a cell for each aggregate. The walkers count all
// variables. A head without variables has one group, even of no solutions.
func (r Request) Groups(ctx context.Context, p fold.Problem, yield func(values []uint32, cells []string) bool) error {
	var weighed hypergraph.Set
	for _, a := range r.Aggregates {
		if a.Function != query.Count {
			weighed |= 1 << a.Var
		}
	}
	newRing := func() fold.Semiring[summary] { return r.newSemiring(weighed, p.Join.Domain) }
	empty := true
	err := fold.Groups(ctx, p, fold.Sum[summary]{Weighed: weighed, Factor: summary{count: one}, Semiring: newRing}, func(values []uint32, cells []string) bool {
		empty = false
		return yield(values, cells)
	})
	if err == nil && empty && p.Join.Head == 0 {
		cells, _ := newRing().Cells(ctx, summary{})
		yield(nil, cells)
	}
	return err
}

var one = bignum.NatOf(1)

// summary describes a set of solutions.
type summary struct {
	count   bignum.Nat
	columns []column // for each weighed variable; nil if they have none of those
}

// column describes a variable's values in the solutions where it is not null.
type column struct {
	count       bignum.Nat
	sum         decimal.Number
	least, most uint32
}

func (c column) plus(d column) column {
	if c.count.IsZero() {
		return d
	} else if d.count.IsZero() {
		return c
	}
	return column{c.count.Add(d.count), c.sum.Add(d.sum), min(c.least, d.least), max(c.most, d.most)}
}

func (c column) times(n bignum.Nat) column {
	if !c.count.IsZero() {
		c.count, c.sum = c.count.Mul(n), c.sum.Mul(decimal.OfNat(n))
	}
	return c
}

type semiring struct {
	Request
	weighed hypergraph.Set
	summed  [64]func(code uint32) string // by variable; nil if it needs no sum
	numbers memo.Pages[parsed]
	room    []column // yet to be handed out
}

type parsed struct {
	decimal.Number
	known bool
}

func (r Request) newSemiring(weighed hypergraph.Set, domain int) *semiring {
	s := &semiring{Request: r, weighed: weighed, numbers: memo.NewPages[parsed](domain)}
	for _, a := range r.Aggregates {
		if a.Function.Adds() {
			s.summed[a.Var] = a.Text
		}
	}
	return s
}

// place returns where a weighed variable is among a summary's columns.
func (s *semiring) place(v int) int { return (s.weighed & (1<<v - 1)).Len() }

func (s *semiring) newColumns() (columns []column) {
	const atOnce = 8
	n := s.weighed.Len()
	if len(s.room) < n {
		s.room = make([]column, atOnce*n)
	}
	columns, s.room = s.room[:n:n], s.room[n:]
	return columns
}

func (s *semiring) OfCount(n bignum.Nat) summary { return summary{count: n} }
func (s *semiring) IsZero(a summary) bool        { return a.count.IsZero() }

func (s *semiring) Weigh(v int, values []uint32) summary { return s.SumLeaf(v, values[v:v+1]) }

// SumLeaf implements [fold.LeafSummer].
func (s *semiring) SumLeaf(v int, codes []uint32) summary {
	total := summary{count: bignum.NatOf(uint64(len(codes)))}
	if s.HasNull && codes[0] == 0 {
		if codes = codes[1:]; len(codes) == 0 {
			return total
		}
	}
	c := column{count: bignum.NatOf(uint64(len(codes))), least: codes[0], most: codes[len(codes)-1]}
	if text := s.summed[v]; text != nil {
		for _, code := range codes {
			x := s.numbers.At(code)
			if !x.known {
				x.Number, x.known = decimal.Parse(text(code))
			}
			c.sum = c.sum.Add(x.Number)
		}
	}
	total.columns = s.newColumns()
	total.columns[s.place(v)] = c
	return total
}

func (s *semiring) Add(a, b summary) summary {
	total := summary{a.count.Add(b.count), a.columns}
	if a.columns == nil {
		total.columns = b.columns
	} else if b.columns != nil {
		total.columns = s.newColumns()
		for i := range total.columns {
			total.columns[i] = a.columns[i].plus(b.columns[i])
		}
	}
	return total
}

// Mul pairs each solution of one set with each of the other, which has other variables.
func (s *semiring) Mul(a, b summary) summary {
	product := summary{count: a.count.Mul(b.count)}
	switch {
	case product.count.IsZero(), a.columns == nil && b.columns == nil:
	case a.columns == nil && a.count == one:
		return b
	case b.columns == nil && b.count == one:
		return a
	default:
		product.columns = s.newColumns()
		for i, c := range a.columns {
			product.columns[i] = c.times(b.count)
		}
		for i, c := range b.columns {
			product.columns[i] = product.columns[i].plus(c.times(a.count))
		}
	}
	return product
}

func (s *semiring) Cells(_ context.Context, total summary) ([]string, error) {
	cells := make([]string, len(s.Aggregates))
	for i, a := range s.Aggregates {
		if a.Function != query.Count {
			if total.columns != nil {
				cells[i] = s.cell(a, total.columns[s.place(a.Var)])
			}
		} else if word, fits := total.count.Word(); fits {
			cells[i] = strconv.FormatUint(word, 10)
		} else {
			cells[i] = total.count.Int().String()
		}
	}
	return cells, nil
}

func (s *semiring) cell(a Aggregate, c column) string {
	switch {
	case c.count.IsZero():
		return ""
	case a.Function == query.Min:
		return a.Text(c.least)
	case a.Function == query.Max:
		return a.Text(c.most)
	case a.Function == query.Sum && s.Rounded:
		return decimal.Rounded(c.sum.Float())
	case a.Function == query.Sum:
		return c.sum.String()
	}
	mean := c.sum.Over(decimal.OfNat(c.count))
	if s.Rounded {
		return decimal.Rounded(wide.FromRat(mean))
	} else if x, ends := decimal.OfRat(mean); ends {
		return x.String()
	}
	return mean.String()
}

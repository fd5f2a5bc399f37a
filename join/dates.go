package join

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"math/bits"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// A column in which every date is like 03/04/2021 fits several orders of day and
// month. If that could matter, the query is answered under each, with all such
// columns and constants read alike, and fails unless the answers are the same.

// doubt is the orders that some dates leave open, with an example.
type doubt struct {
	orders calendar.Order
	example
}

// example is a cell or a constant for a message.
type example struct {
	where, text string
	traits      profile.Traits // under the reading of its column
	reading     value.Reading
}

func (e example) String() string { return fmt.Sprintf("%s: %.40q", e.where, e.text) }

// examples returns the samples of a column.
func (c *compiler) examples(col column) (all []example) {
	r := c.dict.readings[col]
	for _, s := range c.dict.profiles[col].Samples {
		all = append(all, example{col.where(s.Cell), s.Text, s.Under(r), r})
	}
	return all
}

func (c *compiler) exampleOf(k constant) example {
	r := c.constantReading(k.column, k.Text)
	return example{"the query", k.Text, profile.TraitsOf(k.Text).Under(r), r}
}

// find returns the first example that has one of some traits and none of some others.
func find(examples []example, oneOf, noneOf profile.Traits) (example, bool) {
	if i := slices.IndexFunc(examples, func(e example) bool { return e.traits&oneOf != 0 && e.traits&noneOf == 0 }); i >= 0 {
		return examples[i], true
	}
	return example{}, false
}

// pick returns the order that this compilation takes of some that fit.
func (c *compiler) pick(orders calendar.Order) calendar.Order {
	return cmp.Or(orders&c.trial, orders.First())
}

func several(orders calendar.Order) bool { return bits.OnesCount8(uint8(orders)) > 1 }

// decideDates gives each column of a group its order of day and month, and notes any doubt.
func (c *compiler) decideDates(g group) error {
	if c.dict.readings[g.columns[0]].DatesAsText {
		return nil
	}
	var (
		doubts []doubt
		each   []calendar.Order // of the columns with dates
	)
	// Exchanging day and month everywhere keeps equal dates equal, and changes nothing else if nothing else is asked.
	matters := g.ordered || len(g.constants) > 0
	for _, col := range g.columns {
		r := c.dict.readings[col]
		orders, open := c.dict.profiles[col].Orders(r)
		if open && orders == 0 && c.compares(col) {
			return c.clash(col)
		}
		r.Order = c.pick(orders)
		c.dict.readings[col] = r
		examples := c.examples(col)
		if e, found := find(examples, profile.Triple, 0); found {
			if each = append(each, orders); several(orders) {
				doubts = append(doubts, doubt{orders, e})
			}
		}
		_, fixed := find(examples, profile.Date, profile.Triple)
		_, shifted := find(examples, profile.Shifted, 0)
		matters = matters || fixed || shifted
	}
	for _, k := range g.constants {
		e := c.exampleOf(k)
		if orders := e.traits.Orders(); several(orders) && !e.traits.Fits(c.dict.readings[k.column].Order) {
			doubts = append(doubts, doubt{orders, e})
		}
	}
	if matters || len(slices.Compact(each)) > 1 {
		c.doubts = append(c.doubts, doubts...)
	}
	return nil
}

// clash is the error for a column whose dates fit no order.
func (c *compiler) clash(col column) error {
	const advice = "--text compares the column as written"
	fits, earlier := cmp.Or(col.table.Dates, calendar.AnyOrder), example{}
	for _, e := range c.examples(col) {
		own := calendar.Order(e.traits & profile.Triple)
		switch {
		case own == 0, own&fits == fits:
		case own&fits != 0:
			fits, earlier = own&fits, e
		case col.table.Dates != 0:
			return fmt.Errorf("%v is no date under --dates %v, only under %v; --dates NAME=ORDER sets one table's order, and %s", e, fits, own, advice)
		default:
			return fmt.Errorf("%v is a date only as %v, and %v only as %v, so no --dates fits their column; mend the file, or %s", e, own, earlier, fits, advice)
		}
	}
	return nil
}

// checkDates warns of what the dates of a group are taken to mean, and of what none of them can equal.
func (c *compiler) checkDates(g group) {
	if !c.compares(g.columns[0]) {
		return
	}
	var parties [][]example
	for _, col := range g.columns {
		parties = append(parties, c.examples(col))
	}
	for _, k := range g.constants {
		parties = append(parties, []example{c.exampleOf(k)})
	}
	all := slices.Concat(parties...)
	if e, found := find(all, profile.Shifted, 0); found {
		if plain, mixed := find(all, profile.Date, profile.Zoned); mixed {
			c.warn(fmt.Sprintf("%v has a time zone and %v has none, so the latter is taken for UTC", e, plain))
		}
	}
	if e, found := find(all, profile.ShortYear, 0); found && (g.ordered || len(parties) > 1) {
		key, _ := e.reading.Key(e.text)
		c.warn(fmt.Sprintf("%v is read as %s, since a year of two digits is from 1969 to 2068 (--dates or --text reads it otherwise)", e, key))
	}
	if !g.ordered {
		c.checkKinds(parties)
	}
}

// checkKinds warns of a column or a constant that has no date, or no time, to equal those of another.
func (c *compiler) checkKinds(parties [][]example) {
	const moments = profile.Date | profile.Clock
	for _, party := range parties {
		e, found := find(party, moments, 0)
		if !found || slices.ContainsFunc(party, func(e example) bool { return e.traits&(moments|profile.NullWord) == 0 }) {
			continue
		}
		for _, other := range parties {
			alike := func(e example) bool {
				_, found := find(party, e.traits&(moments|profile.NullWord), 0)
				return found
			}
			if len(other) > 0 && !slices.ContainsFunc(other, alike) {
				c.warn(fmt.Sprintf("%v is not a %s, so it equals none such as %v", other[0], e.kind(), e))
				return
			}
		}
	}
}

func (e example) kind() string {
	if e.traits&profile.Clock != 0 {
		return "time of day"
	}
	return "date"
}

// settle fails unless a plan has the answers that the other orders of its doubts give.
func (p *Plan) settle(ctx context.Context, prepare func(calendar.Order) (*Plan, error)) error {
	doubts := p.doubts
	var orders calendar.Order
	for _, d := range doubts {
		orders |= d.orders &^ d.orders.First()
	}
	if orders == 0 {
		return nil
	}
	seed := maphash.MakeSeed()
	own, err := p.digest(ctx, seed)
	if err != nil {
		return err
	}
	if own.rows > mostRowsCompared {
		return doubts[0].error("the answers are too many to tell whether they depend on which")
	}
	for ; orders != 0; orders &^= orders.First() {
		other, err := prepare(orders.First())
		if err != nil {
			return err
		}
		if theirs, err := other.digest(ctx, seed); err != nil {
			return err
		} else if theirs != own {
			return doubts[slices.IndexFunc(doubts, func(d doubt) bool { return d.orders&orders.First() != 0 })].error("the answer depends on which")
		}
	}
	return nil
}

func (d doubt) error(reason string) error {
	var readings []string
	for orders := d.orders; orders != 0; orders &^= orders.First() {
		d.reading.Order = orders.First()
		key, _ := d.reading.Key(d.text)
		readings = append(readings, fmt.Sprintf("%s under --dates %v", key, d.reading.Order))
	}
	return fmt.Errorf("%v is %s; nothing settles the order, and %s", d.example, strings.Join(readings, " and "), reason)
}

// mostRowsCompared bounds the listing that settle adds to a count.
const mostRowsCompared = 1 << 24

// digest is equal for equal sets of rows, and for others once in 2^64.
type digest struct{ rows, sum uint64 }

func (p *Plan) digest(ctx context.Context, seed maphash.Seed) (d digest, _ error) {
	plain := *p
	plain.options.Tetris = nil
	var h maphash.Hash
	h.SetSeed(seed)
	for row, err := range plain.Rows(ctx) {
		if d.rows++; err != nil || d.rows > mostRowsCompared {
			return d, err
		}
		h.Reset()
		for _, cell := range row {
			maphash.WriteComparable(&h, len(cell))
			h.WriteString(cell)
		}
		d.sum += h.Sum64()
	}
	return d, nil
}

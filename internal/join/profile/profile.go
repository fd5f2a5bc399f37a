// Package profile sums up a column in a few of its cells, and decides from those
// how the column is read. A database stores just these samples, so a stored table
// is read, and warned of, as its text is.
package profile

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Sample is a cell that stands for all those with its traits.
type Sample struct {
	tablefile.Cell
	Traits
}

// Profile describes a column.
type Profile struct {
	// Samples has, by their lines, the first cell with each set of traits, of each
	// length among hexadecimal ones, and each word that looks null.
	Samples []Sample

	table  *tablefile.Table
	column int
}

// class is equal for the cells for which one sample stands.
type class struct {
	traits Traits
	length uint8
	word   string
}

// New profiles a column from its distinct cells, or from its samples, in any order.
func New(table *tablefile.Table, column int, cells iter.Seq[tablefile.Cell]) *Profile {
	var (
		first = map[class]Sample{}
		last  class
		kept  Sample // of last
	)
	for cell := range cells {
		s := Sample{cell, TraitsOf(cell.Text)}
		k := class{traits: s.Traits}
		if s.Traits&NullWord != 0 {
			k.word = s.Text
		} else if s.Traits&hex != 0 {
			k.length = uint8(min(len(s.Text), 255))
		}
		if k != last {
			last, kept = k, first[k]
		}
		if kept.Text == "" || s.Line <= kept.Line && compareSamples(s, kept) < 0 {
			first[k], kept = s, s
		}
	}
	return &Profile{slices.SortedFunc(maps.Values(first), compareSamples), table, column}
}

func compareSamples(a, b Sample) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), strings.Compare(a.Text, b.Text))
}

// Find returns the first sample that, under a reading, has one of some traits and none of some others.
func (p *Profile) Find(r value.Reading, oneOf, noneOf Traits) (Sample, bool) {
	for _, s := range p.Samples {
		if t := s.Under(r); t&oneOf != 0 && t&noneOf == 0 {
			return s, true
		}
	}
	return Sample{}, false
}

// Has reports a cell with one of some traits, however the column is read.
func (p *Profile) Has(oneOf Traits) bool { return p.has(everyDate, oneOf, 0) }

// HasText reports a cell that is no numeral.
func (p *Profile) HasText() bool {
	return slices.ContainsFunc(p.Samples, func(s Sample) bool { return s.Traits&Numeral == 0 })
}

func (p *Profile) has(r value.Reading, oneOf, noneOf Traits) bool {
	_, found := p.Find(r, oneOf, noneOf)
	return found
}

// everyDate takes all that could be a date for one, but for numerals.
var everyDate = value.Reading{ShortYears: true}

// Hexadecimal reports a column of ids such as 5c1fa9, among which 1e5 is no number:
// all its cells are hexadecimal, some are no numerals, and either one has an
// exponent or they are all as long as each other and too long for house numbers.
func (p *Profile) Hexadecimal() bool {
	const shortestID = 6
	var lengths []int
	for _, s := range p.Samples {
		if s.Traits&NullWord != 0 {
			continue
		}
		if lengths = append(lengths, len(s.Text)); s.Traits&hex == 0 {
			return false
		}
	}
	return p.table.Codes != tablefile.No && p.has(everyDate, hex, Numeral) &&
		(p.Has(exponent) || slices.Min(lengths) == slices.Max(lengths) && lengths[0] >= shortestID)
}

// Shared returns what columns that are compared with each other, and with some
// constants, must agree on. That is all but Codes and Order.
func Shared(columns []*Profile, constants []string) value.Reading {
	some := func(r value.Reading, oneOf, noneOf Traits) bool {
		return slices.ContainsFunc(columns, func(p *Profile) bool { return p.has(r, oneOf, noneOf) })
	}
	if slices.ContainsFunc(columns, func(p *Profile) bool { return p.table.IsText(p.column) || p.Hexadecimal() }) {
		return value.Reading{NumeralsAsText: true, DatesAsText: true}
	}
	var r value.Reading
	sure := some(r, Date, 0) || slices.ContainsFunc(constants, func(text string) bool { return TraitsOf(text).Under(r)&Date != 0 })
	told := slices.ContainsFunc(columns, func(p *Profile) bool { return p.table.Dates != 0 })
	clash := slices.ContainsFunc(columns, func(p *Profile) bool { return p.fits(everyDate) == 0 })
	r.ShortYears = sure || !some(everyDate, hasDigit, Date) && !clash && (told || !some(everyDate, loose, 0))
	r.CompactDates = sure && !some(r, Numeral, compact)
	r.DatesAsText = !some(r, Date|Clock, 0)
	return r
}

// fits returns the orders under which all the column's dates exist.
func (p *Profile) fits(r value.Reading) calendar.Order {
	fits := calendar.AnyOrder
	for _, s := range p.Samples {
		if t := s.Under(r); t&Triple != 0 {
			fits &= calendar.Order(t & Triple)
		}
	}
	return fits
}

// Orders returns the orders in which the column's dates of three numbers may be
// read: none if they contradict each other or the table's Dates, and several if
// nothing settles it. If there is no such date, it returns the table's Dates.
func (p *Profile) Orders(r value.Reading) calendar.Order {
	switch {
	case !p.has(r, Triple, 0):
		return p.table.Dates
	case p.table.Dates != 0:
		return p.fits(r) & p.table.Dates
	}
	return likely(p.fits(r), p.has(r, dashed, 0))
}

// Fits reports a date of three numbers that exists under an order.
func (t Traits) Fits(order calendar.Order) bool { return calendar.Order(t&Triple)&order != 0 }

// Orders returns the orders in which a constant may be read, if it is a date of three numbers.
func (t Traits) Orders() calendar.Order { return likely(calendar.Order(t&Triple), t&dashed != 0) }

// likely puts a short year last, unless it stands between dashes or cannot be there.
func likely(fits calendar.Order, dashed bool) calendar.Order {
	if dashed {
		return fits
	}
	return cmp.Or(fits&^calendar.YMD, fits)
}

// Narrow drops from a reading what makes no difference to the column, but for Codes.
// Two readings give its cells the same values if they are equal after this.
func (p *Profile) Narrow(r value.Reading) value.Reading {
	narrow := value.Reading{NumeralsAsText: r.NumeralsAsText && p.has(r, Numeral, 0), Codes: r.Codes, DatesAsText: !p.has(r, respelled, 0)}
	for _, s := range p.Samples {
		t := s.Under(r)
		narrow.CompactDates = narrow.CompactDates || t&compact != 0 && t&Date != 0
		narrow.ShortYears = narrow.ShortYears || t.doubtful()
		if t&Triple != 0 {
			narrow.Order = r.Order
		}
	}
	return narrow
}

// Alone returns the narrowed reading that a query on this column alone would begin with.
func (p *Profile) Alone() value.Reading {
	r := Shared([]*Profile{p}, nil)
	r.Order = p.Orders(r).First()
	return p.Narrow(r)
}

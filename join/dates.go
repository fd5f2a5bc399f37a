package join

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

func several(orders calendar.Order) bool { return bits.OnesCount8(uint8(orders)) > 1 }

// decideDates gives each column of a group its order of day and month, and notes any doubt.
func (c *compiler) decideDates(g group) error {
	if c.dict.readings[g.columns[0]].DatesAsText {
		return nil
	}
	var (
		doubts  []doubt
		doubted *tablefile.Table // of the first
	)
	// Exchanging day and month everywhere keeps equal dates equal, and changes nothing else if nothing else is asked.
	matters := g.ordered || len(g.constants) > 0
	for _, col := range g.columns {
		r := c.dict.readings[col]
		fitting := c.dict.profiles[col].Orders(r)
		r.Order = fitting
		if s, found := c.dict.profiles[col].Find(r, profile.Triple, 0); found {
			if fitting == 0 && c.compares(col) {
				return c.clash(col)
			}
			r.Order = c.trial.pick(s.Traits, fitting)
		}
		c.dict.readings[col] = r
		examples := c.examples(col)
		if e, found := find(examples, profile.Triple, 0); found && several(fitting) {
			matters = matters || doubts != nil && !doubts[0].alike(doubt{fitting, e})
			if doubts = append(doubts, doubt{fitting, e}); doubted == nil {
				doubted = col.table
			} else if col.table != doubted && e.traits.Sign() == doubts[0].traits.Sign() {
				c.warn(fmt.Sprintf("%v and %v are taken to have day and month in the same order (--dates NAME=ORDER settles each)", doubts[0].example, e))
			}
		} else if found {
			matters = true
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
	if matters {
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

// checkDates warns of what the dates of a group are taken to mean.
func (c *compiler) checkDates(g group, parties [][]example) {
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
}

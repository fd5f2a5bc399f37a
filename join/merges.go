package join

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Read as numbers, the versions 3.1 and 3.10 are one. These warnings say where a
// query meets such a pair. Those that differ only by leading zeros have their own.

const mergeAdvice = "--text compares them as written"

// checkMerges warns of the least number that a group spells in two ways, and of constants that a column spells otherwise.
func (c *compiler) checkMerges(g group) {
	if c.dict.readings[g.columns[0]].NumeralsAsText {
		return
	}
	for _, k := range g.constants {
		c.checkConstantMerge(k)
	}
	// An answer's column has a warning of its own.
	listed := func(name string) bool { return c.sources(name)[0] == g.columns[0] }
	if len(g.columns) == 1 && slices.ContainsFunc(c.vars.columns, listed) {
		return
	}
	for cells := range c.respelled(g.columns) {
		if i := slices.IndexFunc(cells, func(l located) bool { return value.Unpadded(l.Text) != value.Unpadded(cells[0].Text) }); i >= 0 {
			c.warn(fmt.Sprintf("%s: %.40s and %s: %.40s are taken for the same number; %s", cells[0].where(), cells[0].Text, cells[i].where(), cells[i].Text, mergeAdvice))
			return
		}
	}
}

// checkConstantMerge passes over a bare whole number, which is plainly meant as a number.
func (c *compiler) checkConstantMerge(k constant) {
	if k.orders || !c.syntax.IsQuoted(k.Term) && !strings.ContainsAny(k.Text, ".eE") {
		return
	}
	number, r := c.constantValue(k.column, k.Text), c.dict.readings[k.column]
	if number.Kind != value.Number {
		return
	}
	var others []tablefile.Cell
	plain := value.Unpadded(k.Text)
	for cell := range c.dict.surveys[k.column].Numbers(plain) {
		if value.Unpadded(cell.Text) != plain && value.Compare(r.Parse(cell.Text), number) == 0 {
			others = append(others, cell)
		}
	}
	if others != nil {
		cell := slices.MinFunc(others, tablefile.CompareSpellings)
		c.warn(fmt.Sprintf("%s: %.40s and the query's %.40s are taken for the same number; %s", k.column.where(cell), cell.Text, k.Text, mergeAdvice))
	}
}

// respelled yields the cells that some columns have of each number that may be spelled
// in several ways: by number, then by column, and then the preferred one first.
func (c *compiler) respelled(columns []column) iter.Seq[[]located] {
	codes, spellings := slices.Values(c.dict.respelled), c.dict.respellings
	if c.dict.file != nil {
		codes, spellings = c.dict.file.RespelledNumbers(), func(col column) func(uint32) []tablefile.Cell { return c.storedColumn(col).Spellings }
		if !slices.ContainsFunc(columns, func(col column) bool { return !c.storedColumn(col).Plain() }) ||
			len(columns) == 1 && c.storedColumn(columns[0]).SameNumber() == nil {
			codes = slices.Values([]uint32{})
		}
	}
	return func(yield func([]located) bool) {
		var of []func(uint32) []tablefile.Cell
		for _, col := range columns {
			of = append(of, spellings(col))
		}
		for code := range codes {
			var cells []located
			for i, col := range columns {
				for _, cell := range of[i](code) {
					cells = append(cells, located{cell, col})
				}
			}
			if len(cells) > 1 && !yield(cells) {
				return
			}
		}
	}
}

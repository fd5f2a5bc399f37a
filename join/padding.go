package join

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// A numeral with leading zeros is a number, as the month 03 is, unless the zeros
// tell values apart, as in a column with both 007 and 7, or the query spells
// the number otherwise in quotes.

// decidePadding reports whether leading zeros make a code in a group, and warns
// where two values differ only by them.
func (c *compiler) decidePadding(g group) (codes bool) {
	codes = slices.ContainsFunc(g.columns, func(col column) bool { return col.table.Codes == tablefile.Yes })
	for _, col := range g.columns {
		if codes || col.table.Codes == tablefile.No {
			continue
		}
		if twins := c.paddedTwins([]column{col}); twins != "" {
			if codes = true; c.compares(col) {
				c.warn(twins + " are in one column, so they are different codes (--codes or --no-codes settles it)")
			}
		} else if twins := c.quotedTwins(col, g.constants); twins != "" {
			codes = true
			c.warn(twins + " are different codes, as one is in quotes (--codes or --no-codes settles it)")
		}
	}
	if !codes && len(g.columns) > 1 && slices.ContainsFunc(g.columns, func(col column) bool { return col.table.Codes == tablefile.Guess }) {
		if twins := c.paddedTwins(g.columns); twins != "" {
			c.warn(twins + " are taken for the same number (--codes, --no-codes or --text settles it)")
		}
	}
	return codes
}

// quotedTwins locates a cell that differs only by leading zeros from a constant in
// quotes that it is to equal, or returns "".
func (c *compiler) quotedTwins(col column, constants []constant) string {
	for _, constant := range constants {
		plain := value.Unpadded(constant.Text)
		if constant.column != col || constant.orders || !c.syntax.IsQuoted(constant.Term) || value.KindOf(plain) != value.Number {
			continue
		}
		for cell := range c.dict.surveys[col].Numbers(plain) {
			if cell.Text != constant.Text && value.Unpadded(cell.Text) == plain {
				return fmt.Sprintf("%s: %.40s and the query's %.40q", col.where(cell), cell.Text, constant.Text)
			}
		}
	}
	return ""
}

// paddedTwins locates two cells that differ only by leading zeros, or returns "".
func (c *compiler) paddedTwins(columns []column) string {
	padded := map[string]string{} // by the spelling without zeros
	for _, col := range columns {
		if c.dict.file == nil && !c.dict.profiles[col].Has(profile.Padded) {
			continue
		}
		for cell := range c.dict.surveys[col].PaddedTwins() {
			if value.IsPadded(cell.Text) {
				padded[value.Unpadded(cell.Text)] = cell.Text
			}
		}
	}
	if len(padded) == 0 {
		return ""
	}
	for _, col := range columns {
		for cell := range c.dict.surveys[col].PaddedTwins() {
			if twin, found := padded[value.Unpadded(cell.Text)]; found && twin != cell.Text {
				return fmt.Sprintf("%s: %.40s and %.40s", col.where(cell), cell.Text, twin)
			}
		}
	}
	return ""
}

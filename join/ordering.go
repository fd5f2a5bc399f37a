package join

import (
	"fmt"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// checkOrdering looks for values that < would not order as their author expects.
// A number with a comma is an error, as 1,234 has two readings; the others get a warning.
func (c *compiler) checkOrdering(comparison query.Comparison) error {
	if !comparison.Op.Orders() {
		return nil
	}
	var numeral, text, figure string // a located example of each
	quotedNumeral := false
	note := func(cell string, where func() string) {
		example := &numeral
		if value.KindOf(cell) == value.Text {
			if example = &text; value.IsFigure(cell) {
				example = &figure
			}
		}
		if *example == "" {
			*example = fmt.Sprintf("%s: %.40q", where(), cell)
		}
	}
	for _, side := range []query.Term{comparison.Left, comparison.Right} {
		if c.syntax.IsQuoted(side) && value.KindOf(side.Text) != value.Text {
			quotedNumeral = true // It is a number to numbers and text to text.
			continue
		}
		if side.Kind == query.Constant {
			note(side.Text, func() string { return "the query" })
			continue
		}
		source := c.sources(side.Text)[0]
		for cell := range c.dict.surveys[source].Samples() {
			if value.HasNumberComma(cell.Text) {
				return fmt.Errorf("%s: cannot order %.40q, as the comma could be a decimal sign or group thousands; use --decimal-comma, or write the number without it",
					source.where(cell), cell.Text)
			}
			note(cell.Text, func() string { return source.where(cell) })
		}
	}
	switch {
	case figure != "":
		c.warn(figure + " is ordered as text; write numbers plainly, and dates as 2024-12-31")
	case text == "" || numeral == "":
	case quotedNumeral:
		c.warn(text + " is text among numbers, so the constant is compared with it as text, and with them as a number")
	case strings.HasPrefix(numeral, "the query"):
		c.warn(text + " is text, and is ordered after every number; put the number in quotes to compare it as text, or see --null")
	default:
		c.warn(text + " is text, and is ordered after every number; --null names a word for a missing value")
	}
	return nil
}

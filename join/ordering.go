package join

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// checkOrdering looks for values that < would not order as their author expects.
// A number with a comma is an error, as 1,234 has two readings; the others get a warning.
func (c *compiler) checkOrdering(comparison query.Comparison) error {
	if !comparison.Op.Orders() {
		return nil
	}
	var (
		examples      []example
		reading       value.Reading
		quotedNumeral *example // It is a number to numbers and text to text.
	)
	sides := [2]query.Term{comparison.Left, comparison.Right}
	for i, side := range sides {
		if side.Kind == query.Variable {
			source := c.sources(side.Text)[0]
			reading = c.dict.readings[source]
			cells := c.leaveOutMissing(side.Text, source)
			if err := refuseCommas(cells, reading); err != nil {
				return err
			}
			examples = append(examples, cells...)
			continue
		}
		e := example{where: "the query", text: side.Text, traits: profile.TraitsOf(side.Text)}
		if other := sides[1-i]; other.Kind == query.Variable && e.traits&profile.Numeral != 0 {
			e = c.exampleOf(constant{side, c.sources(other.Text)[0], true})
		}
		if c.syntax.IsQuoted(side) && e.traits&profile.Numeral != 0 {
			quotedNumeral = &e
		} else {
			examples = append(examples, e)
		}
	}
	if message := orderingSurprise(examples, quotedNumeral, reading); message != "" {
		c.warn(message)
	}
	return nil
}

func refuseCommas(cells []example, r value.Reading) error {
	if e, found := find(cells, profile.Comma, 0); found && !r.NumeralsAsText {
		return fmt.Errorf("%s: cannot order %.40q, as the comma could be a decimal sign or group thousands; use --decimal-comma, or write the number without it",
			e.where, e.text)
	}
	return nil
}

// leaveOutMissing keeps words such as NA out of an ordering of dates, where they can
// mean nothing else, and returns the column's other samples.
func (c *compiler) leaveOutMissing(name string, col column) []example {
	examples := c.examples(col)
	moment, dated := find(examples, profile.Date|profile.Clock, 0)
	if !dated || col.table.NullsGiven {
		return examples
	}
	v := c.vars.number[name]
	return slices.DeleteFunc(examples, func(e example) bool {
		if e.traits&profile.NullWord == 0 {
			return false
		}
		c.filters[v] = append(c.filters[v], c.dict.filter(query.NotEqual, value.AsText(e.text), false))
		c.warn(fmt.Sprintf("%v is taken for a missing %s, which is neither earlier nor later than any; --null '%s' makes it null everywhere", e, moment.kind(), e.text))
		return true
	})
}

// orderingSurprise returns a warning about the values on both sides of an ordering, or "".
func orderingSurprise(examples []example, quotedNumeral *example, r value.Reading) string {
	numeral, hasNumeral := find(examples, profile.Numeral, 0)
	if r.NumeralsAsText {
		if i := slices.IndexFunc(examples, func(e example) bool { return e.where == "the query" && e.traits&profile.Numeral != 0 }); i >= 0 {
			return fmt.Sprintf("%v is compared as text, since its column holds ids or is under --text; put it in quotes if that is meant", examples[i])
		}
		return ""
	}
	if moment, found := find(examples, profile.Date|profile.Clock, 0); found {
		return momentSurprise(examples, quotedNumeral, moment)
	}
	if figure, found := find(examples, profile.Figure, 0); found {
		return fmt.Sprintf("%v is ordered as text; write numbers plainly, and dates as 2024-12-31 or with --dates", figure)
	}
	i := slices.IndexFunc(examples, func(e example) bool { return e.traits&profile.Numeral == 0 })
	switch {
	case i < 0 && quotedNumeral != nil && mayBePrefix(*quotedNumeral, examples):
		return fmt.Sprintf("%v is compared as a number with such as %v; --text compares by the first digits, as for postcodes", quotedNumeral, numeral)
	case i < 0 || !hasNumeral:
		return ""
	case quotedNumeral != nil:
		return fmt.Sprintf("%v is text among numbers, so the constant is compared with it as text, and with them as a number", examples[i])
	case numeral.where == "the query":
		return fmt.Sprintf("%v is text, and is ordered after every number; put the number in quotes to compare it as text, or see --null", examples[i])
	}
	return fmt.Sprintf("%v is text, and is ordered after every number; --null names a word for a missing value", examples[i])
}

// mayBePrefix reports a constant that is shorter than some numerals, where leading zeros suggest codes.
func mayBePrefix(constant example, numerals []example) bool {
	_, padded := find(numerals, profile.Padded, 0)
	return (padded || constant.traits&profile.Padded != 0) && slices.ContainsFunc(numerals, func(e example) bool { return len(e.text) > len(constant.text) })
}

// momentSurprise is orderingSurprise where there is a date or a time.
func momentSurprise(examples []example, quotedNumeral *example, moment example) string {
	if quotedNumeral != nil && (len(quotedNumeral.text) != len("2024") || moment.traits&profile.Date == 0) {
		examples = append(examples, example{where: quotedNumeral.where, text: quotedNumeral.text})
	}
	i := slices.IndexFunc(examples, func(e example) bool { return e.traits&moment.traits&(profile.Date|profile.Clock) == 0 })
	switch {
	case i < 0:
		return ""
	case examples[i].traits&profile.Numeral == 0:
		return fmt.Sprintf("%v is not a %s, so it is ordered as text against %v in its ISO spelling; --null names a word for a missing value, and --text orders a column as written",
			examples[i], moment.kind(), moment)
	case examples[i].where == "the query":
		return fmt.Sprintf("%v is a number, and is ordered before every %s; put the number in quotes if it is a year", examples[i], moment.kind())
	}
	return fmt.Sprintf("%v is a number, and is ordered before every %s, such as %v", examples[i], moment.kind(), moment)
}

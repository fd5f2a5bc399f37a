package join

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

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

func (e example) kind() string {
	if e.traits&profile.Clock != 0 {
		return "time of day"
	}
	return "date"
}

// parties returns the examples of each column and each constant of a group.
func (c *compiler) parties(g group) (parties [][]example) {
	for _, col := range g.columns {
		parties = append(parties, c.examples(col))
	}
	for _, k := range g.constants {
		parties = append(parties, []example{c.exampleOf(k)})
	}
	return parties
}

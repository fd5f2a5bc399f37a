package tablefile

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/internal/join/calendar"
)

// Types is what the user says of a table's values.
type Types struct {
	Text        bool     // all columns are compared as written
	TextColumns []string // these are, by name or by position from 1
	Dates       calendar.Order
}

// Names returns the columns that are given by name.
func (y Types) Names() []string { return slices.DeleteFunc(slices.Clone(y.TextColumns), isNumeral) }

// IsText reports a column that is compared as written.
func (t *Table) IsText(column int) bool {
	return t.AsText != nil && (t.AsText[column] || t.Symmetric && column < 2 && t.AsText[1-column])
}

// SetTypes adds to what is known of the values. It writes to no slice that a copy of the table shares.
func (t *Table) SetTypes(y Types) error {
	if y.Dates != 0 {
		t.Dates = y.Dates
	}
	if t.Width == 0 || !y.Text && len(y.TextColumns) == 0 {
		return nil
	}
	asText := slices.Repeat([]bool{y.Text}, t.Width)
	if !y.Text {
		copy(asText, t.AsText)
	}
	for _, name := range y.TextColumns {
		column, err := t.Column(name)
		if position, notNumber := strconv.Atoi(name); err != nil && notNumber == nil {
			if column, err = position-1, nil; position < 1 || position > t.Width {
				err = fmt.Errorf("it has %d columns, so no column %d", t.Width, position)
			}
		}
		if err != nil {
			return fmt.Errorf("--text: %w", err)
		}
		asText[column] = true
	}
	t.AsText = asText
	return nil
}

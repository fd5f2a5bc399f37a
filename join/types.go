package join

import (
	"errors"
	"fmt"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// DateOrder says how to read a date of three numbers, such as 03/04/2021.
type DateOrder uint8

// The orders.
const (
	// GuessDates takes the order that fits a whole column. If several do, and the
	// answer depends on which, the plan fails.
	GuessDates   DateOrder = 0
	DayMonthYear           = DateOrder(calendar.DMY)
	MonthDayYear           = DateOrder(calendar.MDY)
	YearMonthDay           = DateOrder(calendar.YMD) // for years of two digits
)

// Types say what a table's cells are, where their spelling would mislead or leave doubt.
type Types struct {
	// Text compares all cells as they are written, so that 3.1 is not 3.10 and 021 is
	// before 03. The columns that a query joins or compares with them are then text too.
	Text bool
	// TextColumns does so for some columns, each a name or a position from 1.
	TextColumns []string
	Dates       DateOrder
}

func (y Types) check() (tablefile.Types, error) {
	order := calendar.Order(y.Dates)
	if order&calendar.AnyOrder != order.First() || several(order) {
		return tablefile.Types{}, errors.New("unknown order of dates")
	}
	return tablefile.Types{Text: y.Text, TextColumns: y.TextColumns, Dates: order}, nil
}

// WithTypes returns the table with these types beside those that it has. A query
// reads a stored table whole if they change the meaning of a column that it uses.
func (t *Table) WithTypes(y Types) (*Table, error) {
	types, err := y.check()
	if err != nil {
		return nil, err
	}
	if t, err = t.named(types.Names()); err != nil {
		return nil, err
	}
	typed := Table{data: new(*t.data), unstored: t.unstored}
	if err := typed.data.SetTypes(types); err != nil {
		return nil, fmt.Errorf("%s: %w", t.data.Name, err)
	}
	if t.stored != nil {
		typed.stored = t.stored.Reshaped(typed.data)
	}
	return &typed, nil
}

// named returns the table as [ReadTable] gives it when it knows of some names of columns.
func (t *Table) named(names []string) (*Table, error) {
	header := t.data.ReserveFor(names)
	if header == nil {
		return t, nil
	}
	data, err := t.whole()
	if err != nil {
		return nil, err
	}
	headed := &Table{data: data.Headed(header), unstored: t.unstored}
	if t.stored != nil {
		headed.unstored = fmt.Sprintf("read the stored table %s whole, as its header was stored as a row; give load --header %[1]s", t.stored.Name)
	}
	return headed, nil
}

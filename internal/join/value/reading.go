package value

import "github.com/geosat-solver/geosat/internal/join/calendar"

// Reading says how the cells of a column become values.
type Reading struct {
	NumeralsAsText, DatesAsText bool
	Codes                       bool // leading zeros make a code
	ShortYears                  bool // 01/02/21 is a date
	CompactDates                bool // 20210201 is a date
	// Order reads a date of three numbers. One that does not fit it is text.
	Order calendar.Order
}

// Parse returns a cell's value. That of a date or a time is text: its [calendar.Moment.Key].
func (r Reading) Parse(text string) Value {
	if key, ok := r.Key(text); ok {
		return AsText(key)
	}
	switch {
	case r.NumeralsAsText:
		return AsText(text)
	case r.Codes:
		return Parse(text)
	}
	return Parse(text).AsNumber()
}

// Key returns the key of a cell that is read as a date or a time.
func (r Reading) Key(text string) (string, bool) {
	if r.DatesAsText {
		return "", false
	}
	m, ok := calendar.Parse(text)
	if !ok && r.CompactDates {
		m, ok = calendar.ParseCompact(text)
	}
	if !ok || m.Fits != 0 && m.ShortYear && !r.ShortYears {
		return "", false
	}
	return m.Key(r.Order)
}

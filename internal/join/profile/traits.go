package profile

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Traits is a set of the properties of a cell on which readings and warnings depend.
// Its lowest bits are the orders that fit a date of three numbers.
type Traits uint32

// The traits.
const (
	Triple = Traits(calendar.AnyOrder) // any of these bits: a date of three numbers, whose order is open

	Numeral  Traits = 4 << iota
	Padded          // see value.IsPadded
	Comma           // a number with a comma
	Figure          // text that looks like an amount or a date
	NullWord        // see tablefile.LooksNull
	Date            // with or without a time
	Clock           // a time alone
	ShortYear
	Zoned   // it names its zone
	Shifted // which is not UTC
	BeyondASCII
	Decomposed // not in Unicode's form NFC

	hasDigit
	hex       // all hexadecimal digits
	exponent  // and a numeral with an e
	compact   // a numeral such as 20210201
	respelled // a date or a time that is not its own key
	loose
	dashed
	dotted
)

// TraitsOf returns the traits of a cell or a constant.
func TraitsOf(text string) Traits {
	digits, letters, bits := 0, 0, byte(0)
	for i := range len(text) {
		bits |= text[i]
		if text[i]-'0' <= 9 {
			digits++
		} else if text[i]|0x20-'a' < 6 {
			letters++
		}
	}
	t := when(digits > 0, hasDigit) | when(digits+letters == len(text), hex)
	if bits >= utf8.RuneSelf {
		t |= BeyondASCII | when(!norm.NFC.IsNormalString(text), Decomposed)
	}
	switch {
	case digits == 0:
		return t | when(tablefile.LooksNull(text), NullWord)
	case digits == len(text):
		_, isDate := calendar.ParseCompact(text)
		return t | Numeral | when(isDate, compact) | when(text[0] == '0' && len(text) > 1, Padded)
	case value.KindOf(text) != value.Text:
		return t | Numeral | when(t&hex != 0 && strings.Contains(text, "e"), exponent) | when(value.IsPadded(text), Padded)
	}
	t |= when(value.IsFigure(text), Figure) | when(value.HasNumberComma(text), Comma)
	m, ok := calendar.Parse(text)
	if !ok {
		return t | when(calendar.Resembles(text), Figure)
	}
	key, _ := m.Key(0)
	return t | Traits(m.Fits) | when(m.HasDate, Date) | when(!m.HasDate, Clock) | when(key != text, respelled) |
		when(m.ShortYear, ShortYear) | when(m.Loose, loose) | when(m.Sign == '-', dashed) | when(m.Sign == '.', dotted) | when(m.HasZone, Zoned) | when(m.Offset != 0, Shifted)
}

func when(holds bool, t Traits) Traits {
	if holds {
		return t
	}
	return 0
}

// Signs is how many signs may stand between the three numbers of a date.
const Signs = 3

// Sign numbers the slash, the dash and the dot from 0.
func (t Traits) Sign() int { return int(t & (dashed | dotted) / dashed) }

// doubtful reports three numbers with a short year, which may be no date at all.
func (t Traits) doubtful() bool { return t&Triple != 0 && t&ShortYear != 0 }

// Under returns the traits without Date and Clock if a reading takes the cell for
// text, and with Date for Numeral if it takes a numeral for one.
func (t Traits) Under(r value.Reading) Traits {
	switch {
	case r.DatesAsText, t.doubtful() && !r.ShortYears:
		return t &^ (Date | Clock | Triple | ShortYear | Zoned | Shifted | respelled)
	case t&compact != 0 && r.CompactDates:
		return t&^Numeral | Date | respelled
	}
	return t
}
